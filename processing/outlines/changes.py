"""Where a picture differs from a reference by more than noise, a flickering lamp and a shaking camera."""

from functools import cached_property

import cv2
import numpy as np

from processing import tuning
from processing.fitting import quantile, spread
from processing.geometry import Box
from processing.masks import bounds, outer_contours

_MOST_GAIN = 5
_SQUARE = np.ones((3, 3), np.uint8)


class Reference:
    """A float32 picture with which others are compared.

    A background is smoother than the frames that it is made from, so it takes one of them as its `sample` of the noise.
    It also lets them be shifted by a pixel.
    """

    def __init__(self, pixels: np.ndarray, sample: np.ndarray | None = None) -> None:
        self.pixels, self._sample = pixels, cv2.blur(pixels if sample is None else sample, (3, 3))
        self._low = self._high = self._sample
        if sample is not None:
            self._low, self._high = (way(cv2.blur(pixels, (3, 3)), _SQUARE) for way in (cv2.erode, cv2.dilate))

    @cached_property
    def threshold(self) -> float:
        """The least difference that counts."""
        rows, (low, high) = self._sample[:: 1 + len(self._sample) // 16], cv2.minMaxLoc(self._sample)[:2]
        noise = spread(rows[:, 3:] - rows[:, :-3]) if rows.shape[1] > 3 else 0.0
        return max(5 * noise, tuning.LEAST_CHANGE * max(high - low, high / 3), tuning.TINY)

    def gain_of(self, pixels: np.ndarray) -> float:
        """How much brighter the lamp is in `pixels`: the ratio that most share, though a drop may cover many."""
        step = max(1, max(pixels.shape) // 40)
        values, reference = pixels[::step, ::step], self.pixels[::step, ::step]
        level = quantile(reference, tuning.LIT)
        if level <= tuning.DARK * max(float(reference.max()), float(values.max())):
            return 1.0
        bright = reference >= tuning.LIT * level
        ratios = np.sort(values[bright] / reference[bright])
        count = max(1, len(ratios) // 2)
        start = int(np.argmin(ratios[count - 1 :] - ratios[: len(ratios) - count + 1]))
        return min(max(float(ratios[start : start + count].mean()), 1 / _MOST_GAIN), _MOST_GAIN)

    def difference(self, pixels: np.ndarray, gain: float | None = None) -> np.ndarray:
        """The size of the change at each pixel. It is negative within what a shift explains."""
        smooth = cv2.blur(pixels, (3, 3)) * np.float32(1 / (gain or self.gain_of(pixels)))
        return cv2.max(smooth - self._high, self._low - smooth)

    def changed(self, pixels: np.ndarray) -> np.ndarray:
        """A uint8 mask."""
        return (self.difference(pixels) > self.threshold).view(np.uint8)


def changed_regions(changed: np.ndarray, least_px: float = 0) -> list[Box]:
    """A box round each part of the mask that is wider or taller than `least_px`."""
    boxes = map(bounds, outer_contours(cv2.dilate(changed, _SQUARE)))
    return [box for box in boxes if max(box.width, box.height) > least_px]


def thumbnail(frame: np.ndarray, region: Box, shrink: float) -> np.ndarray:
    """The region, halved until it is about `shrink` times smaller. That is quick enough for every frame."""
    pixels = frame[region.slices]
    for _ in range(min(round(np.log2(max(shrink, 1))), int(np.log2(min(pixels.shape))) - 3)):
        even = pixels[: len(pixels) & ~1, : pixels.shape[1] & ~1]
        pixels = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return pixels.astype(np.float32)
