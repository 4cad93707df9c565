"""Carrying an outline across glare, dust or a narrow gap. Surface tension keeps it smooth where it cannot be seen."""

import numpy as np

from processing import tuning
from processing.circles import fit_circles
from processing.fitting import runs

_MARGIN = 3  # points on each side of a stretch that blur disturbs too
_LEAST_ARM = 8


def bridged(ring: np.ndarray, clean: np.ndarray, wanted: np.ndarray, drop_px: float, scatter: float) -> np.ndarray:
    """With each short stretch that is `wanted` but not `clean` laid on the circle through the outline beside it."""
    start = int(clean.argmax())
    ring, clean, wanted = (np.roll(part, -start, axis=0) for part in (ring, clean, wanted))
    for gap in runs(~clean):
        length = gap.stop - gap.start + 2 * _MARGIN
        if not 2 < length - 2 * _MARGIN < min(tuning.LONGEST_ARC * drop_px, len(ring) / 5) or not wanted[gap].all():
            continue
        arm = max(_LEAST_ARM, length)
        span = np.arange(gap.start - _MARGIN - arm, gap.stop + _MARGIN + arm) % len(ring)
        beside, between = np.append(span[:arm], span[-arm:]), span[arm:-arm]
        if min(clean[span[:arm]].mean(), clean[span[-arm:]].mean()) < 1 - tuning.MOST_UNSUPPORTED:
            continue
        middle, beside = ring[between].mean(axis=0), beside[clean[beside]]
        points = (ring[beside] - middle).astype(float)
        (circle,) = fit_circles(points[np.newaxis], np.full((len(beside), 1), 1 / len(beside)))
        if circle.misfit < tuning.EDGE_U_PX + scatter:
            x, y = (ring[between] - middle).T
            slope = np.array(circle.gradient(x, y))
            ring[between] -= (circle.distance(x, y) * slope / np.hypot(*slope)).T
    return np.roll(ring, start, axis=0)
