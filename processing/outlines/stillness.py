"""A quick test that an edge has not moved, which spares most frames of a recording the measuring."""

from functools import cached_property

import numpy as np

from processing import tuning
from processing.edges import outward_normals, profiles_across, samples_at
from processing.outlines.candidates import Candidate

_ARC_POINTS = 12  # few enough that a creeping contact line shows
_ACROSS = np.arange(-3, 4, dtype=np.float32)


class StillEdge:
    """The greys across a drop's edge in the frame in which it was measured."""

    def __init__(self, frame: np.ndarray, candidate: Candidate, blur_px: float) -> None:
        self._frame, self._ring = frame, candidate.ring
        self._pace = max(blur_px, tuning.LEAST_BLUR_PX * candidate.grain_px)

    @cached_property
    def _across(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Places, their greys, the weights that turn a change of those into each arc's shift, and where arcs start."""
        normals, steps = outward_normals(self._ring, 3), _ACROSS * np.float32(self._pace)
        places = (self._ring[:, np.newaxis] + steps[:, np.newaxis] * normals[:, np.newaxis]).reshape(-1, 2)
        greys = samples_at(self._frame, places).astype(np.float32)
        outer, inner = (
            profiles_across(self._frame, self._ring, normals, steps + np.float32(side)) for side in (0.5, -0.5)
        )
        slopes = (outer.astype(np.float32) - inner).ravel()
        starts = np.arange(0, max(len(places) - _ARC_POINTS * len(steps), 1), _ARC_POINTS * len(steps))
        return places, greys, slopes, starts

    def is_in(self, frame: np.ndarray) -> bool:
        places, greys, slopes, starts = self._across
        changes = samples_at(frame, places) - greys
        # An arc with a faint edge, or none, is judged as if it had a third of the usual one.
        strengths = np.add.reduceat(slopes * slopes, starts)
        strengths = np.maximum(strengths, strengths.mean() / 9 + tuning.TINY)
        shifts = np.abs(np.add.reduceat(changes * slopes, starts)) / strengths
        noise = 4 * np.abs(changes).mean() / np.sqrt(strengths)
        return bool((shifts < tuning.STILL_PX + np.minimum(noise, tuning.EDGE_U_PX)).all())
