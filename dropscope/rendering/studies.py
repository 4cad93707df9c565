"""Rendered recordings of the slow studies, each with the lengths that were drawn, in px."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from dropscope.rendering.raster import coverage
from dropscope.rendering.shapes import ellipse
from physics.leidenfrost.shape import profile

Frame = tuple[np.ndarray, dict[str, float]]  # the picture, and the true values of columns of frames.csv
EVAPORATION_CONSTANT_MM2_S, HEAT_UP_S = 0.2, 1.0


@dataclass(frozen=True)
class Rendered:
    count: int
    settings: dict[str, Any]
    frame: Callable[[int], Frame]


def _filmed(grey: np.ndarray, frame: int) -> np.ndarray:
    grey = cv2.GaussianBlur(grey.astype(np.float32), (0, 0), 0.9) + np.random.default_rng(frame).normal(
        0, 1.5, grey.shape
    )
    picture = grey.round().clip(0, 255).astype(np.uint8)
    ink = 255 if picture[20, 20] < 128 else 0
    return cv2.putText(
        picture, "RENDERED SAMPLE, not filmed", (12, 20), cv2.FONT_HERSHEY_SIMPLEX, 0.45, ink, 1, cv2.LINE_AA
    )


def _leidenfrost(frame: int) -> Frame:
    radius, middle, surface = 50 * (2.2 - 0.035 * frame), 240.3 + 12 * math.sin(frame / 3), 260.4
    x, depth = profile(radius, 50 * 2.503).T
    side = np.column_stack((x, depth - depth.max()))
    outline = np.concatenate((side[::-1] * (-1, 1), side))
    drop, reflection = (coverage(outline * (1, sign) + (middle, surface), 480, 340) for sign in (1, -1))
    return _filmed(210 - 185 * drop - 150 * reflection, frame), {"radius_px": radius, "height_px": float(depth.max())}


def _evaporation(frame: int) -> Frame:
    time = 0.1 * frame
    diameter = 120 * math.sqrt(
        1 - EVAPORATION_CONSTANT_MM2_S * max(time - HEAT_UP_S, 0) + 0.03 * math.sin(math.pi * min(time / HEAT_UP_S, 1))
    )
    along, across = diameter * 1.05**2, diameter / 1.05
    fibre = np.array([(-4.0, -400), (4, -400), (4, along / 2 + 14), (-4, along / 2 + 14)])
    neck = np.array([(-4, -along / 2 - 9), (4, -along / 2 - 9), (13, -along / 2 + 4), (-13, -along / 2 + 4)])
    turn = np.array(((0.97, 0.243), (-0.243, 0.97))) / math.hypot(0.97, 0.243)
    dark = np.maximum.reduce(
        [coverage(body @ turn + (200.3, 170.6), 400, 320) for body in (ellipse(0, 0, across, along), fibre, neck)]
    )
    glare = coverage(ellipse(200.3, 170.6, diameter / 5, diameter / 5), 400, 320)
    return _filmed(205 - 180 * dark + 150 * glare, frame), {"diameter_px": diameter}


def _condensation(frame: int) -> Frame:
    from dropscope.rendering.condensate import render_condensate

    picture, drops = render_condensate(frame)
    return picture, {"largest_radius_px": float(drops[:, 2].max())}


def _frost(frame: int) -> Frame:
    mean, turns = 6 * 1.8 * (frame / 4) ** 0.55, np.linspace(0, 2 * math.pi, 720, endpoint=False)
    thickness = mean * (1 + 0.2 * np.cos(turns) + 0.02 * np.sin(17 * turns))
    rays = np.column_stack((np.sin(turns), -np.cos(turns)))
    cylinder, frost = (
        coverage(rays * radii + (260.4, 240.7), 520, 460) for radii in (150, 150 + thickness[:, np.newaxis])
    )
    truth = {
        "thickness_px": mean,
        "thickness_top_px": 1.198 * mean,
        "thickness_sides_px": mean,
        "thickness_bottom_px": 0.802 * mean,
    }
    return _filmed(30 + 185 * frost - 85 * cylinder, frame), truth


RENDERED = {
    "leidenfrost": Rendered(36, {"interval_s": 2, "px_per_mm": 50, "wall_temp": 300}, _leidenfrost),
    "evaporation": Rendered(
        52,
        {
            "fps": 10,
            "px_per_mm": 120,
            "liquid": "decane",
            "drop_temp": 25,
            "gas_temp": 300,
            "pressure_bar": 1,
            "speed": 0,
        },
        _evaporation,
    ),
    "condensation": Rendered(4, {"interval_s": 1, "px_per_mm": 100, "subcooling": 5, "angle_deg": 90}, _condensation),
    "frost": Rendered(
        17, {"interval_s": 900, "diameter_mm": 50, "air_temp": 22, "humidity": 50, "wall_temp": -15}, _frost
    ),
}
