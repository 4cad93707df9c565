"""Outlines as areas that can be joined, cut and compared, in the surface's own coordinates."""

import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import shapely

from processing import tuning
from processing.geometry import Point, Surface, resampled
from processing.outlines.candidates import Candidate

Body: TypeAlias = shapely.Geometry
FAR_PX = 10**6
_SKIRT_PX = 200
_FLATTEST = math.radians(25)  # a side goes on below the surface no more flatly than this


def polygon(points: np.ndarray) -> Body:
    # A stroke may cross itself.
    return shapely.make_valid(shapely.Polygon(points)).buffer(0) if len(points) >= 3 else shapely.Polygon()


def body_of(points: np.ndarray, surface: Surface) -> Body:
    """What lies above the surface within these points of the picture."""
    return above(polygon(surface.to_local(points)), 0.0)


def above(body: Body, height: float) -> Body:
    return body.intersection(shapely.box(-FAR_PX, height, FAR_PX, FAR_PX)).buffer(0)


def overlap(one: Body, other: Body) -> float:
    """The share of the two together that both cover."""
    common = one.intersection(other).area
    return float(common / (one.area + other.area - common)) if common else 0.0


def differences(one: Body, other: Body, least_px: float) -> list[Body]:
    """The parts that only one of them covers, and that are thicker than this."""
    only = (a.difference(b).buffer(-least_px / 2).buffer(least_px / 2) for a, b in ((one, other), (other, one)))
    return [part for each in only for part in shapely.get_parts(each) if not part.is_empty]


def chain_of(body: Body) -> tuple[np.ndarray, bool]:
    """The largest piece above the surface, from left to right if it stands on it; and whether it does."""
    piece = max(shapely.get_parts(above(body, tuning.ON_SURFACE_PX)), key=lambda part: part.area, default=None)
    if piece is None or piece.area < 1:
        return np.empty((0, 2)), False
    ring = np.array(shapely.geometry.polygon.orient(piece, -1).exterior.coords)[:-1]
    low = np.flatnonzero(ring[:, 1] < 2 * tuning.ON_SURFACE_PX)
    if not len(low):
        return ring, False
    left, right = low[ring[low, 0].argmin()], low[ring[low, 0].argmax()]
    chain = np.roll(ring, -left, axis=0)[: (right - left - 1) % len(ring) + 2]
    chain[[0, -1], 1] = 0
    return chain, True


def with_skirt(chain: np.ndarray, touching: bool) -> np.ndarray:
    """Reaching straight down from the contact points, so that it still stands after the surface is moved."""
    if not touching:
        return chain
    return np.concatenate((chain, [(chain[-1, 0], -_SKIRT_PX), (chain[0, 0], -_SKIRT_PX)]))


def candidate_of(body: Body, surface: Surface, grain_px: float) -> Candidate | None:
    """A profile that was measured or drawn, as a source would give it."""
    chain, touching = chain_of(body)
    if len(chain) < 3:
        return None
    chain = _carried_down(chain, grain_px) if touching else chain
    candidate = Candidate.rough(surface.to_picture(chain[::-1]), grain_px, 1, "drawn")
    return replace(candidate, is_profile=True) if len(candidate.ring) >= 12 else None


def standing_ring(ring: np.ndarray, surface: Surface | None, clear_px: float, grain_px: float) -> np.ndarray:
    """A contour whose part below `clear_px` is replaced: its two outermost sides go on to below the surface."""
    if surface is None:
        return ring
    level = replace(surface, look_down=0.0)
    local = level.to_local(ring[::-1])
    is_low = local[:, 1] < clear_px + grain_px / 2
    if is_low.all() or not is_low.any():
        return ring[: len(ring) * (not is_low.any())]
    rises, falls = np.flatnonzero(~is_low & np.roll(is_low, 1)), np.flatnonzero(~is_low & np.roll(is_low, -1))
    left, right = rises[local[rises, 0].argmin()], falls[local[falls, 0].argmax()]
    chain = np.roll(local, -left, axis=0)[: (right - left) % len(local) + 1]
    return level.to_picture(_carried_down(chain, grain_px)[::-1]) if len(chain) > 2 else ring[:0]


def _carried_down(chain: np.ndarray, grain_px: float) -> np.ndarray:
    """A chain from left to right, with both ends carried on along their slopes."""
    even, depth = resampled(chain, grain_px), 2 * grain_px + 1
    ends = []
    for side in (even, even[::-1]):
        run, rise = side[min(3, len(side) // 2)] - side[0]
        # The end of a thin sheet is blunt, however flat the blur makes it look.
        run *= side[:12, 1].max() - side[0, 1] > 5 * grain_px
        slope = math.tan(min(max(math.atan2(abs(rise), run), _FLATTEST), math.pi - _FLATTEST))
        ends.append(side[0, 0] - (side[0, 1] + depth) / slope)
    middle = (chain[0, 0] + chain[-1, 0]) / 2
    return np.concatenate(([(min(ends[0], middle), -depth)], chain, [(max(ends[1], middle), -depth)]))


def point_within(outline: np.ndarray) -> Point:
    """The point that lies deepest."""
    body = polygon(outline)
    x, y = outline[0].tolist() if body.is_empty else shapely.maximum_inscribed_circle(body, 0.5).coords[0]
    return round(x, 1), round(y, 1)
