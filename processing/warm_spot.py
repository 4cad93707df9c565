"""Finding a drop in a picture of temperatures."""

from dataclasses import dataclass

import cv2
import numpy as np

from processing.fitting import spread
from processing.masks import filled, outer_contours, pieces

_LEAST_AREA_PX = 12


@dataclass(frozen=True)
class Spot:
    outline: np.ndarray  # (n, 2) border pixels
    radius_px: float
    mean: float
    mean_u: float
    profile: np.ndarray  # the mean of each ring, 1 px apart from the centre out


def find_spot(picture: np.ndarray, edge: float | None = None) -> Spot | None:
    """The largest patch that is colder or warmer than the wall around it, out to half way between the two."""
    soft = cv2.blur(picture.astype(np.float32), (3, 3))
    wall = float(np.median(np.concatenate((soft[0], soft[-1], soft[:, 0], soft[:, -1]))))
    extreme = max(soft.min(), soft.max(), key=lambda level: abs(level - wall)) if edge is None else 2 * edge - wall
    if abs(extreme - wall) < max(6 * spread(picture - soft), 1e-3):
        return None
    share = (picture - wall) / (extreme - wall)
    found = pieces((share > 0.5).view(np.uint8), 1)
    if found and edge is None:  # half way to the drop's usual level, not to its extreme
        found = pieces((share > np.median(share[found[0] > 0]) / 2).view(np.uint8), 1)
    if not found or (mask := filled(found[0])).sum() < _LEAST_AREA_PX or mask.mean() > 0.9:
        return None
    # Pixels on the rim see both drop and wall.
    core = cv2.erode(mask, np.ones((3, 3), np.uint8))
    mean, with_rim = float(picture[(core if core.any() else mask) > 0].mean()), float(picture[mask > 0].mean())
    rows, columns = np.meshgrid(np.arange(len(picture)), np.arange(picture.shape[1]), indexing="ij")
    rings = np.hypot(rows - rows[mask > 0].mean(), columns - columns[mask > 0].mean()).round().astype(int).ravel()
    radius, counts = float(np.sqrt(mask.sum() / np.pi)), np.bincount(rings)
    seen = np.flatnonzero(counts)
    profile = np.interp(
        np.arange(min(round(1.5 * radius) + 1, len(counts))),
        seen,
        np.bincount(rings, picture.ravel())[seen] / counts[seen],
    )
    return Spot(outer_contours(mask)[0][:, 0], radius, mean, abs(with_rim - mean), profile)
