"""Dimensionless numbers of an impact, all on the drop's diameter."""

from physics.materials import Liquid


def weber(liquid: Liquid, diameter: float, speed: float) -> float:
    """We = rho V^2 D / sigma."""
    return liquid.density * speed**2 * diameter / liquid.surface_tension


def reynolds(liquid: Liquid, diameter: float, speed: float) -> float:
    """Re = rho V D / mu."""
    return liquid.density * speed * diameter / liquid.viscosity
