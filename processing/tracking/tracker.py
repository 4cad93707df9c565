"""Measuring every frame of a recording, or only those that a new hint reaches."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from processing.geometry import Box, Point
from processing.readers import Recording
from processing.scene import Scene, learn_scene
from processing.scene.sampling import sample_frames
from processing.tracking.follower import HALF, Follower
from processing.tracking.measure import measure
from processing.tracking.outline import trace
from processing.tracking.result import Hints, Track
from processing.tracking.shape import NO_DROP, Doubt, Shape

# Called with the frames done and the frames in all. It may raise to stop the work.
Progress = Callable[[int, int], None]
_MOST_JOBS = 8  # beyond this, decoding outruns the measuring, which is done in order


class Tracker:
    """Measures frames one after another."""

    def __init__(self, scene: Scene, region: Box) -> None:
        self._region = region
        self._corner = np.array(region[:2], np.float32)
        self._local_optics = scene.optics
        self.optics = replace(scene.optics, surface=scene.optics.surface.moved(region.left, region.top))
        self._follower = Follower(scene)

    def resume(self, earlier: Sequence[Shape]) -> None:
        """Go on after frames that were measured before."""
        last = next((shape for shape in reversed(earlier) if Doubt.UNREADABLE not in shape.doubts), NO_DROP)
        self._follower.resume(last.outline - self._corner, any(shape.touching for shape in earlier), last.hanging)

    def measure(self, frame: np.ndarray, level: float = HALF, at: Point | None = None) -> Shape:
        at = at and (at[0] - self._region.left, at[1] - self._region.top)
        sighting = self._follower.look(frame[self._region.slices], level, at)
        if sighting is None:
            return NO_DROP
        outline = trace(sighting, self._local_optics, level)
        if self._region[:2] != (0, 0):
            outline = replace(outline, ring=outline.ring + self._corner)
        shape = measure(outline, self.optics, self._region)
        broke = sighting.shed_aloft > 0 or sighting.shed_below > 0
        if not (broke or sighting.hanging or sighting.satellites):
            return shape
        return replace(
            shape,
            hanging=sighting.hanging,
            satellites=sighting.satellites,
            shed_aloft=sighting.shed_aloft,
            shed_below=sighting.shed_below,
            doubts=shape.doubts | Doubt.BREAK_UP if broke else shape.doubts,
        )


def track(
    recording: Recording,
    hints: Hints,
    jobs: int | None = None,
    progress: Progress | None = None,
    earlier: Track | None = None,
) -> Track:
    """Learn the scene and measure every frame. `jobs` threads decode; the result does not depend on them.

    With an `earlier` track of the same recording, only what the change of hints reaches is measured again.
    """
    jobs = jobs or min(os.cpu_count() or 1, _MOST_JOBS)
    report = progress or (lambda done, total: None)
    frames, region = hints.within(len(recording), Box(0, 0, recording.width, recording.height))
    if earlier and not earlier.hints.shares_scene_with(hints):
        earlier = None
    scene = earlier.scene if earlier else None
    if scene is None:
        surface = hints.surface.moved(-region.left, -region.top) if hints.surface else None
        scene = learn_scene(sample_frames(recording, frames, region, jobs, lambda: report(0, len(frames))), surface)
    if scene is None:
        return Track(hints, frames, region, (NO_DROP,) * len(frames), None)

    tracker = Tracker(scene, region)
    if earlier and earlier.optics != tracker.optics:  # stored by a release that learnt the scene differently
        earlier = None
    shapes = list(earlier.shapes) if earlier else [NO_DROP] * len(frames)
    pending = {frame for frame in hints.frames_unlike(earlier.hints) if frame in frames} if earlier else set(frames)
    levels, picks = dict(hints.levels), dict(hints.picks)
    while pending:
        start = min(pending)
        tracker.resume(shapes[: start - frames.start])
        for index, frame in recording.stream(range(start, frames.stop), jobs):
            row = index - frames.start
            before = shapes[row]
            if frame is None:
                shapes[row] = Shape(doubts=Doubt.UNREADABLE)
            else:
                shapes[row] = tracker.measure(frame, levels.get(index, HALF), picks.get(index))
            report(row + 1, len(frames))
            if index not in pending and before.found and np.array_equal(before.outline, shapes[row].outline):
                break  # back on the earlier path
            pending.discard(index)
    return Track(hints, frames, region, tuple(shapes), tracker.optics, scene.backdrop.rivals, scene)
