"""Dimensionless numbers of an impact, all on the drop's diameter."""

import math

from physics.constants import GRAVITY
from physics.materials import Liquid


def weber(liquid: Liquid, diameter: float, speed: float) -> float:
    """We = rho V^2 D / sigma."""
    return liquid.density * speed**2 * diameter / liquid.surface_tension


def reynolds(liquid: Liquid, diameter: float, speed: float) -> float:
    """Re = rho V D / mu."""
    return liquid.density * speed * diameter / liquid.viscosity


def ohnesorge(liquid: Liquid, diameter: float) -> float:
    """Oh = sqrt(We) / Re = mu / sqrt(rho sigma D)."""
    return liquid.viscosity / math.sqrt(liquid.density * liquid.surface_tension * diameter)


def bond(liquid: Liquid, diameter: float) -> float:
    """Bo = rho g D^2 / sigma."""
    return liquid.density * GRAVITY * diameter**2 / liquid.surface_tension


def splash_number(we: float, re: float) -> float:
    """K = We^0.5 Re^0.25. Above about 50 a splash is possible, which is only a hint."""
    return we**0.5 * re**0.25


def free_fall_speed(height: float, diameter: float) -> float:
    """V0 = sqrt(2 g (H - D0)), without air drag. NaN if the drop does not fit under the needle.

    >>> round(free_fall_speed(0.1, 3.36e-3), 3)
    1.377
    """
    return math.sqrt(2 * GRAVITY * (height - diameter)) if height > diameter else math.nan
