"""The surface as the line on which the network sees the drop stand, in many key frames."""

import math

import numpy as np

from processing.fitting import spread
from processing.geometry import Surface
from processing.outlines import network
from processing.scene.survey import Sighting, Survey

_SHARED_U = 0.35  # the error that the network makes alike in all frames of a scene, in its own pixels
_USUAL_TILT = 0.05  # radians; what is assumed if the feet are too close together to show it
_MOST_TILT = math.radians(40)


def find_surface(seen: Survey) -> tuple[Surface | None, float, list[Sighting]]:
    """The line, its uncertainty in px, and the sightings in which the drop stands on it."""
    feet = [(sighting, _feet(sighting)) for sighting in seen.sightings]
    feet = [(sighting, rows) for sighting, rows in feet if len(rows)]
    if not feet:
        rows = np.concatenate([_ground_below(sighting) for sighting in seen.sightings])
        if len(rows) < 2:
            return None, 0.0, []
        line, scatter = _fit(rows, seen.size_px)
        return line, math.hypot(scatter, float(np.median(rows[:, 2])), 0.03 * seen.size_px), []
    rows = np.concatenate([rows for _, rows in feet])
    line, scatter = _fit(rows, seen.size_px)
    grain = 1 / seen.zoom
    agreeing = [
        sighting for sighting, rows in feet if np.abs(line.to_local(rows[:, :2])[:, 1]).max() < 3 * scatter + grain
    ]
    # Where the frames disagree, there is a second reading of the scene.
    rival = float(np.percentile(np.abs(line.to_local(rows[:, :2])[:, 1]), 70))
    vagueness = float(np.percentile(rows[:, 2], 25))
    return line, math.hypot(_SHARED_U * grain, max(scatter, rival) / 2, vagueness / 2), agreeing


def _feet(sighting: Sighting) -> np.ndarray:
    """Rows of x, y and the vagueness of y, for the outermost two places at which the ring goes below the surface."""
    ring, odds = sighting.drop.ring, sighting.reading.at(network.BELOW_SURFACE, sighting.drop.ring)
    at = np.flatnonzero((odds > 0) != (np.roll(odds, -1) > 0))
    if len(at) < 2:
        return np.empty((0, 3))
    at = at[[ring[at, 0].argmin(), ring[at, 0].argmax()]]
    following = (at + 1) % len(ring)
    points = ring[at] + (odds[at] / (odds[at] - odds[following]))[:, np.newaxis] * (ring[following] - ring[at])
    return np.column_stack((points, _vagueness(sighting, points)))


def _vagueness(sighting: Sighting, points: np.ndarray) -> np.ndarray:
    """From how gently the log-odds rise across the line, against the labels that the network learnt from."""
    step = np.array((0, 1.5 * sighting.drop.grain_px))
    above, below = (sighting.reading.at(network.BELOW_SURFACE, points + sign * step) for sign in (-1, 1))
    return sighting.drop.grain_px * np.sqrt(((4.8 / (below - above).clip(0.1)) ** 2 - 1.6).clip(0.05))


def _ground_below(sighting: Sighting) -> np.ndarray:
    """Like `_feet`, for the plate under a drop that does not reach it."""
    box, reading = sighting.drop.box, sighting.reading
    bottom = reading.miniature.to_frame(np.array(reading.window[2:]) - 2)[1]
    rows = []
    for x in (box.left, box.right):
        points = np.column_stack(np.broadcast_arrays(float(x), np.arange(box.bottom - 2, bottom, 0.5)))
        odds = reading.at(network.BELOW_SURFACE, points) if len(points) else np.zeros(0)
        if (odds > 2).any():
            crossing = points[(odds > 0).argmax()][np.newaxis]
            rows.append((*crossing[0], _vagueness(sighting, crossing)[0]))
    return np.reshape([row for row in rows if row[2] < 0.03 * box.width], (-1, 3))


def _fit(rows: np.ndarray, size: float) -> tuple[Surface, float]:
    """The line that most of the feet agree on, and their scatter about it."""
    x, y, vagueness = rows.T
    sureness = 1 / (vagueness**2 + (0.005 * size) ** 2)
    # Each pair of feet proposes a line, and all the others vote.
    lines = [(x[i], y[i], 0.0) for i in range(len(x))]
    lines += [(x[i], y[i], (y[i + 1] - y[i]) / max(x[i + 1] - x[i], 1.0)) for i in range(len(x) - 1)]
    misses = np.array([y - y0 - slope * (x - x0) for x0, y0, slope in lines if abs(slope) < math.tan(_MOST_TILT)])
    residuals = misses[(np.sqrt(sureness) / (1 + (misses / (0.015 * size)) ** 2)).sum(axis=1).argmax()]
    middle, scatter = float(np.average(x, weights=sureness)), 0.015 * size
    terms = np.column_stack((np.ones(len(x)), x - middle))
    for _ in range(6):
        weights = sureness / (1 + (residuals / (2 * scatter)) ** 2) ** 2
        normal = terms.T @ (terms * weights[:, np.newaxis]) + np.diag((1e-12, _USUAL_TILT**-2))
        height, slope = np.linalg.solve(normal, terms.T @ (weights * y))
        residuals = y - height - slope * (x - middle)
        scatter = spread(np.concatenate((residuals, -residuals))) + 0.002 * size
    return Surface(middle, float(height), math.atan(slope)), scatter
