"""The drop together with any reflection of it, in the sampled frames."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from processing.edges import outward_normals, profiles_across
from processing.geometry import Box
from processing.masks import bounds, dilated, outer_contours
from processing.scene.backdrop import Backdrop

_LEAST_AREA_PX = 20
_LEAST_SHARE = 0.04  # of the largest shape; smaller ones are satellites


@dataclass(frozen=True)
class Silhouette:
    frame: np.ndarray
    gain: float
    points: np.ndarray  # float32 (n, 2) border pixels of all its large shapes
    normals: np.ndarray
    area: float  # of the largest shape
    box: Box

    def coverage(self, backdrop: Backdrop, margin: int) -> tuple[np.ndarray, np.ndarray]:
        """The coverage around it, and the position of that picture's corner."""
        box = self.box.grown(margin).within(Box.whole(self.frame))
        return backdrop.coverage(self.frame, self.gain, box.slices), np.array(box[:2], np.float32)


def find_silhouettes(
    samples: list[np.ndarray], backdrop: Backdrop, levels: tuple[float, ...]
) -> list[list[Silhouette]]:
    """For each of `levels`, the silhouettes of the frames that show something new."""
    whole, path = Box.whole(samples[0]), bounds(backdrop.path)
    box = Box(path.left - 8, 0, path.right + 8, whole.bottom).within(whole)
    found: list[list[Silhouette]] = [[] for _ in levels]
    near_needle = dilated(backdrop.hanging, 3)
    for frame in samples:
        gain = backdrop.gain(frame)
        coverage = backdrop.coverage(frame, gain, box.slices)
        for level, kept in zip(levels, found, strict=True):
            silhouette = _silhouette(frame, gain, (coverage > level).view(np.uint8), box, near_needle)
            # A drop at rest must not outvote the frames in which it moves.
            if silhouette and not (kept and np.abs(np.subtract(silhouette.box, kept[-1].box)).max() <= 1):
                kept.append(silhouette)
    largest = [max((silhouette.area for silhouette in kept), default=0) for kept in found]
    return [[s for s in kept if s.area >= _LEAST_SHARE * area] for kept, area in zip(found, largest, strict=True)]


def _silhouette(
    frame: np.ndarray, gain: float, mask: np.ndarray, box: Box, near_needle: np.ndarray
) -> Silhouette | None:
    contours = outer_contours(mask, box[:2])
    areas = [cv2.contourArea(contour) for contour in contours]
    if not areas or max(areas) < _LEAST_AREA_PX:
        return None
    # Of the next drop on the needle, only slivers move.
    large = [
        contour[:, 0].astype(np.float32)
        for contour, area in zip(contours, areas, strict=True)
        if area == max(areas) or (area >= _LEAST_SHARE * max(areas) and not near_needle[*contour[:, 0].T[::-1]].any())
    ]
    points, normals = np.concatenate(large), np.concatenate([outward_normals(contour) for contour in large])
    inside = ((points > 0) & (points < (frame.shape[1] - 1, frame.shape[0] - 1))).all(axis=1)
    if inside.sum() < 8:
        return None
    return Silhouette(frame, gain, points[inside], normals[inside], max(areas), bounds(points.astype(np.int32)))


def measure_edges(silhouettes: list[Silhouette], backdrop: Backdrop) -> tuple[float, float]:
    """The blur's standard deviation in px, and the coverage just inside the drop, from edges that face up."""
    steepest, inner = [], []
    for silhouette in sorted(silhouettes, key=lambda silhouette: -silhouette.box.height)[:8]:
        upper = silhouette.normals[:, 1] < -0.3
        if upper.any():
            coverage, corner = silhouette.coverage(backdrop, 12)
            steps = np.arange(-10, 7, dtype=np.float32)
            profiles = profiles_across(coverage, silhouette.points[upper] - corner, silhouette.normals[upper], steps)
            steepest.append((profiles[:, :-1] - profiles[:, 1:])[:, 6:14].max(axis=1))
            inner.append(profiles[:, :9])
    if not steepest:
        return 1.0, 1.0
    # Glare lowers the coverage further in, so the level is the profile's peak.
    level = float(np.median(np.concatenate(inner), axis=0).max())
    apparent = level / (math.sqrt(2 * math.pi) * max(float(np.median(np.concatenate(steepest))), 0.02))
    # Sampling between pixels and differencing add about this much.
    return math.sqrt(max(apparent**2 - 0.3, 0.25)), level
