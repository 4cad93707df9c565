"""Sub-pixel edges in a coverage picture, which is 0 on the background and 1 inside the drop."""

from functools import lru_cache

import cv2
import numpy as np

from processing.fitting import falling_crossing


def ring_filter(points: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    """Run `kernel` along a closed chain of float32 (n, 2) points."""
    half = len(kernel) // 2
    padded = points.take(np.arange(-half, len(points) + half), axis=0, mode="wrap")
    return cv2.filter2D(padded, -1, kernel)[half:-half]


@lru_cache(maxsize=128)
def smoothing_kernel(half: int) -> np.ndarray:
    """Savitzky-Golay weights, which take off noise but do not shrink a curve."""
    powers = np.vander(np.arange(-half, half + 1.0), 3, increasing=True)
    return np.linalg.pinv(powers)[0].astype(np.float32)[:, np.newaxis]


@lru_cache(maxsize=16)
def slope_kernel(half: int) -> np.ndarray:
    return np.arange(-half, half + 1, dtype=np.float32)[:, np.newaxis]


def outward_normals(contour: np.ndarray) -> np.ndarray:
    """Unit normals of a float32 (n, 2) contour that runs anticlockwise on screen."""
    tangent = ring_filter(contour, slope_kernel(3))
    length = np.hypot(tangent[:, :1], tangent[:, 1:]) + np.float32(1e-6)
    return tangent[:, ::-1] * np.array((-1, 1), np.float32) / length


def profiles_across(coverage: np.ndarray, points: np.ndarray, normals: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """(n, len(steps)) samples along each normal."""
    # remap takes fewer than 2^15 rows, far more than any outline of a drop has.
    x = (points[:, :1] + normals[:, :1] * steps).astype(np.float32, copy=False)
    y = (points[:, 1:] + normals[:, 1:] * steps).astype(np.float32, copy=False)
    return cv2.remap(coverage, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def half_height_offsets(coverage: np.ndarray, points: np.ndarray, normals: np.ndarray, reach: int) -> np.ndarray:
    """How far along each normal the coverage is half way between its own inner and outer level; else NaN.

    Unlike a fixed level, this finds the true edge of a faint reflection.
    """
    profiles = profiles_across(coverage, points, normals, np.arange(-reach, reach + 1, dtype=np.float32))
    inner, outer = profiles[:, :2].mean(axis=1), profiles[:, -2:].mean(axis=1)
    offsets = falling_crossing(profiles, (inner + outer) / 2) - reach
    return np.where((inner - outer > 0.15) & (outer < 0.25 * inner), offsets, np.nan)
