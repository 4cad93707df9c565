"""Where an outline meets the surface. The last pixels are lost in the blur, so a circle is carried down to it."""

import math
from dataclasses import dataclass

import numpy as np

from processing.scene import Optics

_FEWEST_POINTS = 5
_LONGEST_ARC = 0.45  # of the drop's diameter; further on, the outline says little about the foot
_WINDOWS = np.linspace(0, 1, 10)
_MISFIT_GROWTH = 3.0  # how much larger a wrong shape's error is beyond the arc's end than within it
# A thinner wedge of air cannot be seen into, and a circle that grazes the surface meets it almost anywhere.
_FLATTEST = math.radians(12)
_MOST_LEVER = 1 / math.tan(_FLATTEST)


@dataclass(frozen=True)
class Circle:
    """a (x^2 + y^2) + b x + c y + d = 0, scaled so that the left side is about the distance. a = 0 is a line."""

    a: float
    b: float
    c: float
    d: float
    misfit: float

    def distance(self, x: float, y: float) -> float:
        return self.a * (x * x + y * y) + self.b * x + self.c * y + self.d

    def gradient(self, x: float, y: float) -> tuple[float, float]:
        return 2 * self.a * x + self.b, 2 * self.a * y + self.c


@dataclass(frozen=True)
class Foot:
    along: float
    angle: float  # radians, through the liquid
    along_u: float
    arc: np.ndarray  # points from the surface up to where the outline was seen


def fit_circles(points: np.ndarray, counts: np.ndarray) -> list[Circle]:
    """Taubin's fit to the first `counts[i]` of `points`, for each i. It holds for short and straight arcs too."""
    x, y = points[: counts[-1]].T
    weights = (np.arange(len(x)) < counts[:, np.newaxis]) / counts[:, np.newaxis]
    mean_x, mean_y = weights @ x, weights @ y
    terms = np.empty((len(counts), 3, len(x)))
    terms[:, 1], terms[:, 2] = x - mean_x[:, np.newaxis], y - mean_y[:, np.newaxis]
    squares = terms[:, 1] ** 2 + terms[:, 2] ** 2
    mean_square = (squares * weights).sum(axis=1) + 1e-12
    norm = 2 * np.sqrt(mean_square)
    terms[:, 0] = (squares - mean_square[:, np.newaxis]) / norm[:, np.newaxis]
    values, vectors = np.linalg.eigh((terms * weights[:, np.newaxis]) @ terms.transpose(0, 2, 1))
    table = np.column_stack((vectors[:, 0, 0] / norm, vectors[:, 1:, 0], mean_x, mean_y, mean_square, values[:, 0]))
    return [
        Circle(
            a, b - 2 * a * mx, c - 2 * a * my, a * (mx * mx + my * my - square) - b * mx - c * my, math.sqrt(abs(value))
        )
        for a, b, c, mx, my, square, value in table.tolist()
    ]


def find_foot(side: np.ndarray, dark_to: float, scatter: float, optics: Optics) -> Foot:
    """The right foot of an outline, given as (along, up) points that climb from near the surface.

    `dark_to` is how far the liquid seems to reach at the surface itself, where blur closes a thin wedge of air.
    """
    start, height = side[0].tolist()
    most = min(len(side), max(2 * _FEWEST_POINTS, round(_LONGEST_ARC * optics.drop_px)))
    if most < _FEWEST_POINTS:
        return _straight_down(start, height)
    counts = (_FEWEST_POINTS * (most / _FEWEST_POINTS) ** _WINDOWS + 0.5).astype(int)
    circles = fit_circles(side[:most] - (start, 0), counts)
    step_x, step_y = onward = (side[_FEWEST_POINTS - 1] - side[0]).tolist()
    beyond = height * min(math.hypot(step_x, step_y) / max(step_y, 1e-9), _MOST_LEVER)
    foremost = side[:2].mean(axis=0) - (start, 0)
    errors = [
        _error(circle, count, beyond, scatter, foremost.tolist())
        for circle, count in zip(circles, counts.tolist(), strict=True)
    ]
    best = errors.index(min(errors))
    feet = [_meet_surface(circle, height, onward) for circle in circles[max(0, best - 1) : best + 1]]
    along, angle = feet[-1]
    reach = _MOST_LEVER * height + 1
    if not abs(along) <= reach:
        return _straight_down(start, height)
    pushed = max(0.0, dark_to - _MOST_LEVER * closed_gap_px(optics) - start - along)
    lever = min(_MOST_LEVER, 1 / max(abs(math.tan(angle)), 1e-9))
    choice = min(abs(feet[0][0] - along), reach)
    along_u = math.hypot(errors[best] * math.hypot(1, lever) / 2, choice / 2, optics.surface_u_px * lever, pushed)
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
    (circle,) = fit_circles(np.concatenate((chain[:count], chain[-count:])) - (middle, 0), np.array([2 * count]))
    if abs(circle.a) < 1e-4 or circle.misfit > 2 * scatter + 0.1:
        return None
    x, y = -circle.b / (2 * circle.a), -circle.c / (2 * circle.a)
    radius = math.sqrt(max(x * x + y * y - circle.d / circle.a, 0))
    if y - radius <= closed_gap_px(optics) - optics.hidden_px or y < chain[0, 1]:
        return None
    along = np.linspace(right, left, max(3, round(right - left)))[1:-1]
    return np.column_stack((along, y - np.sqrt((radius**2 - (along - middle - x) ** 2).clip(0, None))))
