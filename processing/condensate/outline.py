"""Where the drop lies in the mean of many patches, which may have matched only a part of it."""

from collections.abc import Callable
from itertools import accumulate

import cv2
import numpy as np

from processing.condensate.templates import mean_slopes

_RADIUS = 16.0  # px in the patches; finer than for matching, to tell the rim from what lies just inside it
_AGREED = 0.3  # of the strongest mean slope; neighbours differ from patch to patch and average to less
_BRIDGING = 1.5  # px; joins the two flanks of a ring, between which the slope is 0
_OUTSIDE = 1.25  # radii; past the slope of the rim
_OUTSIDE_WEIGHT = 0.5  # enough to prefer a ring's outer edge, too little to follow light cast beside a drop
_RIM_INSET = 0.9  # a rim lies about this far out in the agreed region, which takes in its whole slope
_COARSE_STEP = 0.1  # radii; four of them cover what light cast beside a drop adds to the agreed region
_FINE_STEPS = (0.06, 0.015)  # radii; the first reaches across a soft edge, the second fills its gaps
_AREA_FAVOUR = 0.5  # power of the area, which makes the merit a sum along the rim in place of a mean
_TURN = np.linspace(0, 2 * np.pi, 32, endpoint=False)  # a point about every 3 px of the rim

Merit = Callable[[np.ndarray, np.ndarray], np.ndarray]


def reframe(picture: np.ndarray, drops: np.ndarray) -> np.ndarray:
    """The drops, all moved and stretched alike onto the large closed edge that they share, however far off it is."""
    slopes = mean_slopes(picture, drops, _RADIUS)
    starts = (_as_framed(slopes), *_agreed_regions(slopes))  # with few drops, noise does not average out of a region
    rivals = np.array([_best_near(slopes, start, _COARSE_STEP, _closure) for start in starts])
    return _moved(drops, slopes, rivals[_closure(slopes, rivals).argmax()])


def widen(picture: np.ndarray, drops: np.ndarray) -> np.ndarray:
    """Well-framed drops, out to their outermost edge: a closed edge leaves out the bright side of a side-lit drop."""
    slopes = mean_slopes(picture, drops, _RADIUS)
    ellipse = _as_framed(slopes)
    for step in _FINE_STEPS:
        ellipse = _best_near(slopes, ellipse, step, _edginess)
    return _moved(drops, slopes, ellipse)


def _as_framed(slopes: np.ndarray) -> np.ndarray:
    return np.array((len(slopes) // 2, len(slopes) // 2, _RADIUS, _RADIUS))


def _moved(drops: np.ndarray, slopes: np.ndarray, ellipse: np.ndarray) -> np.ndarray:
    shift, stretch = (ellipse[:2] - len(slopes) // 2) / _RADIUS, ellipse[2:] / _RADIUS
    return np.hstack((drops[:, :2] + shift * drops[:, 2:4], drops[:, 2:4] * stretch))


def _agreed_regions(slopes: np.ndarray) -> list[np.ndarray]:
    """Ellipses round the largest region in which the patches agree, and round the largest two: a drop may be split."""
    strength = cv2.GaussianBlur(np.linalg.norm(slopes, axis=2), (0, 0), _BRIDGING)
    is_agreed = (strength >= _AGREED * strength.max()).astype(np.uint8)
    contours, _ = cv2.findContours(is_agreed, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    region, ellipses = np.zeros_like(is_agreed), []
    for outline in accumulate(sorted(contours, key=cv2.contourArea, reverse=True)[:2], np.append):
        cv2.fillConvexPoly(region, cv2.convexHull(outline.reshape(-1, 2)), 1)
        points = np.argwhere(region)[:, ::-1]
        ellipses.append(np.concatenate((points.mean(axis=0), np.maximum(2 * _RIM_INSET * points.std(axis=0), 1))))
    return ellipses


def _best_near(slopes: np.ndarray, start: np.ndarray, step: float, merit: Merit) -> np.ndarray:
    """Of the ellipses up to four steps, in radii, from `start` in each of x, y, radius_x and radius_y."""
    moves = np.mgrid[-4:5, -4:5, -4:5, -4:5].reshape(4, -1).T
    ellipses = start + step * moves * np.tile(start[2:], 2)
    return ellipses[merit(slopes, ellipses).argmax()]


def _closure(slopes: np.ndarray, ellipses: np.ndarray) -> np.ndarray:
    """High for an edge of one sign all the way round. A highlight has that too, so a longer edge counts for more."""
    rim = np.abs(_outward_slopes(slopes, ellipses, 1).mean(axis=1))
    return (rim - _beyond(slopes, ellipses)) * ellipses[:, 2:].prod(axis=1) ** _AREA_FAVOUR


def _edginess(slopes: np.ndarray, ellipses: np.ndarray) -> np.ndarray:
    """High for an edge of either sign, as a drop lit from one side is darker than the ground only in part."""
    rim = np.abs(_outward_slopes(slopes, ellipses, 1)).mean(axis=1)
    return (rim - _beyond(slopes, ellipses)) * ellipses[:, 2:].prod(axis=1) ** _AREA_FAVOUR


def _beyond(slopes: np.ndarray, ellipses: np.ndarray) -> np.ndarray:
    return _OUTSIDE_WEIGHT * np.abs(_outward_slopes(slopes, ellipses, _OUTSIDE)).mean(axis=1)


def _outward_slopes(slopes: np.ndarray, ellipses: np.ndarray, out: float) -> np.ndarray:
    """Round each ellipse at `out` radii, as signed roots so that a faint side counts."""
    x, y, radius_x, radius_y = ellipses.astype(np.float32).T[..., np.newaxis]
    cosine, sine = np.cos(_TURN, dtype=np.float32), np.sin(_TURN, dtype=np.float32)
    seen = cv2.remap(slopes, x + out * radius_x * cosine, y + out * radius_y * sine, cv2.INTER_LINEAR)
    normal_x, normal_y = radius_y * cosine, radius_x * sine
    outward = (seen[..., 0] * normal_x + seen[..., 1] * normal_y) / np.hypot(normal_x, normal_y)
    return np.sign(outward) * np.sqrt(np.abs(outward))
