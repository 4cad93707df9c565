"""Random bodies of revolution, as distances in px on a grid of radius and height. Inside is negative.

A body that stands on the plate goes on below it, so that its foot has no corner to be rounded off.
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

BELOW_PX = 8  # rows of the grid that lie under the plate


@dataclass(frozen=True)
class Body:
    distance: np.ndarray  # float32 (heights, radii), one cell a pixel
    needle_px: float = 0.0  # radius of a needle that ends in it
    needle_tip_px: float = 0.0

    @property
    def extent(self) -> tuple[int, int, int]:
        """Greatest radius, least height and greatest height."""
        rows, columns = np.nonzero(self.distance[BELOW_PX:] < 0)
        return (int(columns.max()) + 1, int(rows.min()), int(rows.max()) + 1) if len(rows) else (0, 0, 0)


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _blend(one: np.ndarray, other: np.ndarray, reach: float) -> np.ndarray:
    """The union, with a fillet of this size."""
    share = np.maximum(reach - np.abs(one - other), 0) / reach
    return np.minimum(one, other) - share * share * (reach / 4)


class _Sculptor:
    """Lengths are in drop diameters."""

    def __init__(self, random: np.random.Generator, size_px: float) -> None:
        self.random, self.u, self.size_px = random, random.uniform, size_px
        self.r = (np.arange(round(2.3 * size_px), dtype=np.float32) / size_px)[np.newaxis]
        self.z = (np.arange(-BELOW_PX, round(3.0 * size_px), dtype=np.float32) / size_px)[:, np.newaxis]

    def oval(self, height: float, across: float, up: float, ring: float = 0.0, solid: bool = True) -> np.ndarray:
        x, y = (np.maximum(self.r - ring, 0) if solid else self.r - ring) / across, (self.z - height) / up
        level = np.sqrt(x * x + y * y) + 1e-6
        return level * (level - 1) / (np.sqrt((x / across) ** 2 + (y / up) ** 2) + 1e-6 / min(across, up))

    def angle(self) -> float:
        low, high = ((15, 70), (60, 125), (60, 125), (115, 165), (150, 179))[self.random.integers(5)]
        return math.radians(self.u(low, high))

    def column(self, base: float, top: float, radii: np.ndarray) -> np.ndarray:
        along = np.linspace(0, 1, 48)
        sizes = np.interp(along, np.linspace(0, 1, len(radii)), radii)
        sizes = np.convolve(np.pad(sizes, 3, "edge"), np.ones(7) / 7, "valid").astype(np.float32)
        heights = (base + along * (top - base)).astype(np.float32)
        narrow = self.r[:, : round(1.1 * self.size_px)]
        distance = np.full((len(self.z), narrow.size), np.inf, np.float32)
        for height, size in zip(heights, sizes, strict=True):
            np.minimum(distance, np.sqrt(narrow**2 + (self.z - height) ** 2) - size, out=distance)
        return np.hstack((distance, distance[:, -1:] + (self.r[:, narrow.size :] - narrow[0, -1])))

    def flying(self) -> np.ndarray:
        u = self.u
        gap = log_uniform(self.random, 0.005, 1.0)
        if u() < 0.3:
            radii = self.random.uniform(0.06, 0.42, self.random.integers(2, 6))
            return self.column(gap + radii[0], gap + radii[0] + u(0.3, 1.3), radii)
        stretch = math.exp(self.random.normal(0, 0.04 if u() < 0.6 else 0.15))
        body = self.oval(gap + 0.5 * stretch, 0.5 / stretch**0.5, 0.5 * stretch)
        if u() < 0.2:
            body = _blend(body, self.oval(gap + u(0.3, 0.8), u(0.2, 0.62), u(0.15, 0.3)), u(0.05, 0.3))
        return body

    def sitting(self) -> np.ndarray:
        angle, squash = self.angle(), self.u(0.7, 1.1)
        radius = min(0.5 / ((2 + math.cos(angle)) * (1 - math.cos(angle)) ** 2 / 4) ** (1 / 3), 1.3 / math.sin(angle))
        puddle = self.u(0, 0.3) * (self.u() < 0.4 and angle > 1.2)
        return self.oval(-radius * squash * math.cos(angle), radius, radius * squash, puddle)

    def spreading(self, reach: float) -> np.ndarray:
        u, angle = self.u, self.angle()
        late = u() < 0.45
        thick = min(0.17 / reach**2, 0.45) * u(0.7, 1.5) if late else log_uniform(self.random, 0.035, 0.3)
        thick = max(thick, 2.5 / self.size_px)
        up = thick / (1 - math.cos(angle))
        across = min(up * u(0.9, 1.4), reach / math.sin(min(angle, math.pi / 2)))
        ring = max(reach - across * math.sin(min(angle, math.pi / 2)), 0)
        centre = -up * math.cos(angle)
        body = self.oval(centre, across, up, ring, solid=u() < 0.25)
        sheet = np.maximum(self.z - thick * u(0.15, 0.95), self.r - ring)
        body = _blend(body, np.maximum(sheet, -0.2 - self.z), thick * u(0.02, 0.6))
        if late and u() < 0.5:
            return body
        if late and u() < 0.3:
            jet = self.random.uniform(0.03, 0.16, 3)
            return _blend(body, self.column(0, u(0.3, 1.1), jet), u(0.02, 0.3))
        apex = thick * u(0.6, 2.0) if late else min(u(0.12, 1.0) * min(1, (0.75 / reach) ** 1.3) + 0.5 * thick, 1)
        wide, tall = u(0.42, 0.6) + (0.5 - apex) * u(0, 1) * (apex < 0.5), u(0.35, 0.55)
        if reach < 0.75 and u() < 0.5:  # capillary waves make steps
            wide = u(0.15, 0.42)
            tall = wide * u(0.7, 1.2)
            for share in (0.33, 0.66)[: self.random.integers(1, 3)]:
                step = self.oval(apex * share * u(0.8, 1.1), 0.12, u(0.08, 0.16), (reach - 0.12) * (1 - 0.5 * share))
                body = _blend(body, step, u(0.02, 0.1))
        dome = self.oval(apex - tall, min(wide, 1.15 * reach), tall)
        fillet = log_uniform(self.random, 0.01, 0.5)
        # The fillet fades towards the rim, which it would otherwise swell.
        inner = ((reach - self.r) / (0.4 * reach)).clip(0, 1)
        return inner * _blend(body, dome, fillet) + (1 - inner) * np.minimum(body, dome)

    def recoiling(self) -> np.ndarray:
        u = self.u
        knots = self.random.integers(3, 7)
        radii = np.linspace(u(0.15, 0.6), u(0.08, 0.3), knots) * np.exp(self.random.normal(0, 0.28, knots))
        radii = radii.clip(0.04, 0.7)
        body = self.column(-radii[0] * math.cos(self.angle()), u(0.45, 1.9), radii)
        if u() < 0.4:
            angle, foot = math.radians(u(25, 100)), radii[0] + u(0.05, 0.4)
            radius = foot / math.sin(angle)
            body = _blend(body, self.oval(-radius * math.cos(angle) * 0.8, radius, radius * 0.8), u(0.05, 0.4))
        return body

    def crown(self) -> np.ndarray:
        """A thin sheet that rises from the plate or a pool, round what is left of the drop."""
        u, late = self.u, self.u()
        base = 0.3 + late * u(0.2, 0.9)
        top, height = base + u(0.03, 0.5), (0.06 + late) * u(0.25, 0.9)
        waist, thick = base - u(0, 0.25) * late, max(u(0.008, 0.04), 1.0 / self.size_px)
        sheet = self.oval(height, thick * u(1, 2.2), thick * u(1, 2.2), top, solid=False)
        for t in np.linspace(0, 1, 28, dtype=np.float32):
            r = (1 - t) ** 2 * base + 2 * t * (1 - t) * waist + t * t * top
            sheet = np.minimum(sheet, np.sqrt((self.r - r) ** 2 + (self.z - t * height) ** 2) - thick)
        film = np.maximum(self.z - u(0.02, 0.1), self.r - base - u(0, 0.15))
        dome = self.oval(0.45 - late * u(0.5, 1.1), u(0.48, 0.56), 0.5)
        return _blend(_blend(sheet, film, u(0.02, 0.2)), dome, u(0.01, 0.1))

    def with_foot(self, body: np.ndarray) -> np.ndarray:
        """The wall's own angle bends the last few pixels."""
        reach = self.u(0.02, 0.08)
        bend = np.where(self.z > 0, np.exp(-np.abs(self.z) / reach), 1 - np.maximum(self.z, -0.05) / reach)
        return body + self.u(-0.9, 0.6) * reach * bend


def random_body(random: np.random.Generator, size_px: float, flat: bool) -> Body:
    sculptor, u = _Sculptor(random, size_px), random.uniform
    kind = "sheet" if flat else random.choice(("flying", "sitting", "early", "recoiling"), p=(0.2, 0.27, 0.3, 0.23))
    match "crown" if kind in ("sheet", "early") and u() < 0.14 else kind:
        case "crown":
            body = sculptor.crown()
        case "sheet":
            body = sculptor.spreading(u(0.7, 1.9) if u() < 0.4 else u(0.7, 1.3))
        case "early":
            body = sculptor.spreading(u(0.3, 0.8))
        case _:
            body = getattr(sculptor, kind)()
    if kind != "flying" and u() < 0.3:
        body = sculptor.with_foot(body)
    needle = tip = 0.0
    if u() < {"sitting": 0.45, "flying": 0.15}.get(kind, 0) and (body[BELOW_PX:] < 0).any():
        needle = log_uniform(random, 0.03, 0.3)
        top = float(sculptor.z[np.nonzero(body < 0)[0].max(), 0])
        if u() < 0.6:  # the needle pulls up a neck
            neck = np.maximum(sculptor.r - needle + (sculptor.z - top - u(0, 0.3)) * u(0.2, 1.2), top / 2 - sculptor.z)
            body = _blend(body, neck, u(0.02, 0.25))
        tip = float(sculptor.z[np.nonzero(body[:, round(needle * size_px + 0.5)] < 0)[0].max(initial=0), 0])
        body = np.maximum(body, sculptor.z - tip - 0.5 / size_px)
    distance = cv2.GaussianBlur((body * size_px).astype(np.float32), (0, 0), u(0.5, 1.0))
    return Body(distance, needle * size_px, tip * size_px + 0.5)
