"""Dark things that never move: the needle, the horizon, and the part of a drop that no frame uncovers."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from processing.fitting import robust_line
from processing.geometry import Surface
from processing.masks import bounds, dilated, filled, pieces, thickness

MOST_TILT_DEG = 12
_LEAST_SITTING_DROP_PX = 12  # a thinner still shape is dust or lettering


@dataclass(frozen=True)
class Fixtures:
    hanging: np.ndarray  # mask of what comes in from the top
    standing: list[np.ndarray]  # masks of the other dark shapes
    slope: float  # of the scene's level edges


def find_fixtures(background: np.ndarray, contrast: float, horizon: Surface | None) -> Fixtures:
    """Shapes that are darker than the light on both sides of them, along the scene's level."""
    slope = horizon.slope if horizon else 0.0
    level = _sheared(cv2.blur(background, (3, 3)), slope)
    light = np.minimum(np.maximum.accumulate(level, axis=1), np.maximum.accumulate(level[:, ::-1], axis=1)[:, ::-1])
    depth = _unsheared(light - level, slope, background.shape)
    hanging, standing = np.zeros(background.shape, np.uint8), []
    for piece in pieces((depth > 0.3 * contrast).view(np.uint8), 8):
        if bounds(piece).top == 0:
            hanging |= piece
        else:
            standing.append(filled(piece))
    return Fixtures(hanging, standing, slope)


def hidden_drop(fixtures: Fixtures, path: np.ndarray | None, covered: list[np.ndarray]) -> np.ndarray | None:
    """Mask of the liquid that is in every frame, and so in the background. `covered` is what moves in each frame."""
    thick = [shape for shape in fixtures.standing if thickness(shape) >= _LEAST_SITTING_DROP_PX / 2]
    if not thick:
        return None
    largest = max(thick, key=thickness)
    # If little or nothing moves, a drop-sized shape is a sitting drop, unless a falling drop passes it.
    is_still = path is None or (path.sum() < 0.2 * largest.sum() and thickness(path) < _LEAST_SITTING_DROP_PX * 1.5)
    if is_still and thickness(largest) >= _LEAST_SITTING_DROP_PX:
        return largest
    if path is None:
        return None
    hidden = np.zeros_like(path)
    reach = bounds(path)
    margin = reach.width // 4
    for shape in thick:
        # Rows that run far beyond the motion belong to a pedestal.
        beyond = shape[:, : max(0, reach.left - margin)].any(axis=1) | shape[:, reach.right + margin :].any(axis=1)
        shape = shape * ~np.reshape(beyond, (-1, 1))
        if (dilated(shape, 3) & path).any() and _is_never_left(shape, covered):
            hidden |= shape
    return hidden if hidden.any() else None


def _is_never_left(shape: np.ndarray, covered: list[np.ndarray]) -> bool:
    box = bounds(shape).grown(4).within(bounds(np.ones_like(shape)))
    near = dilated(shape[box.slices], 4)
    areas = [cv2.countNonZero(mask) for mask in covered]
    busy = [mask for mask, area in zip(covered, areas, strict=True) if area > 0.4 * max(areas)]
    if not all((mask[box.slices] & near).any() for mask in busy):
        return False
    # The box of a burnt-in clock also has something moving at it in every frame, but never the largest thing.
    return 2 * sum(bool((pieces(mask, 1)[0][box.slices] & near).any()) for mask in busy) > len(busy)


def painted_over(background: np.ndarray, unknown: np.ndarray, slope: float) -> np.ndarray:
    """The background with `unknown` filled in from both sides, along the scene's level."""
    level = _sheared(cv2.blur(background, (5, 1)), slope)
    gaps = _sheared(dilated(unknown, 3).astype(np.float32), slope) > 0
    columns = np.arange(level.shape[1])
    for row in np.flatnonzero(gaps.any(axis=1) & ~gaps.all(axis=1)):
        level[row] = np.interp(columns, columns[~gaps[row]], level[row, ~gaps[row]])
    return np.where(unknown > 0, _unsheared(level, slope, background.shape), background)


def find_horizon(background: np.ndarray, least_step: float) -> Surface | None:
    """The strongest long, nearly level edge with the light above it."""
    height, width = background.shape
    soft = cv2.GaussianBlur(background, (0, 0), sigmaX=3, sigmaY=1.5)
    columns = np.arange(0, width, max(1, width // 128))
    fall = (soft[:-1, columns] - soft[1:, columns]).clip(0, None)
    rows, which = np.nonzero(fall > least_step / 40)
    if not len(rows):
        return None
    x, weights = columns[which] - width / 2, fall[rows, which]
    best = (0.0, 0.0, 0.0)
    for slope in np.tan(np.radians(np.arange(-MOST_TILT_DEG, MOST_TILT_DEG + 0.1, 0.25))):
        votes = np.convolve(np.bincount((rows - slope * x + width).round().astype(int), weights), np.ones(5), "same")
        best = max(best, (float(votes.max()), float(slope), float(votes.argmax() - width)))
    strength, slope, y = best
    if strength < 0.4 * least_step * len(columns):
        return None
    near = ((y + slope * (columns - width / 2)).round().astype(int) + np.arange(-6, 7)[:, np.newaxis]).clip(
        0, height - 2
    )
    across = fall[near, np.arange(len(columns))] ** 3
    seen = across.sum(axis=0) > 0.1 * np.percentile(across.sum(axis=0), 75)
    if seen.sum() < 4:
        return None
    centres = (across * (near + 0.5))[:, seen].sum(axis=0) / across[:, seen].sum(axis=0)
    slope, y, _ = robust_line(columns[seen] - width / 2, centres)
    return Surface(width / 2, y, math.atan(slope))


def _shear(slope: float, width: int) -> tuple[np.ndarray, int]:
    rise = math.ceil(abs(slope) * width)
    return np.array([[1, 0, 0], [-slope, 1, rise if slope > 0 else 0]], dtype=float), rise


def _sheared(picture: np.ndarray, slope: float) -> np.ndarray:
    matrix, rise = _shear(slope, picture.shape[1])
    return cv2.warpAffine(picture, matrix, (picture.shape[1], len(picture) + rise), borderMode=cv2.BORDER_REPLICATE)


def _unsheared(picture: np.ndarray, slope: float, shape: tuple[int, ...]) -> np.ndarray:
    matrix, _ = _shear(slope, shape[1])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(picture, matrix, (shape[1], shape[0]), flags=flags, borderMode=cv2.BORDER_REPLICATE)
