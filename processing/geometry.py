"""Lines, boxes and polygons in the picture."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

Point = tuple[float, float]
Segment = tuple[float, float, float, float]  # x1, y1, x2, y2
DRAWN_U_PX = 0.5  # how well a person places a point or a line


def as_complex(points: np.ndarray) -> np.ndarray:
    """(..., 2) points as x + iy, on which NumPy is much faster than on pairs."""
    return np.ascontiguousarray(points).view(np.complex64 if points.dtype == np.float32 else np.complex128)[..., 0]


def as_points(places: np.ndarray) -> np.ndarray:
    return places[..., np.newaxis].view(places.real.dtype)


@dataclass(frozen=True)
class Surface:
    """The line on which the drop lands: through (x, y), and lower on the right if `tilt` (radians) is positive.

    Its own coordinates are (along, up): the distance along it from (x, y), and the true height above it, which a
    camera that looks down by `look_down` (radians) shows shortened.

    >>> Surface(10, 50, 0).to_local([[13, 46]]).tolist()
    [[3.0, 4.0]]
    """

    x: float
    y: float
    tilt: float
    look_down: float = 0.0

    @classmethod
    def through(cls, x1: float, y1: float, x2: float, y2: float) -> Self:
        return cls((x1 + x2) / 2, (y1 + y2) / 2, math.atan((y2 - y1) / (x2 - x1)))

    @property
    def slope(self) -> float:
        return math.tan(self.tilt)

    def y_at(self, x: float) -> float:
        return self.y + self.slope * (x - self.x)

    def between(self, left: float, right: float) -> Segment:
        return left, self.y_at(left), right, self.y_at(right)

    def moved(self, dx: float, dy: float) -> "Surface":
        return replace(self, x=self.x + dx, y=self.y + dy)

    def lifted(self, up: float, turn: float = 0.0) -> "Surface":
        return Surface(*self.point_at(0, up), self.tilt + turn, self.look_down)

    def to_local(self, points: ArrayLike) -> np.ndarray:
        places = as_complex(np.asarray(points, dtype=float))
        local = (places - complex(self.x, self.y)).conj() * cmath.rect(1, self.tilt)
        return as_points(local.real + 1j / math.cos(self.look_down) * local.imag if self.look_down else local)

    def to_picture(self, local: ArrayLike) -> np.ndarray:
        places = as_complex(np.asarray(local, dtype=float))
        places = places.real + 1j * math.cos(self.look_down) * places.imag if self.look_down else places
        return as_points(places.conj() * cmath.rect(1, self.tilt) + complex(self.x, self.y))

    def point_at(self, along: float, up: float) -> Point:
        """`to_picture` for one point."""
        place = complex(along, -up * math.cos(self.look_down)) * cmath.rect(1, self.tilt)
        return self.x + place.real, self.y + place.imag


class Box(NamedTuple):
    """Whole pixels, from `left` and `top` up to but not including `right` and `bottom`."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def sized(cls, x: int, y: int, width: int, height: int) -> "Box":
        return cls(x, y, x + width, y + height)

    @classmethod
    def whole(cls, picture: np.ndarray) -> "Box":
        return cls(0, 0, picture.shape[1], picture.shape[0])

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def grown(self, margin: int) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def moved(self, dx: int, dy: int) -> "Box":
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def within(self, other: "Box") -> "Box":
        left, top, right, bottom = self
        left, top = max(left, other[0]), max(top, other[1])
        return Box(left, top, max(left, min(right, other[2])), max(top, min(bottom, other[3])))

    def holds(self, other: "Box") -> bool:
        return self.joined(other) == self

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def joined(self, other: "Box") -> "Box":
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))


def merged(boxes: Iterable[Box]) -> list[Box]:
    """Boxes that cover these and do not meet.

    >>> merged([Box(0, 0, 2, 2), Box(7, 7, 8, 8), Box(1, 1, 3, 3)])
    [Box(left=7, top=7, right=8, bottom=8), Box(left=0, top=0, right=3, bottom=3)]
    """
    apart: list[Box] = []
    for box in boxes:
        while met := next((other for other in apart if other.meets(box)), None):
            apart.remove(met)
            box = box.joined(met)
        apart.append(box)
    return apart


def arc_lengths(points: np.ndarray) -> np.ndarray:
    """The distance along a chain of (n, 2) points from its first point to each."""
    steps = points[1:] - points[:-1]
    return np.concatenate(([0.0], np.hypot(steps[:, 0], steps[:, 1]).cumsum()))


def resampled(points: np.ndarray, spacing: float) -> np.ndarray:
    """The same chain with evenly spaced points, no further apart than `spacing`."""
    along = arc_lengths(points)
    even = np.linspace(0, along[-1], max(2, math.ceil(along[-1] / spacing) + 1))
    return np.column_stack((np.interp(even, along, points[:, 0]), np.interp(even, along, points[:, 1])))


def mirrored(points: np.ndarray) -> np.ndarray:
    """With x turned into -x."""
    return as_points(-as_complex(points).conj())


def closed(points: np.ndarray) -> np.ndarray:
    return np.concatenate((points, points[:1]))


def revolved(polygon: np.ndarray) -> tuple[float, Point]:
    """Volume and centre of mass of the body whose side view is `polygon`, turned about its vertical axis.

    Each half is turned half way round, which also serves a lopsided outline.

    >>> volume, centre = revolved(np.array([[-1.0, 0], [1, 0], [1, 3], [-1, 3]]))
    >>> round(volume / math.pi, 6), round(centre[1], 6)
    (3.0, 1.5)
    """
    ring = closed(polygon)
    x, y = ring[:, 0], ring[:, 1]
    rise = y[1:] - y[:-1]
    x0, x1 = x[:-1], x[1:]
    area = (x0 + x1) @ rise / 2
    if abs(area) < 1e-9:
        return 0.0, (float(x.mean()), float(y.mean()))
    axis = (x0 * x0 + x0 * x1 + x1 * x1) @ rise / (6 * area)
    middle = (x0 + x1) / 2 - axis
    slices = (middle * np.abs(middle) + np.sign(middle) * (x1 - x0) ** 2 / 12) * rise
    total = slices.sum()
    height = slices @ (y[:-1] + y[1:]) / (2 * total) if total else y.mean()
    return float(abs(total) * math.pi / 2), (float(axis), float(height))
