"""Where an outline meets the surface. The last pixels are lost in the blur, so a circle is carried down to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from processing.circles import Circle, fit_circles
from processing.scene import Optics

_FEWEST_POINTS = 5
_LONGEST_ARC = 0.45  # of the drop's diameter; further on, the outline says little about the foot
_WINDOWS = np.linspace(0, 1, 8)
_MISFIT_GROWTH = 3.0  # how much larger a wrong shape's error is beyond the arc's end than within it
# A thinner wedge of air cannot be seen into, and a circle that grazes the surface meets it almost anywhere.
_FLATTEST = math.radians(12)
_UNSEEN_BEND = 0.2  # of the stretch by which a flat arc is carried on: there a rim may bend unseen
_MOST_LEVER = 1 / math.tan(_FLATTEST)


@dataclass(frozen=True)
class Foot:
    along: float
    angle: float  # radians, through the liquid
    along_u: float
    arc: np.ndarray  # points from the surface up to where the outline was seen


def find_feet(sides: Sequence[np.ndarray], dark_to: Sequence[float], scatter: float, optics: Optics) -> list[Foot]:
    """Right feet, each from (along, up) points that climb from near the surface. A left one is mirrored first.

    `dark_to` is how far the liquid seems to reach at the surface itself, where blur closes a thin wedge of air.
    """
    most = min(*map(len, sides), max(2 * _FEWEST_POINTS, round(_LONGEST_ARC * optics.drop_px)))
    if most < _FEWEST_POINTS:
        return [_straight_down(*side[0].tolist()) for side in sides]
    counts, weights = _windows(most)
    chains = np.array([side[:most] for side in sides])
    chains[..., 0] -= chains[:, :1, 0].copy()
    circles = fit_circles(chains, weights)
    return [
        _foot(side, counts, circles[number * len(counts) : (number + 1) * len(counts)], dark, scatter, optics)
        for number, (side, dark) in enumerate(zip(sides, dark_to, strict=True))
    ]


@lru_cache(maxsize=512)
def _windows(most: int) -> tuple[list[int], np.ndarray]:
    """The lengths of the arcs that are tried, and a column of weights for each."""
    counts = np.unique((_FEWEST_POINTS * (most / _FEWEST_POINTS) ** _WINDOWS + 0.5).astype(int))
    return counts.tolist(), (np.arange(most)[:, np.newaxis] < counts) / counts


def _foot(
    side: np.ndarray, counts: list[int], circles: list[Circle], dark_to: float, scatter: float, optics: Optics
) -> Foot:
    (start, height), second, *_, last = side[:_FEWEST_POINTS].tolist()
    step_x, step_y = onward = [last[0] - start, last[1] - height]
    beyond = height * min(math.hypot(step_x, step_y) / max(step_y, 1e-9), _MOST_LEVER)
    foremost = [(second[0] - start) / 2, (second[1] + height) / 2]
    errors = [_error(circle, count, beyond, scatter, foremost) for circle, count in zip(circles, counts, strict=True)]
    best = errors.index(min(errors))
    feet = [_meet_surface(circle, height, onward) for circle in circles[max(0, best - 1) : best + 1]]
    along, angle = feet[-1]
    reach = _MOST_LEVER * height + 1
    if not abs(along) <= reach:
        return _straight_down(start, height)
    pushed = max(0.0, dark_to - _MOST_LEVER * closed_gap_px(optics) - start - along)
    lever = min(_MOST_LEVER, 1 / max(abs(math.tan(angle)), 1e-9))
    choice = min(abs(feet[0][0] - along), reach)
    unseen = _UNSEEN_BEND * height * max(lever - 1, 0)
    along_u = math.hypot(
        errors[best] * math.hypot(1, lever) / 2, choice / 2, optics.surface_u_px * lever, pushed, unseen
    )
    along += start + pushed
    return Foot(along, angle, along_u, _arc(along, angle, side[0]))


def closed_gap_px(optics: Optics) -> float:
    """A gap under the drop that is lower than this looks like contact."""
    return 0.7 * optics.blur_px + optics.hidden_px


def _error(circle: Circle, count: int, beyond: float, scatter: float, end: list[float]) -> float:
    """The likely miss of an arc carried `beyond` its end: a short one follows noise, a long one the wrong shape."""
    x = 1 + 2 * beyond / count
    leverage = 1 + 3 * x * x + 1.25 * (3 * x * x - 1) ** 2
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
        return height / math.tan(max(angle, _FLATTEST)), angle
    root = math.sqrt(max(b * b - 4 * a * d, 0))
    angle = math.atan2(root, c)
    if root > math.sin(_FLATTEST):
        return (-2 * d / (b + root) if abs(b + root) > 1e-9 else math.inf), angle
    # Leave the circle where it gets too flat, and go on straight.
    inward = math.copysign(_MOST_LEVER, c)
    if sign * normal_x <= math.sin(_FLATTEST) or abs(a) < 1e-9:
        return inward * height, angle
    x, y = (math.sin(_FLATTEST) - b) / (2 * a), (math.copysign(math.cos(_FLATTEST), c) - c) / (2 * a)
    return x + inward * y, angle


def _straight_down(along: float, height: float) -> Foot:
    return Foot(along, math.nan, 1 + height, np.array([[along, 0.0]]))


def _arc(along: float, angle: float, end: np.ndarray) -> np.ndarray:
    """Three points of a parabola that leaves the surface at `angle` and ends at `end`."""
    x, y = end.tolist()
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
    if right - left > 1.3 * math.sqrt(8 * optics.drop_px * optics.clear_px):
        return None
    count = min(len(chain) // 2, max(4, round(0.1 * optics.drop_px)))
    middle = (left + right) / 2
    ends = np.concatenate((chain[:count], chain[-count:])) - (middle, 0)
    (circle,) = fit_circles(ends[np.newaxis], np.full((2 * count, 1), 0.5 / count))
    if abs(circle.a) < 1e-4 or circle.misfit > 2 * scatter + 0.1:
        return None
    x, y = -circle.b / (2 * circle.a), -circle.c / (2 * circle.a)
    radius = math.sqrt(max(x * x + y * y - circle.d / circle.a, 0))
    if y - radius <= closed_gap_px(optics) - optics.hidden_px or y < chain[0, 1]:
        return None
    along = np.linspace(right, left, max(3, round(right - left)))[1:-1]
    return np.column_stack((along, y - np.sqrt((radius**2 - (along - middle - x) ** 2).clip(0, None))))
