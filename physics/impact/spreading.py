"""Models of the maximum spread, beta = D_max / D0. Angles are advancing ones, in radians."""

import math

import numpy as np


def pasandideh_fard(we: float, re: float, angle: float) -> float:
    """1996: sqrt((We + 12) / (3 (1 - cos a) + 4 We / sqrt(Re)))."""
    return strotos(we, re, angle, 1, 1)


def strotos(we: float, re: float, angle: float, tension_ratio: float, viscosity_ratio: float) -> float:
    """2013: Pasandideh-Fard's balance with sigma_max / sigma_0 and mu_mean / mu_0 of a drop that warms."""
    return math.sqrt((we + 12) / (3 * (1 - math.cos(angle)) * tension_ratio + 4 * we / math.sqrt(re) * viscosity_ratio))


def ukiwe_kwok(we: float, re: float, angle: float) -> float:
    """2005: the largest root of (We + 12) beta = 8 + beta^3 (3 (1 - cos a) + 4 We / sqrt(Re)). NaN if it has none."""
    roots = np.roots((3 * (1 - math.cos(angle)) + 4 * we / math.sqrt(re), 0, -(we + 12), 8))
    return max((float(root.real) for root in roots if abs(root.imag) < 1e-9 and root.real > 0), default=math.nan)


def roisman(we: float, re: float) -> float:
    """2009: 0.87 Re^0.2 - 0.40 Re^0.4 / sqrt(We)."""
    return 0.87 * re**0.2 - 0.40 * re**0.4 / math.sqrt(we)


def laan(we: float, re: float) -> float:
    """2014: Re^0.2 sqrt(P) / (1.24 + sqrt(P)), with P = We Re^-0.4."""
    root = math.sqrt(we * re**-0.4)
    return re**0.2 * root / (1.24 + root)


def scheller_bousfield(we: float, re: float) -> float:
    """1995: 0.61 (Re^2 Oh)^0.166."""
    return 0.61 * (re * math.sqrt(we)) ** 0.166


def clanet(we: float) -> float:
    """2004: 0.9 We^0.25."""
    return 0.9 * we**0.25


def thin_sheet_limit(we: float, re: float) -> str:
    """Why all the models but Clanet's do not apply, or nothing: they assume a sheet that inertia has flattened."""
    return "We is below 10" if we < 10 else "Re is below 100" if re < 100 else ""


def clanet_limit(we: float, re: float) -> str:
    """Why Clanet's model does not apply, or nothing: it assumes that surface tension, not viscosity, stops the rim."""
    return "We is below 2" if we < 2 else "We / Re^0.8 is above 1" if we > re**0.8 else ""


def pasandideh_fard_effectiveness(we: float, re: float, prandtl: float, angle: float) -> float:
    """2001, at maximum spread: 2 / Pr^0.6 (We + 12) / (3 (1 - cos a) sqrt(Re) + 4 We)."""
    return 2 / prandtl**0.6 * (we + 12) / (3 * (1 - math.cos(angle)) * math.sqrt(re) + 4 * we)
