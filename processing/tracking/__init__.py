"""Following drops through a recording."""

from processing.outlines.steps import HALF
from processing.tracking.result import Hints, Track
from processing.tracking.shape import NO_DOUBT, NO_DROP, Doubt, Shape
from processing.tracking.tracker import Progress, at_level, track

__all__ = ["HALF", "NO_DOUBT", "NO_DROP", "Doubt", "Hints", "Progress", "Shape", "Track", "at_level", "track"]
