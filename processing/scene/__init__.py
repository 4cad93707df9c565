"""What stays the same throughout a recording: background, surface, blur and the size of the drop."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np

from processing.geometry import DRAWN_U_PX, Surface
from processing.scene.backdrop import Backdrop, learn_backdrop
from processing.scene.floor import find_floor, refine_floor
from processing.scene.mirror import find_mirror, refine_mirror
from processing.scene.silhouettes import Silhouette, find_silhouettes, measure_edges

__all__ = ["Optics", "Scene", "SurfaceSource", "learn_scene"]

SurfaceSource = Literal["given", "reflection", "underside", "horizon", "none"]
_LEVELS = (0.5, 0.25)  # the second shows a faint reflection
# The waist between a rim and a dome mirrors itself a little, so a flat underside outweighs less evidence than this.
_CLEAR_MIRROR = 0.1


@dataclass(frozen=True)
class Optics:
    """All that measuring an outline needs to know of the scene."""

    surface: Surface
    surface_u_px: float
    surface_source: SurfaceSource
    blur_px: float
    drop_px: float  # rough diameter, to scale tolerances by
    hidden_px: float  # height above the surface up to which the background is too dark to show the drop

    @property
    def clear_px(self) -> float:
        """The height above which an edge is not disturbed by the surface."""
        return self.hidden_px + 1.2 * self.blur_px + 0.3


@dataclass(frozen=True)
class Scene:
    backdrop: Backdrop
    optics: Optics


def learn_scene(samples: list[np.ndarray], surface: Surface | None = None) -> Scene | None:
    """The scene that these frames show, or None if there is no drop in them."""
    backdrop = learn_backdrop(samples)
    if backdrop is None:
        return None
    silhouettes = find_silhouettes(samples, backdrop, _LEVELS)
    if not silhouettes[0]:
        return None
    blur, inner = measure_edges(silhouettes[0], backdrop)
    backdrop = replace(backdrop, drop_level=backdrop.drop_level + (1 - inner) * backdrop.contrast)
    size = math.sqrt(4 / math.pi * np.percentile([silhouette.area for silhouette in silhouettes[0]], 75))
    source: SurfaceSource = "given"
    uncertainty = DRAWN_U_PX
    if surface is None:
        surface, uncertainty, source = _find_surface(silhouettes, backdrop, size, blur)
    hidden = _hidden_height(surface, backdrop) if source != "none" else 0.0
    drop = _drop_diameter(silhouettes[0], surface) or size
    return Scene(backdrop, Optics(surface, uncertainty, source, blur, drop, hidden))


def _find_surface(
    silhouettes: list[list[Silhouette]], backdrop: Backdrop, size: float, blur: float
) -> tuple[Surface, float, SurfaceSource]:
    mirrors = [(*found, shapes) for shapes in silhouettes if shapes and (found := find_mirror(shapes, size, blur))]
    floor = find_floor(silhouettes[0], size)
    lying = len(floor[1]) / len(silhouettes[0]) if floor else 0.0
    for surface, evidence, shapes in sorted(mirrors, key=lambda mirror: -mirror[1]):
        if evidence < _CLEAR_MIRROR * lying:
            break
        if mirror := refine_mirror(surface, shapes, backdrop, size, blur):
            return *mirror, "reflection"
    if floor:
        return *refine_floor(*floor, backdrop, blur), "underside"
    if backdrop.horizon:
        return backdrop.horizon, 1.0 + blur, "horizon"
    height, width = backdrop.background.shape
    return Surface(width / 2, height + 10 * blur + 10, 0.0), 0.0, "none"


def _hidden_height(surface: Surface, backdrop: Backdrop) -> float:
    height = len(backdrop.background)
    columns = np.flatnonzero(backdrop.path.any(axis=0))
    up = np.arange(0, height // 2, 0.5, dtype=np.float32)[:, np.newaxis]
    rows = (surface.y + surface.slope * (columns - surface.x) - up).astype(np.float32)
    x = np.broadcast_to(columns, rows.shape).astype(np.float32)
    levels = cv2.remap(backdrop.background, x, rows, cv2.INTER_LINEAR, borderValue=backdrop.drop_level)
    shows = np.percentile(levels, 25, axis=1) - backdrop.drop_level > 0.7 * backdrop.least_contrast
    return float(up[shows.argmax(), 0])


def _drop_diameter(silhouettes: list[Silhouette], surface: Surface) -> float:
    """The diameter of a sphere with the drop's volume when it is first seen whole, before it splashes or breaks."""
    whole: list[float] = []
    cut: list[float] = []
    for silhouette in silhouettes:
        local = surface.to_local(silhouette.points)
        along, rows = local[local[:, 1] > 0, 0], local[local[:, 1] > 0, 1].astype(int)
        if len(rows):
            left, right = np.full((2, rows.max() + 1), np.nan)
            np.fmin.at(left, rows, along)
            np.fmax.at(right, rows, along)
            (cut if silhouette.box.top == 0 else whole).append(np.nansum((right - left + 1) ** 2))
    volumes = whole or cut
    first = [volume for volume in volumes if volume > 0.1 * np.median(volumes)][:5]
    return float((1.5 * np.median(first)) ** (1 / 3)) if first else 0.0
