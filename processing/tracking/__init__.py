"""Following the drop through a recording."""

from processing.tracking.follower import HALF
from processing.tracking.result import Hints, Track
from processing.tracking.shape import NO_DOUBT, NO_DROP, Doubt, Shape
from processing.tracking.tracker import Progress, Tracker, track

__all__ = ["HALF", "NO_DOUBT", "NO_DROP", "Doubt", "Hints", "Progress", "Shape", "Track", "Tracker", "track"]
