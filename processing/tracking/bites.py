"""Bridging the bites that glare or dust takes out of an outline.

Surface tension allows no sharp outward corners. So where two of them face each other across a hollow, and the
outline beyond them lines up, the hollow is not real.
"""

import math

import numpy as np

from processing.fitting import runs
from processing.geometry import as_complex, as_points
from processing.scene import Optics

_LEAST_TURN = math.radians(45)
_MOST_KINK = math.radians(50)  # between the outline beyond a corner and the bridge
_WIDEST_MOUTH = 0.7  # of the drop's diameter
_LEAST_DEPTH_PX = 1.5
_MOST_CORNERS = 24  # an outline with more is ragged throughout


def mend_bites(ring: np.ndarray, guessed: np.ndarray, optics: Optics) -> tuple[np.ndarray, np.ndarray]:
    """The ring with its bites and unseen stretches bridged, and `guessed` with the bridges marked."""
    arm = max(3, round(2 * optics.blur_px + 1))
    path, surface = as_complex(ring), optics.surface
    aloft = path.imag - surface.slope * path.real < surface.y_at(0) - optics.clear_px - arm
    unseen = [(run.start, run.stop - 1, -1.0) for run in _ring_runs(guessed & aloft) if run.stop - run.start > arm]
    corners = _corners(path, aloft, arm, optics)
    if not unseen and len(corners) < 2:
        return ring, guessed
    # The wider pairs come first, as a bite may have corners of its own.
    facing = [
        (first, second, _LEAST_DEPTH_PX)
        for step in (3, 2, 1)
        if step < len(corners) <= _MOST_CORNERS
        for first, second in zip(corners, corners[step:] + corners[:step], strict=True)
    ]
    taken = np.zeros(len(path), bool)
    bridges = []
    for first, second, least_depth in facing + unseen[:_MOST_CORNERS]:
        span = np.arange(first - 3 * arm, first + (second - first) % len(path) + 3 * arm + 1) % len(path)
        if len(span) > 0.75 * len(path) or taken[span[arm:-arm]].any() or not aloft[span[2 * arm : -2 * arm]].all():
            continue
        if (bridge := _bridge(path[span], arm, least_depth, optics)) is not None:
            taken[span[2 * arm : -2 * arm]] = True
            bridges.append((span[2 * arm] + np.linspace(0, 0.9, len(bridge)), bridge))
    if not bridges:
        return ring, guessed
    kept = np.flatnonzero(~taken)
    order = np.concatenate([kept, *(places for places, _ in bridges)]).argsort(kind="stable")
    path = np.concatenate([path[kept], *(bridge for _, bridge in bridges)]).astype(np.complex64)[order]
    guessed = np.concatenate((guessed[kept], np.ones(len(path) - len(kept), bool)))[order]
    return as_points(path), guessed


def _corners(path: np.ndarray, aloft: np.ndarray, arm: int, optics: Optics) -> list[int]:
    chords = np.concatenate((path[-arm:], path, path[:arm]))
    chords = chords[arm:] - chords[:-arm]
    bend = chords[:-arm] * chords[arm:].conj()
    turn = np.arctan2(bend.imag.copy(), bend.real.copy())
    # A small drop is strongly curved everywhere.
    sharp = _ring_runs((turn > _LEAST_TURN + 2 * arm / optics.drop_px) & aloft)
    return sorted((run.start + int(turn[np.arange(run.start, run.stop)].argmax())) % len(path) for run in sharp)


def _ring_runs(flags: np.ndarray) -> list[slice]:
    """Stretches of true values in a ring. One that passes the start begins at a negative index."""
    found = runs(flags) if np.count_nonzero(flags) else []
    if len(found) > 1 and flags[0] and flags[-1]:
        found[0] = slice(found.pop().start - len(flags), found[0].stop)
    return found


def _bridge(path: np.ndarray, arm: int, least_depth: float, optics: Optics) -> np.ndarray | None:
    """A parabola over a bite. `path` starts and ends three arms from its corners, the nearest of them blurred."""
    start, end = path[2 * arm], path[-2 * arm - 1]
    mouth = end - start
    if not 1 < abs(mouth) < _WIDEST_MOUTH * optics.drop_px + 2 * arm:
        return None
    # In the mouth's own frame it runs from 0 to its length, and outward is the positive imaginary side.
    local = (path - start) * (abs(mouth) / mouth)
    before, bite, after = local[: 2 * arm + 1], local[3 * arm : -3 * arm], local[-2 * arm - 1 :]
    kinks = np.angle([before[-1] - before[0], after[-1] - after[0]])
    if np.abs(kinks).max() > _MOST_KINK:
        return None
    sides = np.concatenate((before, after))
    x = np.linspace(0, abs(mouth), math.ceil(abs(mouth)) + 1)
    curve = np.polyfit(sides.real, sides.imag, 2)
    hollow = np.polyval(curve, bite.real.clip(0, abs(mouth))) - bite.imag
    if hollow.max() < least_depth or hollow.min() < -1:
        return None
    return start + (x + 1j * np.polyval(curve, x)) * (mouth / abs(mouth))
