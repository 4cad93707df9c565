"""Outlines of a given volume, as (along, up) points from the left foot over the top to the right foot.

Lengths are in drop diameters.
"""

import math
from collections.abc import Callable

import numpy as np

WHOLE_VOLUME = math.pi / 6
# Real rims are not arcs of circles, and an arc would flatter a tracker that fits circles.
_RIM_STRETCH = 1.15
# Heights crowd towards the ends, where the outline runs level.
_LEVELS = (1 - np.cos(np.linspace(0, math.pi, 200))) / 2


def ellipse(along: float, up: float, width: float, height: float) -> np.ndarray:
    turn = np.linspace(0, 2 * math.pi, 360, endpoint=False)
    return np.column_stack((along - width / 2 * np.sin(turn), up - height / 2 * np.cos(turn)))


def flying(gap: float, height: float, volume: float) -> np.ndarray:
    return ellipse(0, gap + height / 2, math.sqrt(volume / WHOLE_VOLUME / height), height)


def sitting(diameter: float, apex: float, angle: float, thickest_rim: float, volume: float) -> tuple[np.ndarray, float]:
    """A dome on a flat sheet with a rounded rim, and the height up to which the outline is the rim's."""
    foot = diameter / 2
    round_angle = math.atan2(_RIM_STRETCH * math.sin(angle), math.cos(angle))
    tallest = foot / _RIM_STRETCH * math.tan(round_angle / 2) if angle < math.pi / 2 else 0.6
    tallest = min(tallest, foot * 2.5)

    def rim(up: np.ndarray, height: float) -> np.ndarray:
        radius = height / (1 - math.cos(round_angle))
        reach = np.sqrt(np.maximum(radius**2 - (up + radius * math.cos(round_angle)) ** 2, 0))
        return np.where(up <= height, np.maximum(foot + _RIM_STRETCH * (reach - radius * math.sin(round_angle)), 0), 0)

    def dome(up: np.ndarray, half_width: float) -> np.ndarray:
        lift = math.sqrt(max(0.0, 1 - (0.8 * foot / half_width) ** 2))  # keeps its base inside the rim
        half_height = apex / (1 + lift)
        return half_width * np.sqrt(np.maximum(1 - (up / half_height - lift) ** 2, 0))

    pancake = _solve(lambda height: _volume(_LEVELS * height, rim(_LEVELS * height, height)), volume, 2.0)
    apex = max(apex, min(1.2 * pancake, 0.9))
    sheet = min(pancake * min(1, pancake / apex) ** 0.35, 0.85 * apex, tallest, thickest_rim)
    up = np.concatenate((_LEVELS * sheet, sheet + 1e-9 + _LEVELS * (apex - sheet - 1e-9)))
    edge = rim(up, sheet)
    half_width = _solve(lambda width: _volume(up, np.maximum(edge, dome(up, width))), volume, 4.0)
    radius = np.maximum(edge, dome(up, half_width))
    side = np.column_stack((radius, up))
    return np.concatenate((side * (-1, 1), side[::-1])), float(up[np.argmax(radius > edge) - 1])


def _volume(up: np.ndarray, radius: np.ndarray) -> float:
    return float(math.pi * np.trapezoid(radius**2, up))


def _solve(rising: Callable[[float], float], target: float, most: float) -> float:
    least = 1e-4
    for _ in range(24):
        middle = (least + most) / 2
        least, most = (middle, most) if rising(middle) < target else (least, middle)
    return most
