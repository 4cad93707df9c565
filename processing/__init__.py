"""Recordings in, pixel geometry out. Internal to Dropscope.

Points are (x, y), with x to the right, y down and pixel centres on integers.
"""

__all__: list[str] = []
