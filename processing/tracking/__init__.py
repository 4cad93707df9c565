"""Following drops through a recording."""

from processing.outlines.steps import HALF
from processing.tracking.correction import Correction
from processing.tracking.result import Hints, Track
from processing.tracking.shape import NO_DOUBT, NO_DROP, Doubt, Shape
from processing.tracking.tracker import Progress, Watcher
from processing.tracking.updating import at_level, track

__all__ = [
    "HALF",
    "NO_DOUBT",
    "NO_DROP",
    "Correction",
    "Doubt",
    "Hints",
    "Progress",
    "Shape",
    "Track",
    "Watcher",
    "at_level",
    "track",
]
