"""Equations: numbers in, numbers out, in SI units (temperatures in kelvin). Internal to Dropscope."""

__all__: list[str] = []
