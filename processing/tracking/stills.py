"""Measuring frames each by itself, for studies in which nothing has to be followed."""

import math
from collections.abc import Callable

import numpy as np

from processing.geometry import Box, Point, revolved
from processing.readers import Recording
from processing.round_body import find_round_body
from processing.tracking.result import Hints, Track
from processing.tracking.shape import NO_DOUBT, NO_DROP, Doubt, Shape
from processing.tracking.tracker import Progress, Watcher
from processing.tuning import EDGE_U_PX

# Takes the region's pixels, the region, and a point on the body that a person has picked.
Measure = Callable[[np.ndarray, Box, Point | None], Shape]


def track_stills(
    measure: Measure,
    recording: Recording,
    hints: Hints,
    jobs: int | None,
    progress: Progress | None,
    earlier: Track | None,
    watcher: Watcher | None = None,
) -> Track:
    frames, region = hints.within(len(recording), Box(0, 0, recording.width, recording.height))
    shapes: list[Shape] = []
    picks, at = dict(hints.picks), None
    for index, frame in recording.stream(frames, jobs or 2):
        if progress:
            progress(len(shapes), len(frames))
        at = picks.get(index, at)
        shapes.append(Shape(doubts=Doubt.UNREADABLE) if frame is None else measure(frame[region.slices], region, at))
        at = shapes[-1].centre if at and math.isfinite(shapes[-1].centre[0]) else at
    return Track(hints, frames, region, tuple(shapes), None)


def round_shape(harmonics: int, picture: np.ndarray, region: Box, at: Point | None) -> Shape:
    body = find_round_body(picture, harmonics, at and (at[0] - region.left, at[1] - region.top))
    if body is None:
        return NO_DROP
    is_cut = (body.ring < 1).any() or (body.ring > (region.width - 2, region.height - 2)).any()
    ring = body.ring + np.array(region[:2])
    return Shape(
        outline=ring.astype(np.float32),
        centre=revolved(ring)[1],
        edge_u=math.hypot(EDGE_U_PX, body.scatter_px),
        doubts=(Doubt.WEAK_EDGE if body.is_weak else NO_DOUBT) | (Doubt.CUT_BY_EDGE if is_cut else NO_DOUBT),
    )
