"""Frames at the working size, at which a drop is about 85 px across. One such pixel is called a grain."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from processing import tuning
from processing.geometry import Box
from processing.readers import Recording

WORKING_SIZE_PX = 85
_GOOD_SIZES_PX = (60, 105)  # within these, a picture is not resized
_LEAST_SIZE_PX = 30
_MOST_PIXELS = 1_500_000  # a small drop in a large picture is enlarged no further


class Frame(NamedTuple):
    grey: np.ndarray
    chroma: np.ndarray | None = None  # how far each pixel's colour is from the frame's usual one


def read_frame(recording: Recording, index: int, *, with_colour: bool) -> Frame | None:
    """None if the frame is damaged."""
    if (grey := recording.read_if_sound(index)) is None:
        return None
    if not with_colour or (colour := recording.read_colour(index)) is None:
        return Frame(grey)
    red, green, blue = cv2.split(colour.astype(np.float32))
    opponents = [each - np.median(each[::8, ::8]) for each in (red - green, (red + green) / 2 - blue)]
    return Frame(grey, cv2.magnitude(*opponents).clip(0, float(colour.max())).astype(grey.dtype))


def zoom_for(drop_px: float, blur_px: float, picture: Box) -> float:
    """The factor that brings a picture to the working size."""
    sharp = max(tuning.MOST_BLUR / blur_px, _LEAST_SIZE_PX / drop_px)
    if _GOOD_SIZES_PX[0] <= drop_px <= _GOOD_SIZES_PX[1]:
        return min(1.0, sharp)
    roomy = max(1.0, math.sqrt(_MOST_PIXELS / (picture.width * picture.height)))
    return min(WORKING_SIZE_PX / drop_px, sharp, roomy)


class ResizedFrame:
    """A region of a frame as float32 `channels`: the grey, and the chroma if it has one."""

    def __init__(self, frame: Frame, region: Box, zoom: float) -> None:
        size = max(2, round(region.width * zoom)), max(2, round(region.height * zoom))
        self.channels = [_resized(each[region.slices], size) for each in frame if each is not None]
        self.pixels, self.box, self.grain_px = self.channels[0], Box(0, 0, *size), 1 / zoom
        self._stretch = np.array((region.width / size[0], region.height / size[1]), np.float32)
        self._corner = np.array(region[:2], np.float32) + self._stretch / 2 - 0.5

    def to_frame(self, points: np.ndarray) -> np.ndarray:
        return points * self._stretch + self._corner

    def from_frame(self, points: np.ndarray) -> np.ndarray:
        return (points - self._corner) / self._stretch

    def box_of(self, box: Box) -> Box:
        """A box of the frame, in these pixels."""
        (left, top), (right, bottom) = self.from_frame(np.reshape(box, (2, 2))).tolist()
        return Box(math.floor(left), math.floor(top), math.ceil(right) + 1, math.ceil(bottom) + 1)


def _resized(pixels: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    # Halving is much faster than any other ratio, and loses nothing that is needed.
    while pixels.shape[1] >= 2 * size[0] and not (pixels.shape[0] % 2 or pixels.shape[1] % 2):
        pixels = cv2.resize(pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    way = cv2.INTER_AREA if size[0] < pixels.shape[1] else cv2.INTER_CUBIC
    return cv2.resize(pixels, size, interpolation=way).astype(np.float32)
