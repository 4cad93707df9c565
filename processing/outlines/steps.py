"""Finding a step of brightness across a line, to a fraction of a pixel. It may be dark or bright on either side."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from processing.edges import profiles_across
from processing.fitting import falling_crossing
from processing.geometry import Box

HALF = 0.5  # the level at which a blurred edge lies
_LEAST_CONTRAST = 0.015  # of white


@dataclass(frozen=True)
class Steps:
    """A value for each place at which one was sought."""

    offset_px: np.ndarray  # outward; 0 if none was found
    found: np.ndarray
    contrast: np.ndarray  # outside less inside, over white
    blur_px: np.ndarray
    noise_px: np.ndarray  # the scatter that noise gives the offset
    bias_px: np.ndarray  # how far off it may be because the step is no clean one: a thin rim, glare, a clipped white


def find_steps(
    frame: np.ndarray, points: np.ndarray, normals: np.ndarray, blur_px: float, within_px: float, level: float = HALF
) -> Steps:
    """The strongest step near each point, most likely `within_px` of it. `level` runs from outside to inside."""
    pace = max(0.5, blur_px / 2)
    flank = round((2.2 * blur_px + 0.3) / pace)
    far, reach = flank + 3, math.ceil(2.2 * within_px / pace)
    steps = np.arange(-reach - far, reach + far + 1, dtype=np.float32) * np.float32(pace)
    box = Box.sized(*cv2.boundingRect(points)).grown(math.ceil(steps[-1]) + 2).within(Box.whole(frame))
    part = frame[box.slices].astype(np.float32) if box.width and box.height else np.zeros((1, 1), np.float32)
    white = max(float(part.max()), 1e-9)
    # Rows are steps here, as NumPy is faster along long rows.
    levels = profiles_across(part, points - np.array(box[:2], np.float32), normals, steps).T
    rises = np.abs(levels[far + 2 : 2 - far] - levels[far - 2 : -2 - far])
    best = (rises * np.exp(-0.5 * (steps[far:-far, np.newaxis] / within_px) ** 2)).argmax(axis=0)
    around = np.take_along_axis(levels, best + np.arange(2 * far + 1)[:, np.newaxis], axis=0)
    inner, outer = around[:4].mean(axis=0), around[-4:].mean(axis=0)
    # A thin rim has no level inside but its own extreme.
    is_rising = around[far + 2] > around[far - 2]
    extreme = np.where(is_rising, around[:far].min(axis=0), around[:far].max(axis=0))
    noise = _noise(around[-1], white)
    hollow = (np.abs(inner - extreme) - 2 * noise).clip(0)
    inner += np.where(is_rising, -hollow, hollow)
    contrast = outer - inner
    size = np.abs(contrast) + 1e-9 * white
    cover = (outer - around) / np.copysign(size, contrast)
    crossing = falling_crossing(cover.T, level)
    found = np.isfinite(crossing) & (size > max(3.5 * noise, _LEAST_CONTRAST * white)) & ((contrast > 0) == is_rising)
    steepest = (cover[far - 3 : far + 2] - cover[far - 1 : far + 4]).max(axis=0).clip(0.02) / (2 * pace)
    uneven = np.abs(around[0] - around[3]) + np.abs(around[-1] - around[-4]) + 2 * hollow
    is_clipped = np.maximum(around[-4:].min(axis=0), around[:4].min(axis=0)) >= 0.985 * white
    is_clipped &= noise < 0.002 * white
    return Steps(
        offset_px=np.where(found, steps[best] + pace * crossing, 0),
        found=found,
        contrast=contrast / white,
        blur_px=0.37 / steepest,
        noise_px=1.2 * noise / size / steepest,
        bias_px=blur_px * (2 * (uneven - 3 * noise).clip(0) / size + 0.4 * is_clipped),
    )


def _noise(outside: np.ndarray, white: float) -> float:
    """From the differences between samples a few pixels apart, along the line."""
    changes = np.abs(outside[3:] - outside[:-3])
    return max(
        1.2 * float(np.partition(changes, len(changes) // 2)[len(changes) // 2]) if len(changes) else 0, 1e-3 * white
    )
