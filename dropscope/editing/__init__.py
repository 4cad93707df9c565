"""What correcting a run needs besides a window: undo, the meaning of each gesture, what to review, and the steps.

The window takes all that it knows of pictures from here.
"""

from processing.errors import FrameError
from processing.fitting import runs
from processing.geometry import Point, Segment
from processing.readers import LayoutNeededError, Reading, Recording, SeveralRecordingsError
from processing.readers.limits import MOST_SIDE_PX
from processing.tracking import HALF, Progress, Shape, Track, Watcher
from processing.tracking.correction import Handle
from processing.tracking.refitting import Refitter

__all__ = [
    "HALF",
    "MOST_SIDE_PX",
    "FrameError",
    "Handle",
    "LayoutNeededError",
    "Point",
    "Progress",
    "Reading",
    "Recording",
    "Refitter",
    "Segment",
    "SeveralRecordingsError",
    "Shape",
    "Track",
    "Watcher",
    "runs",
]
