"""From the geometry of each frame to the story of an impact: approach, spreading, recoil, outcome and heat."""

from dropscope.impact.analysis import analyse

__all__ = ["analyse"]
