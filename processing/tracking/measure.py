"""The measurements of one outline."""

import math

import cv2
import numpy as np

from processing.edges import ring_filter, smoothing_kernel
from processing.geometry import Box, Point, mirrored, revolved
from processing.scene import Optics
from processing.tracking.contact import closed_gap_px, find_feet, underside_in_flight
from processing.tracking.outline import Outline
from processing.tracking.shape import NO_DOUBT, NO_DROP, NOWHERE, Doubt, Shape

EDGE_U_PX = 0.1  # where an edge lies in its blur is not known better than this
_STORED_WITHIN_PX = 0.04
_MOST_GUESSED = 0.2  # of the outline
_THIN_IN_BLURS = 3.0  # a thinner sheet never gets fully dark, so its edges shrink
_LEAST_ANGLE_IN_BLURS = 5.0  # on a lower rim, the angle would be the blur's
_MOST_U_PX, _MOST_U_SHARE = 3.0, 0.015  # of the contact diameter, in px and in drop diameters


def measure(outline: Outline, optics: Optics, picture: Box) -> Shape:
    """Measure `outline`. What depends on a part beyond the edge of `picture` is left as NaN."""
    surface, scatter = optics.surface, outline.scatter_px
    if len(outline.ring) < 12:
        return NO_DROP
    local = surface.to_local(outline.ring)
    half = min(3 if scatter < 0.1 else 6, len(local) // 4)
    smooth = ring_filter(local, smoothing_kernel(half))
    order = _over_the_top(local, optics.clear_px)
    if order is None:
        return shape_of(smooth[::-1], outline, outline.guessed, optics, picture)
    if len(order) < 4:
        return Shape(doubts=Doubt.THIN_SHEET)

    chain, body, guessed = local.take(order, 0), smooth.take(order, 0), outline.guessed.take(order)
    body[:half], body[-half:] = chain[:half], chain[-half:]
    if (underside := underside_in_flight(chain, scatter, optics)) is not None:
        return shape_of(np.concatenate((body, underside)), outline, guessed, optics, picture)

    side = max(4, len(chain) * 2 // 5)
    dark = local[:, 0][local[:, 1] <= closed_gap_px(optics)]
    sides = mirrored(chain[:side]), chain[::-1][:side]
    dark_to = (-dark.min(), dark.max()) if len(dark) else (-math.inf, -math.inf)
    left, right = find_feet(sides, dark_to, scatter, optics)
    left_along, right_along = -left.along, right.along
    left_arc, right_arc = mirrored(left.arc), right.arc[::-1]
    if left_along > right_along:  # only just touching
        left_along = right_along = (left_along + right_along) / 2
        left_arc = right_arc = np.array([[left_along, 0.0]])
    uncertainty = math.sqrt(left.along_u**2 + right.along_u**2 + (2 * EDGE_U_PX) ** 2)
    rims = _rim_height(chain, optics), _rim_height(chain[::-1], optics)
    near_feet = max(4, round(0.1 * optics.drop_px))
    doubts = NO_DOUBT
    if min(rims) < _THIN_IN_BLURS * optics.blur_px + optics.hidden_px:
        doubts |= Doubt.THIN_SHEET
    unseen_foot = max(np.count_nonzero(guessed[:near_feet]), np.count_nonzero(guessed[-near_feet:])) > near_feet / 2
    if unseen_foot or uncertainty > max(_MOST_U_PX, _MOST_U_SHARE * optics.drop_px):
        doubts |= Doubt.WEAK_EDGE
    angles = [
        math.degrees(foot.angle) if rim >= _LEAST_ANGLE_IN_BLURS * optics.blur_px else math.nan
        for foot, rim in zip((left, right), rims, strict=True)
    ]
    polygon = np.concatenate((left_arc, body, right_arc))
    return shape_of(polygon, outline, guessed, optics, picture, (angles[0], angles[1], uncertainty), doubts)


def _over_the_top(ring: np.ndarray, clear: float) -> np.ndarray | None:
    """Indices of the ring from left to right, between its outermost points near the surface. None if it has none."""
    up = ring[:, 1].copy()
    low = (up <= clear).nonzero()[0]
    if not len(low):
        return None
    top = int(up.argmax())
    along = ring[:, 0].take(low)
    # Anticlockwise from the top, the ring goes down the left side first.
    turn = np.where(low < top, low + (len(ring) - top), low - top)
    slack = 3 * clear
    left = int(turn[along <= along.min() + slack].min())
    right = int(turn[along >= along.max() - slack].max())
    # Indices from the far end are negative.
    order = np.arange(top + left - 1, top + right - len(ring), -1)
    order[order >= len(ring)] -= len(ring)
    seen = (up.take(order) > clear).nonzero()[0]
    return order[seen[0] : seen[-1] + 1] if len(seen) else order[:0]


def _rim_height(side: np.ndarray, optics: Optics) -> float:
    return float(side[: max(8, round(0.12 * optics.drop_px), round(10 * optics.blur_px)), 1].max())


def shape_of(
    polygon: np.ndarray,
    outline: Outline,
    guessed: np.ndarray,
    optics: Optics,
    picture: Box,
    contact: tuple[float, float, float] | None = None,
    doubts: Doubt = NO_DOUBT,
) -> Shape:
    """`contact` holds the two angles and the uncertainty of the diameter, if the polygon stands on the surface."""
    surface, nan = optics.surface, math.nan
    points = surface.to_picture(polygon).astype(np.float32)
    x, y, width, height = cv2.boundingRect(points)
    cut_left, cut_right = x <= picture.left, x + width >= picture.right
    cut_top, cut_bottom = y <= picture.top, y + height >= picture.bottom and contact is None
    cut_side = cut_left or cut_right
    cut = cut_side or cut_top or cut_bottom
    if cut:
        doubts |= Doubt.CUT_BY_EDGE
    elif np.count_nonzero(guessed) > _MOST_GUESSED * len(guessed):
        doubts |= Doubt.WEAK_EDGE

    volume, centre = revolved(polygon)
    apex = _apex(polygon, outline.scatter_px, optics)
    along = polygon[:, 0]
    widest = int(along.argmin()), int(along.argmax())
    # Where the top or bottom is cut off, the widest part may be too.
    hidden_waist = cut and not all(picture.top + 3 < points[index, 1] < picture.bottom - 3 for index in widest)
    left, right, diameter = NOWHERE, NOWHERE, 0.0
    angle_left, angle_right, diameter_u = contact or (nan, nan, nan)
    if contact:
        left, right, diameter = _point(points[0]), _point(points[-1]), float(along[-1] - along[0])
        if left[0] < picture.left + 2:
            left, angle_left, diameter, diameter_u = NOWHERE, nan, nan, nan
        if right[0] > picture.right - 3:
            right, angle_right, diameter, diameter_u = NOWHERE, nan, nan, nan
    if math.isnan(diameter):
        doubts |= Doubt.CUT_BY_EDGE
    return Shape(
        outline=cv2.approxPolyDP(points, max(_STORED_WITHIN_PX, outline.scatter_px), contact is None)[:, 0],
        touching=contact is not None,
        left=left,
        right=right,
        apex=NOWHERE if cut_top else surface.point_at(*apex),
        centre=NOWHERE if cut else surface.point_at(*centre),
        contact_diameter=diameter,
        width=nan if cut_side or hidden_waist else float(along[widest[1]] - along[widest[0]]),
        height=nan if cut_top else apex[1],
        gap=0.0 if contact else nan if cut_bottom else max(0.0, -_apex(-polygon, outline.scatter_px, optics)[1]),
        volume=nan if cut else volume,
        angle_left_deg=angle_left,
        angle_right_deg=angle_right,
        contact_diameter_u=diameter_u,
        edge_u=math.hypot(EDGE_U_PX, outline.scatter_px),
        doubts=doubts,
    )


def _apex(polygon: np.ndarray, scatter: float, optics: Optics) -> Point:
    """The highest point. On a flat top the highest single point is noise, so a longer stretch is averaged."""
    up = polygon[:, 1].astype(np.float32)
    half = min(round(0.1 * optics.drop_px + 40 * scatter), len(up) // 8)
    if half > 3:
        calm = ring_filter(up, smoothing_kernel(half))
        top = int(calm.argmax())
        around = slice(max(0, top - half), top + half + 1)
        # A jet or a ripple is not noise, and the long average would blunt it.
        if np.abs(up[around] - calm[around]).max() < 3 * scatter and up.max() - calm[top] < 3 * scatter:
            up = calm
    highest = float(up.max())
    near = polygon[:, 0][up >= highest - 2 * scatter]
    return float(near[np.abs(near - near.sum() / len(near)).argmin()]), highest


def _point(xy: np.ndarray) -> Point:
    x, y = xy.tolist()
    return x, y
