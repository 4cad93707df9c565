"""Dropwise condensation of steam on plain and striped surfaces, after Vatanjoo, Aminian and Saffari."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from physics.constants import GRAVITY

# Saturated water and steam at one atmosphere.
_T_SAT, _K, _SIGMA, _RHO, _MU, _CP, _H_FG, _V, _R_V = 373.0, 0.68, 0.058, 958.4, 2.82e-4, 4216.0, 2.257e6, 1.67, 461.5
_TENSION_SLOPE, _MARANGONI_NUMBER = 1.9e-4, 2204
_ACCOMMODATION = 0.9
_PLATE_RADIUS = 13.25e-3
INTERFACE_COEFFICIENT = (
    2 * _ACCOMMODATION / (2 - _ACCOMMODATION) * _H_FG**2 / (_V * _T_SAT * math.sqrt(2 * math.pi * _R_V * _T_SAT))
)


def departure_radius(angle: float, advancing: float, receding: float) -> float:
    """The r_max at which weight overcomes the hysteresis. Angles are in radians."""
    cap = 2 - 3 * math.cos(angle) + math.cos(angle) ** 3
    return math.sqrt(
        6 * _SIGMA * (math.cos(receding) - math.cos(advancing)) * math.sin(angle) / (math.pi * _RHO * GRAVITY * cap)
    )


@dataclass(frozen=True)
class Stripes:
    flux: float
    drop_flux: float
    film_flux: float
    film_thickness: float


@dataclass(frozen=True)
class Condensing:
    subcooling: float
    angle: float  # radians
    sites: float = 5e9  # in a square metre
    coating: float = 1e-6 / 0.2  # its thickness over its conductivity
    marangoni: bool = False

    @property
    def least_radius(self) -> float:
        return 2 * _T_SAT * _SIGMA / (_H_FG * _RHO * self.subcooling)

    @property
    def coalescence_radius(self) -> float:
        return 1 / math.sqrt(4 * self.sites) / math.sin(min(self.angle, math.pi / 2))

    def drop_heat(self, radius: ArrayLike) -> np.ndarray:
        """q_d in W, through one drop with this radius of curvature."""
        r, sin, cos = np.asarray(radius), math.sin(self.angle), math.cos(self.angle)
        driving = self.subcooling * (1 - self.least_radius / r)
        if self.marangoni:
            loss = _MU * _K / (_RHO * _CP) * _MARANGONI_NUMBER / (_TENSION_SLOPE * r * sin * math.tan(self.angle / 2))
            driving = np.where(loss < self.subcooling, (driving - loss).clip(0), driving)
        resistance = (
            r * self.angle / (4 * _K * sin) + 1 / (2 * INTERFACE_COEFFICIENT * (1 - cos)) + self.coating / sin**2
        )
        return math.pi * r**2 * driving / resistance

    def population(self, radius: ArrayLike, largest: float) -> np.ndarray:
        """Drops in a square metre for each metre of radius: N(r) above r_e, and n(r) below."""
        r, r_e, r_min = np.asarray(radius), self.coalescence_radius, self.least_radius
        sin, cos = math.sin(self.angle), math.cos(self.angle)
        a2 = self.angle * (1 - cos) / (4 * _K * sin)
        a3 = 1 / (2 * INTERFACE_COEFFICIENT) + self.coating * (1 - cos) / sin**2
        tau_a1 = (
            3
            * r_e**2
            * (a2 * r_e + a3) ** 2
            / (11 * a2 * r_e**2 - 14 * a2 * r_e * r_min + 8 * a3 * r_e - 11 * a3 * r_min)
        )
        small = np.minimum(r, r_e)
        log = np.log((small - r_min) / (r_e - r_min))
        b1 = a2 / tau_a1 * ((r_e**2 - small**2) / 2 + r_min * (r_e - small) - r_min**2 * log)
        b2 = a3 / tau_a1 * (r_e - small - r_min * log)
        growing = small / r_e * (r_e - r_min) / (small - r_min) * (a2 * small + a3) / (a2 * r_e + a3) * np.exp(b1 + b2)
        large = np.maximum(r, r_e)
        return growing * (large / largest) ** (-2 / 3) / (3 * math.pi * large**2 * largest)

    def flux(self, largest: float, up_to: float | None = None) -> float:
        """q_drop in W/m2; with `up_to`, only through the drops below that radius."""
        excess = np.geomspace(1e-4 * self.least_radius, (up_to or largest) - self.least_radius, 2000)
        radii = self.least_radius + excess
        return float(np.trapezoid(self.drop_heat(radii) * self.population(radii, largest) * excess, np.log(excess)))

    def stripes(self, largest: float, film_width: float) -> Stripes:
        """Stripes as wide as the largest drop, between stripes under a film."""
        drop_width, drop_flux, film_flux = 2 * largest * math.sin(self.angle), self.flux(largest), 0.0
        for _ in range(40):
            heat = drop_flux * drop_width + film_flux * film_width
            thickness = (3 * math.pi * _PLATE_RADIUS * _MU * heat / (2 * _RHO**2 * GRAVITY * _H_FG * film_width)) ** (
                1 / 3
            )
            film_flux = self.subcooling / (1 / INTERFACE_COEFFICIENT + thickness / _K)
        return Stripes(heat / (drop_width + film_width), drop_flux, film_flux, thickness)

    def best_radius(self, film_width: float) -> float:
        """The r_max, between r_e and 3 mm, that gives a striped surface the most flux."""
        radii = np.geomspace(2 * self.coalescence_radius, 3e-3, 30)
        for _ in range(3):
            best = int(np.argmax([self.stripes(radius, film_width).flux for radius in radii]))
            radii = np.geomspace(radii[max(best - 1, 0)], radii[min(best + 1, len(radii) - 1)], 9)
        return float(radii[4])
