"""The surface as the line in which the drop is mirrored."""

import math

import cv2
import numpy as np

from processing.edges import half_height_offsets
from processing.fitting import spread
from processing.geometry import Surface
from processing.scene.backdrop import Backdrop
from processing.scene.fixtures import MOST_TILT_DEG
from processing.scene.silhouettes import Silhouette

_MOST_FRAMES = 32
_LEAST_AGREEMENT = 0.15  # mirrored outline minus continued outline, over their sum
_ROWS_PER_DROP = 64  # the search works at this resolution, however large the drop


def find_mirror(silhouettes: list[Silhouette], size: float, blur: float) -> tuple[Surface, float] | None:
    """The best mirror line to about a pixel, and its evidence for each frame; None if no line mirrors the outlines.

    At a mirror, each side of the outline turns back on itself. Anywhere else it mostly carries on.
    """
    chosen = [silhouettes[i] for i in np.unique(np.linspace(0, len(silhouettes) - 1, _MOST_FRAMES).astype(int))]
    points = np.concatenate([silhouette.points for silhouette in chosen])
    frames = np.repeat(np.arange(len(chosen)), [len(silhouette.points) for silhouette in chosen])
    x, y = (float(value) for value in np.median(points, axis=0))
    row_px = max(1.0, min(size / _ROWS_PER_DROP, 2 * blur))
    depth = max(4, round(0.1 * size / row_px))

    def trial(tilt_deg: float) -> tuple[float, float, float, float]:
        local = Surface(x, y, math.radians(tilt_deg)).to_local(points) / row_px
        score, agreement, up = _best_row(local, frames, depth)
        return score, agreement, up * row_px, tilt_deg

    coarse = max(trial(tilt) for tilt in np.arange(-MOST_TILT_DEG, MOST_TILT_DEG + 0.1, 1.0))
    score, agreement, up, tilt_deg = max(trial(coarse[3] + step) for step in np.arange(-0.75, 0.8, 0.25))
    if agreement < _LEAST_AGREEMENT:
        return None
    return Surface(x, y, math.radians(tilt_deg)).lifted(up), score / len(chosen)


def _best_row(local: np.ndarray, frames: np.ndarray, depth: int) -> tuple[float, float, float]:
    rows = local[:, 1].round().astype(int)
    lowest = rows.min() - depth
    rows -= lowest
    # How far the outline reaches to the left and to the right, in each row of each frame.
    reach = np.full((2, frames[-1] + 1, rows.max() + depth + 1), np.nan, np.float32)
    np.fmax.at(reach[0], (frames, rows), -local[:, 0].astype(np.float32))
    np.fmax.at(reach[1], (frames, rows), local[:, 0].astype(np.float32))
    count = reach.shape[2]
    middle = reach[..., depth : count - depth]
    turning, continuing = np.zeros(count - 2 * depth), np.zeros(count - 2 * depth)
    for step in range(2, depth + 1):
        above, below = reach[..., depth + step : count - depth + step], reach[..., depth - step : count - depth - step]
        # Rounding to pixels gives up to one of either, and a sphere's waist turns by step^2 / radius.
        odd = (np.abs(above - below) - 0.5).clip(0, None)
        even = (np.abs(above + below - 2 * middle) - 0.5 - 0.25 * step).clip(0, None)
        both = np.minimum(np.maximum(even, odd) / step, 1)
        mirrored = (1 - 2 * odd / (even + 1e-3)).clip(0, 1)
        turning += np.nansum(both * mirrored, axis=(0, 1))
        continuing += np.nansum(both * (odd > even), axis=(0, 1))
    score = (turning - continuing) / (depth - 1)
    best = int(score.argmax())
    # The constant keeps a little evidence from counting as much.
    agreement = score[best] / ((turning[best] + continuing[best]) / (depth - 1) + 1)
    return float(score[best]), float(agreement), float(best + depth + lowest)


def refine_mirror(
    surface: Surface, silhouettes: list[Silhouette], backdrop: Backdrop, size: float, blur: float
) -> tuple[Surface, float] | None:
    """Move the line until the drop's mirrored edges fall on its reflection's; and the line's uncertainty.

    None if too few do.
    """
    reach = math.ceil(2.5 * blur + 1.5)
    depth = max(0.3 * size, 4 * reach)
    edges = []
    for silhouette in silhouettes:
        up = surface.to_local(silhouette.points)[:, 1]
        near = (up > reach) & (up < depth)
        if near.sum() > 8 and up.min() < 0:
            coverage, corner = silhouette.coverage(backdrop, 2 * reach)
            points, normals = silhouette.points[near], silhouette.normals[near]
            offsets = half_height_offsets(coverage, points - corner, normals, reach)
            seen = np.isfinite(offsets)
            if seen.any():
                edges.append((coverage, corner, (points + normals * offsets[:, np.newaxis])[seen], normals[seen]))
    # An edge near where the background turns as dark as the drop may be that of the background.
    shows = (cv2.blur(backdrop.background, (5, 5)) - backdrop.drop_level > 0.7 * backdrop.least_contrast).view(np.uint8)
    clear = cv2.erode(shows, np.ones((2 * reach + 1, 1), np.uint8), borderValue=0)
    for _ in range(4):
        rows = [_mismatches(surface, *edge, reach, clear) for edge in edges]
        table = np.concatenate(rows) if rows else np.empty((0, 4))
        if len(table) < 20:
            return None
        (lift, turn, swell), scatter, error = _robust_solve(table[:, :3], table[:, 3])
        surface = surface.lifted(lift, -turn)
        # A reflection that is fatter or more ragged than the drop is not a perfect mirror image.
        uncertainty = math.sqrt(0.05**2 + error**2 + (scatter / 3) ** 2 + (swell / 3) ** 2)
    return surface, uncertainty


def _mismatches(
    surface: Surface,
    coverage: np.ndarray,
    corner: np.ndarray,
    points: np.ndarray,
    normals: np.ndarray,
    reach: int,
    clear: np.ndarray,
) -> np.ndarray:
    """Rows of (effect of lifting the line, of turning it, of a fatter reflection; the measured offset)."""
    local = surface.to_local(points)
    facing = surface.to_local(points + normals) - local
    mirrored = surface.to_picture(local * (1, -1))
    directions = surface.to_picture((local + facing) * (1, -1)) - mirrored
    offsets = half_height_offsets(coverage, mirrored - corner, directions, reach)
    x, y = mirrored.round().astype(int).clip(0, (clear.shape[1] - 1, clear.shape[0] - 1)).T
    turn = 2 * (facing[:, 0] * local[:, 1] - facing[:, 1] * local[:, 0])
    table = np.column_stack((-2 * facing[:, 1], turn, np.ones(len(turn)), offsets))
    return table[np.isfinite(offsets) & (clear[y, x] > 0)]


def _robust_solve(effects: np.ndarray, offsets: np.ndarray) -> tuple[list[float], float, float]:
    weights = np.ones(len(offsets))
    # Weak pulls towards no change keep the answer bounded when the edges all face one way.
    prior = np.diag((0.5, 1e3, 5.0))
    for _ in range(8):
        normal = effects.T @ (effects * weights[:, np.newaxis]) + prior
        solution = np.linalg.solve(normal, effects.T @ (offsets * weights))
        residuals = offsets - effects @ solution
        scatter = spread(residuals) + 0.01
        weights = 1 / (1 + (residuals / (2 * scatter)) ** 2)
    # Neighbouring edge points share their noise, so about one in six counts.
    return solution.tolist(), scatter, scatter * math.sqrt(6 * np.linalg.inv(normal)[0, 0])
