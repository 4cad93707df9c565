"""Where an outline meets the surface. The last pixels are lost in the blur, so a circle is carried down to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from processing import tuning
from processing.circles import Circle, fit_circles
from processing.optics import Optics

_FEWEST_POINTS = 5
_WINDOWS = np.linspace(0, 1, 8)
_MISFIT_GROWTH = 3  # how much larger a wrong shape's error is beyond the arc's end than within it
_CROSSING_ARC = 3  # grains
_MOST_LEVER = 1 / math.tan(tuning.FLATTEST)


@dataclass(frozen=True)
class ContactPoint:
    along: float
    angle: float  # radians, through the liquid
    along_u: float
    angle_u: float


def find_contact_points(
    sides: Sequence[np.ndarray], dark_to: Sequence[float], scatter: float, optics: Optics
) -> list[ContactPoint]:
    """Right contact points, each from (along, up) points that climb from the surface. A left one is mirrored first.

    `dark_to` is how far the liquid seems to reach at the surface itself, where blur closes a thin wedge of air.
    """
    most = min(*map(len, sides), max(2 * _FEWEST_POINTS, round(tuning.LONGEST_ARC * optics.drop_px)))
    if most < _FEWEST_POINTS:
        return [_straight_down(*side[0].tolist()) for side in sides]
    counts, weights = _windows(most)
    chains = np.array([side[:most] for side in sides])
    chains[..., 0] -= chains[:, :1, 0].copy()
    circles = fit_circles(chains, weights)
    return [
        _contact_point(side, counts, circles[number * len(counts) : (number + 1) * len(counts)], dark, scatter, optics)
        for number, (side, dark) in enumerate(zip(sides, dark_to, strict=True))
    ]


@lru_cache(maxsize=512)
def _windows(most: int) -> tuple[list[int], np.ndarray]:
    """The lengths of the arcs that are tried, and a column of weights for each."""
    counts = np.unique((_FEWEST_POINTS * (most / _FEWEST_POINTS) ** _WINDOWS + 0.5).astype(int))
    return counts.tolist(), (np.arange(most)[:, np.newaxis] < counts) / counts


def _contact_point(
    side: np.ndarray, counts: list[int], circles: list[Circle], dark_to: float, scatter: float, optics: Optics
) -> ContactPoint:
    (start, height), second, *_, last = side[:_FEWEST_POINTS].tolist()
    step_x, step_y = onward = [last[0] - start, last[1] - height]
    beyond = height * min(math.hypot(step_x, step_y) / max(step_y, tuning.TINY), _MOST_LEVER)
    foremost = [(second[0] - start) / 2, (second[1] + height) / 2]
    errors = [_error(circle, count, beyond, scatter, foremost) for circle, count in zip(circles, counts, strict=True)]
    best = errors.index(min(errors))
    contacts = [_meet_surface(circle, height, onward) for circle in circles[max(0, best - 1) : best + 1]]
    # The mean with the next shorter arc evens out the choice between them.
    along, angle = ((short + long) / 2 for short, long in zip(contacts[0], contacts[-1], strict=True))
    along, angle = (along, angle) if math.isfinite(along) else contacts[-1]
    reach = _MOST_LEVER * height + 1
    if not abs(along) <= reach:
        return _straight_down(start, height)
    pushed = max(0.0, dark_to - _MOST_LEVER * closed_gap_px(optics) - start - along)
    lever = min(_MOST_LEVER, 1 / max(abs(math.tan(angle)), tuning.TINY))
    choice = min(abs(contacts[0][0] - along), reach)
    unseen = tuning.UNSEEN_BEND * height * max(lever - 1, 0)
    along_u = math.hypot(
        errors[best] * math.hypot(1, lever) / 2, choice / 2, optics.surface_u_px * lever, pushed, unseen
    )
    along += start + pushed
    angle_u = math.hypot(
        4 * errors[best] / (counts[best] + beyond), (contacts[0][1] - angle) / 2, tuning.CIRCLE_ANGLE_U
    )
    return ContactPoint(along, angle, along_u, angle_u)


def crossing_point(side: np.ndarray, u_px: float, grain_px: float, optics: Optics) -> ContactPoint | None:
    """Where the candidate outline itself goes through the surface. `side` climbs from below it, on the right."""
    rises = np.flatnonzero((side[:-1, 1] <= 0) & (side[1:, 1] > 0))
    if not len(rises):
        return None
    at = int(rises[side[rises, 0].argmax()])
    (x0, y0), (x1, y1) = side[at : at + 2].tolist()
    along = x0 - y0 * (x1 - x0) / (y1 - y0)
    near = side[max(0, at - round(0.5 * grain_px)) : at + round(_CROSSING_ARC * grain_px) + 2]
    run, rise = (near[len(near) // 2 :].mean(axis=0) - near[: len(near) // 2].mean(axis=0)).tolist()
    angle = math.atan2(max(rise, 0.0), -run)
    # Blur rounds off the tip of a wedge, so the slope further up counts if it is the flatter one.
    run, rise = (side[min(at + len(near) * 2, len(side) - 1)] - side[at]).tolist()
    further = math.atan2(max(rise, 0.0), -run)
    lever = 1 / max(min(abs(math.tan(angle)), abs(math.tan(further))), 1 / _MOST_LEVER)
    along_u = math.hypot(u_px, lever * math.hypot(u_px, optics.surface_u_px))
    return ContactPoint(
        along,
        angle,
        along_u,
        math.hypot(tuning.CROSSING_ANGLE_U, tuning.UNSEEN_BEND * u_px / grain_px, (further - angle) / 2),
    )


def combined(carried: ContactPoint, crossing: ContactPoint, measured: float, optics: Optics) -> ContactPoint:
    """The circle overshoots a sharp contact point and the candidate rounds it off, so each counts by its certainty.

    `measured` is how far clean edges, not the candidate, have placed the points under the circle.
    """
    angle_u = math.hypot(carried.angle_u, (1 - measured) * tuning.CROSSING_ANGLE_U)
    share = 1 / (1 + (angle_u / crossing.angle_u) ** 4 + (carried.along_u / (6 * crossing.along_u)) ** 2)
    # Under an overhang even a perfect arc is carried a little too far, as the wedge's other wall dims its edge.
    overhang = min(1.0, max(0.0, -2 * math.cos(crossing.angle) - 0.5))
    along, along_u = _mixed(
        carried.along,
        carried.along_u,
        crossing.along,
        crossing.along_u,
        share * (1 - tuning.OVERSHOOT * overhang * share * measured),
    )
    # Under a tilted camera the lowest edges belong to other heights than they seem to, which bends the circle.
    share = min(share, 0.5) if optics.surface.look_down > tuning.LEVEL else share
    angle, angle_u = _mixed(carried.angle, angle_u, crossing.angle, crossing.angle_u, share)
    return ContactPoint(along, angle, along_u, angle_u)


def _mixed(one: float, one_u: float, other: float, other_u: float, share: float) -> tuple[float, float]:
    """Two readings that differ make the value less certain than either says."""
    if not (share and math.isfinite(one)):
        return other, other_u
    variance = share * one_u**2 + (1 - share) * other_u**2 + share * (1 - share) * (one - other) ** 2
    return other + share * (one - other), math.sqrt(variance)


def closed_gap_px(optics: Optics) -> float:
    """A gap under the drop that is lower than this looks like contact."""
    return tuning.CLOSED_GAP * optics.blur_px + optics.hidden_px


def _error(circle: Circle, count: int, beyond: float, scatter: float, end: list[float]) -> float:
    """The likely miss of an arc carried `beyond` its end: a short one follows noise, a long one the wrong shape."""
    x = 1 + 2 * beyond / count
    leverage = 1 + 3 * x * x + 5 * ((3 * x * x - 1) / 2) ** 2
    # Neighbouring points share their noise, so about every second one counts.
    noise = scatter**2 * leverage * 2 / count
    misfit = max(0.0, circle.misfit**2 - scatter**2 * max(0.0, 1 - 6 / count))
    # A long, flat sheet fits well as a whole, though its short rim turns away from the arc.
    end_miss = max(0.0, abs(circle.distance(*end)) - 2 * scatter)
    return math.sqrt(noise + max(misfit * _MISFIT_GROWTH**2, (_MISFIT_GROWTH * end_miss) ** 2) * x**6)


def _meet_surface(circle: Circle, height: float, onward: list[float]) -> tuple[float, float]:
    """Where the circle, followed back from (0, height), meets y = 0; and its angle there."""
    normal_x, normal_y = circle.gradient(0, height)
    # Turn the gradient outward: to the right of the way up the outline.
    sign = 1 if normal_x * onward[1] - normal_y * onward[0] > 0 else -1
    a, b, c, d = sign * circle.a, sign * circle.b, sign * circle.c, sign * circle.d
    if a < 0 < sign * normal_y:
        # A hollow that flares out is the fillet behind a thin rim. The rim does not go on flaring.
        angle = math.atan2(sign * normal_x, sign * normal_y)
        return height / math.tan(max(angle, tuning.FLATTEST)), angle
    root = math.sqrt(max(b * b - 4 * a * d, 0))
    angle = math.atan2(root, c)
    if root > math.sin(tuning.FLATTEST):
        return (-2 * d / (b + root) if abs(b + root) > tuning.TINY else math.inf), angle
    # Leave the circle where it gets too flat, and go on straight.
    inward = math.copysign(_MOST_LEVER, c)
    if sign * normal_x <= math.sin(tuning.FLATTEST) or abs(a) < tuning.TINY:
        return inward * height, angle
    x, y = (math.sin(tuning.FLATTEST) - b) / (2 * a), (math.copysign(math.cos(tuning.FLATTEST), c) - c) / (2 * a)
    return x + inward * y, angle


def _straight_down(along: float, height: float) -> ContactPoint:
    return ContactPoint(along, math.nan, 1 + height, math.inf)


def arc_from(contact: ContactPoint, end: np.ndarray) -> np.ndarray:
    """Three points of a parabola that leaves the surface at the contact point and ends at `end`."""
    (x, y), along, angle = end.tolist(), contact.along, contact.angle if math.isfinite(contact.angle) else math.pi / 2
    lead = math.hypot(x - along, y) / 2
    control_x, control_y = along - lead * math.cos(angle), lead * math.sin(angle)
    return np.array(
        [
            ((1 - t) ** 2 * along + 2 * t * (1 - t) * control_x + t * t * x, 2 * t * (1 - t) * control_y + t * t * y)
            for t in (0, 1 / 3, 2 / 3)
        ]
    )


def underside_in_flight(chain: np.ndarray, scatter: float, optics: Optics) -> np.ndarray | None:
    """If one circle through both ends of `chain` clears the surface, its points from the right end to the left."""
    left, right = chain[0, 0], chain[-1, 0]
    if right - left > math.sqrt(14 * optics.drop_px * optics.clear_px):
        return None
    count = min(len(chain) // 2, max(4, round(tuning.LOCAL * optics.drop_px)))
    middle = (left + right) / 2
    ends = np.concatenate((chain[:count], chain[-count:])) - (middle, 0)
    (circle,) = fit_circles(ends[np.newaxis], np.full((2 * count, 1), 0.5 / count))
    if abs(circle.a) * optics.drop_px < tuning.LOCAL**2 or circle.misfit > 2 * scatter + tuning.EDGE_U_PX:
        return None
    x, y = -circle.b / (2 * circle.a), -circle.c / (2 * circle.a)
    radius = math.sqrt(max(x * x + y * y - circle.d / circle.a, 0))
    if y - radius <= closed_gap_px(optics) - optics.hidden_px or y < chain[0, 1]:
        return None
    along = np.linspace(right, left, max(3, round(right - left)))[1:-1]
    return np.column_stack((along, y - np.sqrt((radius**2 - (along - middle - x) ** 2).clip(0, None))))
