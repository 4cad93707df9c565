"""Finding a step of brightness across a line, to a fraction of a pixel. It may be dark or bright on either side."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from processing import tuning
from processing.edges import profiles_across
from processing.fitting import falling_crossing, quantile
from processing.geometry import Box

HALF = 0.5  # the level at which a blurred edge lies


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
    flank = round(tuning.STEP_REACH * blur_px / pace + 0.5)
    far, reach = flank + 3, math.ceil(tuning.STEP_REACH * within_px / pace)
    steps = np.arange(-reach - far, reach + far + 1, dtype=np.float32) * np.float32(pace)
    box = Box.sized(*cv2.boundingRect(points)).grown(math.ceil(steps[-1]) + 2).within(Box.whole(frame))
    part = frame[box.slices].astype(np.float32) if box.width and box.height else np.zeros((1, 1), np.float32)
    white = max(float(part.max()), tuning.TINY)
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
    size = np.abs(contrast) + tuning.TINY * white
    cover = (outer - around) / np.copysign(size, contrast)
    crossing = falling_crossing(cover.T, level)
    found = (
        np.isfinite(crossing) & (size > max(4 * noise, tuning.LEAST_CONTRAST * white)) & ((contrast > 0) == is_rising)
    )
    steepest = (cover[far - 3 : far + 2] - cover[far - 1 : far + 4]).max(axis=0).clip(tuning.LEAST_CONTRAST) / (
        2 * pace
    )
    uneven = np.abs(around[0] - around[3]) + np.abs(around[-1] - around[-4]) + 2 * hollow
    is_clipped = np.maximum(around[-4:].min(axis=0), around[:4].min(axis=0)) >= tuning.CLIPPED * white
    is_clipped &= noise < white / 500
    return Steps(
        offset_px=np.where(found, steps[best] + pace * crossing, 0),
        found=found,
        contrast=contrast / white,
        blur_px=tuning.SLOPE_BY_BLUR / steepest,
        noise_px=tuning.NOISE_BY_MEDIAN * noise / size / steepest,
        bias_px=blur_px * (2 * (uneven - 3 * noise).clip(0) / size + tuning.CLIPPED_BIAS * is_clipped),
    )


def _noise(outside: np.ndarray, white: float) -> float:
    """From the differences between samples a few pixels apart, along the line."""
    changes = np.abs(outside[3:] - outside[:-3])
    return max(tuning.NOISE_BY_MEDIAN * quantile(changes, 0.5) if len(changes) else 0, white / 1000)
