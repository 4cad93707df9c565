"""Outlines that a person has changed with a brush, an eraser or a pen, and their measurements.

A drawn outline is a closed polygon in the picture. Where it stands on the surface it has a skirt that reaches
straight down, so that it still stands there after the surface is moved.
"""

import math
from dataclasses import replace

import numpy as np
import shapely

from processing.geometry import DRAWN_U_PX, Box, Surface, arc_lengths, closed, resampled
from processing.optics import Optics
from processing.outlines.snapping import Outline
from processing.tracking.contact import Foot, find_feet
from processing.tracking.measure import shape_of
from processing.tracking.shape import NO_DROP, Doubt, Shape

_SKIRT_PX = 200
_ON_SURFACE_PX = 0.01  # above the rounding of stored outlines
_FAR_PX = 1e6
_NOTHING = np.empty((0, 2))


def painted(shape: Shape, stroke: np.ndarray, radius: float, surface: Surface, *, erase: bool) -> np.ndarray | None:
    """The drawn outline after a round brush has followed `stroke`; None if that changes nothing.

    Only the largest piece is the drop.
    """
    body = _polygon(_with_skirt(surface.to_local(shape.outline), shape.touching))
    local = surface.to_local(stroke)
    brush = (shapely.LineString(local) if len(local) > 1 else shapely.Point(local[0])).buffer(radius)
    before, after = _above_surface(body), _above_surface(body.difference(brush) if erase else body.union(brush))
    if abs(_polygon(before[0]).area - _polygon(after[0]).area) < 1e-3:
        return None
    return surface.to_picture(_with_skirt(*after))


def redrawn(shape: Shape, stroke: np.ndarray, surface: Surface) -> np.ndarray:
    """The drawn outline with `stroke` in place of the stretch between its ends. A loop replaces all of it."""
    local = surface.to_local(stroke)
    length = arc_lengths(local)[-1]
    if shape.found and math.dist(local[0], local[-1]) > 0.1 * length:
        ring = resampled(closed(surface.to_local(shape.outline)), 0.5)[:-1]
        start, end = (int(np.hypot(*(ring - point).T).argmin()) for point in local[[0, -1]])
        ring, split = np.roll(ring, -end, axis=0), (start - end) % len(ring)
        ways_back = ring[: split + 1], ring[split:][::-1]
        # The stretch that goes is the one about as long as the stroke.
        kept = max(ways_back, key=lambda way: abs(math.log(0.5 * len(way) / length)))
        local = np.concatenate((local, kept))
    return surface.to_picture(_with_skirt(*_above_surface(_polygon(local))))


def measure_drawn(outline: np.ndarray, optics: Optics, picture: Box) -> Shape:
    """Measure a drawn outline. Its contact points are where it meets the surface, with nothing carried on."""
    polygon, touching = _above_surface(_polygon(optics.surface.to_local(outline)))
    if len(polygon) < 3:
        return NO_DROP
    polygon = resampled(polygon, 1.0) if touching else resampled(closed(polygon), 1.0)[:-1]
    feet = (_foot(polygon * (-1, 1), optics), _foot(polygon[::-1], optics)) if touching else None
    shape = shape_of(polygon, Outline.exact(optics.surface.to_picture(polygon)), optics, picture, feet)
    diameter_u = math.sqrt(2) * DRAWN_U_PX + 0 * shape.contact_diameter_u
    return replace(shape, contact_diameter_u=diameter_u, edge_u=DRAWN_U_PX, doubts=shape.doubts & Doubt.CUT_BY_EDGE)


def _foot(side: np.ndarray, optics: Optics) -> Foot:
    clear = side[: len(side) * 2 // 5]
    clear = clear[clear[:, 1] > optics.clear_px]
    fitted = find_feet([clear], [-math.inf], 0.1, optics)[0] if len(clear) else Foot(0, math.nan, 0, math.nan)
    return replace(fitted, along=float(side[0, 0]), along_u=DRAWN_U_PX)


def _polygon(points: np.ndarray) -> shapely.Geometry:
    # A stroke may cross itself.
    return shapely.make_valid(shapely.Polygon(points)).buffer(0) if len(points) >= 3 else shapely.Polygon()


def _with_skirt(chain: np.ndarray, touching: bool) -> np.ndarray:
    if not touching:
        return chain
    return np.concatenate((chain, [(chain[-1, 0], -_SKIRT_PX), (chain[0, 0], -_SKIRT_PX)]))


def _above_surface(body: shapely.Geometry) -> tuple[np.ndarray, bool]:
    """The largest piece above the surface, from left foot to right foot if it stands on it; and whether it does."""
    above = body.intersection(shapely.box(-_FAR_PX, _ON_SURFACE_PX, _FAR_PX, _FAR_PX))
    piece = max(shapely.get_parts(above), key=lambda part: part.area, default=None)
    if piece is None or piece.area < 1:
        return _NOTHING, False
    ring = np.array(shapely.geometry.polygon.orient(piece, -1).exterior.coords)[:-1]
    low = np.flatnonzero(ring[:, 1] < 2 * _ON_SURFACE_PX)
    if not len(low):
        return ring, False
    left, right = low[ring[low, 0].argmin()], low[ring[low, 0].argmax()]
    chain = np.roll(ring, -left, axis=0)[: (right - left - 1) % len(ring) + 2]
    chain[[0, -1], 1] = 0
    return chain, True
