"""Finding the places and sizes at which a picture looks like a template of a drop."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

WORKING_RADIUS = 10.0  # px; larger drops are shrunk to it, which keeps the rim and highlight but not the speckle
_LEVELS_PER_OCTAVE = 6  # a rim is then never more than 6 % of the radius from where a level expects it
_LARGEST = 0.3  # radius over the shorter side; anything larger is the scene, not one of many drops
_SMOOTHING = 0.8  # px at each level; lets a rim match though the drop is a little out of shape
_EVENING = 1.0  # of the mean slope; steeper slopes count about alike, so that glare does not outvote a faint rim
_REACH = 1.15  # radii; takes in the whole slope of the rim but little of the neighbours
_LEAST_LIKENESS = 0.2  # chance gives this much all over any picture

Template = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""The two channels expected at offsets across and down from a drop's centre, in radii."""


class Level(NamedTuple):
    """The picture resized so that drops of one size are round, and no larger than the working radius."""

    radius: float  # of those drops, in px of the level
    step: np.ndarray  # px of the picture per px of the level, along x and y
    slopes: np.ndarray  # (height, width, 2)


def slopes_of(picture: np.ndarray) -> np.ndarray:
    """The gradient, with its length evened out."""
    smooth = cv2.GaussianBlur(picture, (0, 0), _SMOOTHING)
    along_x, along_y = cv2.Sobel(smooth, cv2.CV_32F, 1, 0), cv2.Sobel(smooth, cv2.CV_32F, 0, 1)
    length = np.sqrt(along_x * along_x + along_y * along_y)
    length += _EVENING * float(length.mean()) + 1e-9
    return np.dstack((along_x / length, along_y / length))


def build_levels(picture: np.ndarray, aspect: float, smallest: float, working: float = WORKING_RADIUS) -> list[Level]:
    """For drops `aspect` times as high as wide, from a mean radius of `smallest` px up."""
    sides, stretch = np.array(picture.shape[::-1]), np.array((aspect**-0.5, aspect**0.5))
    levels = []
    for radius in 2 ** np.arange(np.log2(smallest), np.log2(_LARGEST * sides.min()), 1 / _LEVELS_PER_OCTAVE):
        shown = min(float(radius), working)
        size = np.maximum(sides / (stretch * radius / shown), 1).round().astype(int)
        method = cv2.INTER_AREA if (size <= sides).all() else cv2.INTER_LINEAR
        levels.append(Level(shown, sides / size, slopes_of(cv2.resize(picture, size.tolist(), interpolation=method))))
    return levels


def match(levels: list[Level], template: Template) -> np.ndarray:
    """Rows of x, y, radius_x, radius_y and likeness (a correlation, up to 1), at each level's peaks."""
    return np.vstack([np.empty((0, 5)), *(_peaks(level, _likeness(level, template)) for level in levels)])


def _likeness(level: Level, template: Template) -> np.ndarray:
    half = int(_REACH * level.radius + 1)
    down, across = np.mgrid[-half : half + 1, -half : half + 1].astype(np.float32) / np.float32(level.radius)
    window = np.clip((_REACH - np.hypot(across, down)) * level.radius + 0.5, 0, 1)
    expected = template(across, down)
    kernel = expected * window[..., np.newaxis]
    kernel /= np.sqrt((kernel * expected).sum()) + 1e-9
    first, second = cv2.split(level.slopes)
    agreement = _correlate(first, kernel[..., 0]) + _correlate(second, kernel[..., 1])
    energy = _correlate(first * first + second * second, window)
    return agreement / np.sqrt(np.maximum(energy, 1e-3 * window.sum()))


def _correlate(values: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    return cv2.filter2D(values, -1, kernel, borderType=cv2.BORDER_CONSTANT)


def _peaks(level: Level, likeness: np.ndarray) -> np.ndarray:
    is_peak = (likeness >= cv2.dilate(likeness, np.ones((5, 5), np.uint8))) & (likeness > _LEAST_LIKENESS)
    rows, columns = is_peak.nonzero()
    padded, top = np.pad(likeness, 1, mode="reflect"), likeness[rows, columns]
    before = np.column_stack((padded[rows + 1, columns], padded[rows, columns + 1]))
    after = np.column_stack((padded[rows + 1, columns + 2], padded[rows + 2, columns + 1]))
    shift = (after - before) / (2 * (2 * top[:, np.newaxis] - before - after) + 1e-9)
    centres = (np.column_stack((columns, rows)) + shift + 0.5) * level.step - 0.5
    return np.column_stack((centres, np.tile(level.radius * level.step, (len(top), 1)), top))
