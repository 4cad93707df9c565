"""The measurements of one outline."""

import math
from dataclasses import replace

import cv2
import numpy as np

from processing import tuning
from processing.edges import ring_filter, smoothing_kernel
from processing.geometry import Box, Point, as_complex, mirrored, revolved
from processing.optics import Optics
from processing.outlines.snapping import Outline
from processing.tracking.contact import (
    ContactPoint,
    arc_from,
    closed_gap_px,
    combined,
    crossing_point,
    find_contact_points,
    underside_in_flight,
)
from processing.tracking.shape import NO_DOUBT, NO_DROP, NOWHERE, Doubt, Shape

_THIN_IN_BLURS = 3  # a thinner sheet never gets fully dark, so its edges shrink
_LEAST_ANGLE_IN_BLURS = 5  # on a lower rim, the angle would be the blur's


def measure(outline: Outline, optics: Optics, picture: Box) -> Shape:
    """Measure `outline`. What depends on a part beyond the edge of `picture` is left as NaN."""
    surface, scatter = optics.surface, outline.scatter_px
    if len(outline.ring) < 12:
        return NO_DROP
    local = surface.to_local(outline.ring)
    half = min(3 if scatter < tuning.EDGE_U_PX else 6, len(local) // 4)
    smooth = ring_filter(local, smoothing_kernel(half))
    order = _over_the_top(local, optics.clear_px)
    if order is None:
        return shape_of(smooth[::-1], outline, optics, picture)
    if len(order) < 4:
        return NO_DROP

    chain, body = local.take(order, 0), smooth.take(order, 0)
    body[:half], body[-half:] = chain[:half], chain[-half:]
    if (underside := underside_in_flight(chain, scatter, optics)) is not None:
        return shape_of(np.concatenate((body, underside)), outline, optics, picture)
    if local[:, 1].min() > closed_gap_px(optics):
        return shape_of(smooth[::-1], outline, optics, picture)

    left, right = _contact_points(outline, local, order, optics)
    left_arc, right_arc = mirrored(arc_from(left, mirrored(chain[:1])[0])), arc_from(right, chain[-1])[::-1]
    if -left.along > right.along:  # only just touching
        left_arc = right_arc = np.array([[(right.along - left.along) / 2, 0.0]])
    polygon = np.concatenate((left_arc, body, right_arc))
    rims = _rim_height(chain, optics), _rim_height(chain[::-1], optics)
    left, right = (
        contact if _shows_angle(contact, side, rim, optics) else replace(contact, angle=math.nan)
        for contact, side, rim in zip((left, right), (mirrored(body), body[::-1]), rims, strict=True)
    )
    doubts = Doubt.THIN_SHEET if min(rims) < _THIN_IN_BLURS * optics.blur_px + optics.hidden_px else NO_DOUBT
    near_ends = max(4, round(tuning.LOCAL * optics.drop_px))
    for end in (order[:near_ends], order[-near_ends:]):
        doubts |= Doubt.WEAK_EDGE if outline.unsupported[end].mean() > 1 - tuning.MOST_UNSUPPORTED else NO_DOUBT
        doubts |= Doubt.UNSURE_OUTLINE if _is_unsure(float(np.median(outline.u_px[end])), optics) else NO_DOUBT
    is_uneven = abs(left.angle - right.angle) > tuning.MOST_UNEVEN
    if is_uneven and _is_symmetric(polygon):
        doubts |= Doubt.UNEVEN_ANGLES
    return shape_of(polygon, outline, optics, picture, (left, right), doubts)


def _contact_points(
    outline: Outline, local: np.ndarray, order: np.ndarray, optics: Optics
) -> tuple[ContactPoint, ContactPoint]:
    """Both as right contact points. `order` is the ring where it is clear of the surface, from left to right."""
    count, grain = max(4, len(order) * 2 // 5), outline.grain_px
    below = (len(local) - len(order)) // 2
    # The ring runs down the left side and up the right one.
    ways = order[0] - np.arange(-below, count), order[-1] + np.arange(-below, count)
    sides = mirrored(local.take(ways[0], 0, mode="wrap")), local.take(ways[1], 0, mode="wrap")
    dark_to = [side[np.abs(side[:, 1]) <= closed_gap_px(optics), 0].max(initial=-math.inf) for side in sides]
    # The plate disturbs the lowest edges, so the circle starts above them if clean ones follow.
    starts = [
        below + int(outline.clean.take(way[below:], mode="wrap")[: round(3 * optics.blur_px) + 1].argmax())
        for way in ways
    ]
    carried = find_contact_points(
        [side[min(start, len(side) - 4) :] for side, start in zip(sides, starts, strict=True)],
        dark_to,
        outline.scatter_px,
        optics,
    )
    contacts = []
    for contact, side, way in zip(carried, sides, ways, strict=True):
        lowest = way[max(0, below - round(2 * grain)) : below + 1] % len(local)
        clear = way[below + 1 : below + round(8 * max(grain, 1))] % len(local)
        measured = float(outline.measured[clear].mean())
        u = math.hypot(float(outline.u_px[lowest].mean()), tuning.NETWORK_U * grain)
        crossing = crossing_point(side, u, grain, optics)
        contact = combined(contact, crossing, measured, optics) if crossing else contact
        guessed = grain * (1 - measured) / 2 / max(math.sin(tuning.MOST_UNEVEN), math.sin(contact.angle))
        contacts.append(
            replace(
                contact,
                along_u=math.hypot(contact.along_u, guessed),
                angle_u=math.hypot(contact.angle_u, tuning.ANGLE_U),
            )
        )
    return contacts[0], contacts[1]


def _shows_angle(contact: ContactPoint, side: np.ndarray, rim: float, optics: Optics) -> bool:
    """Not if the rim is lost in the blur: on a thin sheet, or under the overhang of a drop that has just landed."""
    least = _LEAST_ANGLE_IN_BLURS * optics.blur_px
    low, arm = side[: int((side[:, 1] > least + 2 * optics.blur_px).argmax()) + 1], max(2, round(3 * optics.blur_px))
    run, rise = (low[arm:] - low[:-arm]).T
    return rim >= least and not np.arctan2(rise, -run).max(initial=0) > contact.angle + tuning.MOST_UNEVEN


def _is_unsure(u_px: float, optics: Optics) -> bool:
    return u_px > max(tuning.MOST_U_PX, tuning.MOST_U * optics.drop_px)


def _is_symmetric(polygon: np.ndarray) -> bool:
    """Whether the drop's upper half stands over its bulk. The contact points, which are in question, hardly count."""
    lean = revolved(polygon[polygon[:, 1] >= polygon[:, 1].max() / 2])[1][0] - revolved(polygon)[1][0]
    return abs(lean) < tuning.SYMMETRIC_WITHIN * np.ptp(polygon[:, 0])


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
    return float(side[: max(8, round(tuning.LOCAL * optics.drop_px), round(10 * optics.blur_px)), 1].max())


def shape_of(
    polygon: np.ndarray,
    outline: Outline,
    optics: Optics,
    picture: Box,
    contacts: tuple[ContactPoint, ContactPoint] | None = None,
    doubts: Doubt = NO_DOUBT,
) -> Shape:
    """`contacts` are the left and the right one, if the polygon stands on the surface."""
    surface, nan = optics.surface, math.nan
    points = surface.to_picture(polygon).astype(np.float32)
    x, y, width, height = cv2.boundingRect(points)
    cut_left, cut_right = x <= picture.left, x + width >= picture.right
    cut_top, cut_bottom = y <= picture.top, y + height >= picture.bottom and contacts is None
    cut_side = cut_left or cut_right
    cut = cut_side or cut_top or cut_bottom
    if cut:
        doubts |= Doubt.CUT_BY_EDGE
    above = surface.to_local(outline.ring)[:, 1] > optics.clear_px
    if np.count_nonzero(outline.unsupported) > tuning.MOST_UNSUPPORTED * np.count_nonzero(above):
        doubts |= Doubt.WEAK_EDGE

    volume, centre = revolved(polygon)
    apex = _apex(polygon, outline.scatter_px, optics)
    along = polygon[:, 0]
    widest = _widest(polygon, optics) if contacts else (int(along.argmin()), int(along.argmax()))
    cut_side = cut_side and not all(picture.left + 1 < points[index, 0] < picture.right - 2 for index in widest)
    # Where the top or bottom is cut off, the widest part may be too.
    hidden_waist = cut and not all(picture.top + 3 < points[index, 1] < picture.bottom - 3 for index in widest)
    left, right, diameter, diameter_u = NOWHERE, NOWHERE, 0.0, nan
    angles = [(nan, nan), (nan, nan)]
    if contacts:
        left, right, diameter = _point(points[0]), _point(points[-1]), float(along[-1] - along[0])
        diameter_u = math.hypot(contacts[0].along_u + contacts[1].along_u, 2 * tuning.EDGE_U_PX)
        # An angle outside these bounds is a fit that has failed.
        angles = [
            (math.degrees(contact.angle), math.degrees(contact.angle_u)) if 0 < contact.angle <= math.pi else (nan, nan)
            for contact in contacts
        ]
        if left[0] < picture.left + 2:
            left, angles[0], diameter, diameter_u = NOWHERE, (nan, nan), nan, nan
        if right[0] > picture.right - 3:
            right, angles[1], diameter, diameter_u = NOWHERE, (nan, nan), nan, nan
    # The height rests on the apex, and the width on the two sides.
    ring = as_complex(outline.ring)
    extremes = (surface.point_at(*apex), *points[list(widest)].tolist())
    nearest = [np.abs(ring - complex(*point)).argmin() for point in extremes]
    top_u, *side_u = outline.u_px[nearest].tolist()
    guessed = outline.grain_px * (not outline.clean[nearest[0]])
    # Seen from above, the far side of a flat top shows higher by its radius times the sine of the camera's angle.
    flat = np.ptp(along) / 2 * np.clip(2 - 8 * apex[1] / np.ptp(along), 0, 1)
    slant = math.hypot(tuning.RIM_RADIUS_U * math.sin(surface.look_down), optics.look_down_u / 2)
    raised = max(min(flat * slant, apex[1] / 5), outline.has_guessed_top * flat * math.sin(surface.look_down) / 2)
    top_u, raised = (0.0, 0.0) if cut_top else (top_u, raised)
    if _is_unsure(max(top_u, *side_u), optics):
        doubts |= Doubt.UNSURE_OUTLINE
    if diameter_u > tuning.MOST_CONTACT_U * optics.drop_px:
        doubts |= Doubt.UNSURE_OUTLINE
    if math.isnan(diameter):
        doubts |= Doubt.CUT_BY_EDGE
    return Shape(
        outline=cv2.approxPolyDP(points, max(tuning.BEST_STEP_PX, outline.scatter_px), contacts is None)[:, 0],
        touching=contacts is not None,
        left=left,
        right=right,
        apex=NOWHERE if cut_top else surface.point_at(*apex),
        centre=NOWHERE if cut else surface.point_at(*centre),
        contact_diameter=diameter,
        width=nan if cut_side or hidden_waist else float(along[widest[1]] - along[widest[0]]),
        height=nan if cut_top or optics.surface_source == "none" else apex[1],
        gap=0.0 if contacts else nan if cut_bottom else max(0.0, -_apex(-polygon, outline.scatter_px, optics)[1]),
        volume=nan if cut else volume,
        angle_left_deg=angles[0][0],
        angle_right_deg=angles[1][0],
        angle_left_u_deg=angles[0][1],
        angle_right_u_deg=angles[1][1],
        contact_diameter_u=diameter_u,
        edge_u=math.hypot(tuning.EDGE_U_PX, outline.scatter_px, *np.divide(side_u, 2**0.5)),
        apex_u=math.hypot(top_u, raised, guessed),
        doubts=doubts,
    )


def _widest(chain: np.ndarray, optics: Optics) -> tuple[int, int]:
    """The two outermost points. A crown's are on its rim: below its waist it flares out into the pool."""
    along, middle = chain[:, 0], len(chain) // 2
    sides = along[: middle + 1], -along[middle:][::-1]
    overhangs = [side - np.minimum.accumulate(side[::-1])[::-1] for side in sides]
    left, right = int(overhangs[0].argmax()), len(chain) - int(overhangs[1].argmax())
    is_waisted = min(each.max() for each in overhangs) > tuning.LOCAL * optics.drop_px
    if not (is_waisted and np.ptp(along[left:right]) > max(2 * chain[:, 1].max(), tuning.CROWN * np.ptp(along))):
        left, right = 0, len(chain)
    return left + int(along[left:right].argmin()), left + int(along[left:right].argmax())


def _apex(polygon: np.ndarray, scatter: float, optics: Optics) -> Point:
    """The highest point. On a flat top the highest single point is noise, so a longer stretch is averaged."""
    up = polygon[:, 1].astype(np.float32)
    half = min(round(tuning.LOCAL * optics.drop_px + 40 * scatter), len(up) // 8)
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
