"""The picture without the drop, and from it how much of each pixel the drop covers."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from processing.fitting import spread
from processing.geometry import Surface
from processing.masks import bounds, dilated, filled, thickness
from processing.scene.fixtures import find_fixtures, find_horizon, hidden_drop, painted_over
from processing.scene.flicker import usable_gain
from processing.scene.motion import find_motion, softened

_MOST_FRAMES = 24  # more would only take noise off a background that is already five times cleaner than a frame
_EDGE_MARGIN_PX = 4  # the blurred fringe of the drop, kept out of the background
_CLEAN_ENOUGH = 0.03  # noise over contrast, above which frames are smoothed
_PROBES = 200


@dataclass(frozen=True)
class Backdrop:
    """Levels are multiplied by `sign`, so that the drop is always lower than the background."""

    sign: float
    background: np.ndarray
    drop_level: float
    contrast: float  # typical background minus drop level
    noise: float
    path: np.ndarray  # mask of where the drop was seen
    hanging: np.ndarray  # mask of the needle
    lettering: np.ndarray  # mask of small things that keep changing, such as a clock
    horizon: Surface | None
    rivals: int  # other drops in view

    def gain(self, frame: np.ndarray) -> float:
        """The lamp's brightness in this frame, from pixels that the drop keeps away from."""
        rows, columns, levels = self._probes
        if len(levels) < 8:
            return 1.0
        ratios = frame[rows, columns] / levels
        ratios.sort()
        middle = ratios[len(ratios) // 4 : -len(ratios) // 4]
        return usable_gain(float(middle.sum()) / len(middle))

    def coverage(self, frame: np.ndarray, gain: float, window: tuple[slice, slice]) -> np.ndarray:
        """0 on the background and 1 in the drop, as float32. It stays near 0 where the two cannot be told apart."""
        scale, offset = self._scale_and_offset
        coverage = frame[window].astype(np.float32)
        cv2.multiply(coverage, scale[window], coverage, 1 / gain)
        cv2.subtract(offset[window], coverage, coverage)
        return cv2.GaussianBlur(coverage, (0, 0), self.smoothing_px) if self.smoothing_px else coverage

    @cached_property
    def smoothing_px(self) -> float:
        excess = self.noise / self.contrast / _CLEAN_ENOUGH
        return float(np.clip(0.3 * excess, 0.6, 2.0)) if excess > 1 else 0.0

    @cached_property
    def least_contrast(self) -> float:
        """Where the background is nearer than this to the drop's level, noise would pass for liquid."""
        noise = self.noise / max(1.0, 3 * self.smoothing_px)
        return float(np.clip(9 * noise, 0.12 * self.contrast, 0.6 * self.contrast))

    @cached_property
    def _scale_and_offset(self) -> tuple[np.ndarray, np.ndarray]:
        scale = ((self.lettering == 0) / np.maximum(self.background - self.drop_level, self.least_contrast)).astype(
            np.float32
        )
        return scale * np.float32(self.sign), scale * self.background

    @cached_property
    def _probes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        brightness = self.background * self.sign
        usable = brightness > max(0.6 * float(np.percentile(brightness[::4, ::4], 70)), 0.2 * self.contrast)
        rows, columns = np.nonzero(usable & (dilated(self.path | self.lettering, 8) == 0))
        every = max(1, len(rows) // _PROBES) | 1
        rows, columns = rows[::every].copy(), columns[::every].copy()
        return rows, columns, brightness[rows, columns]


def learn_backdrop(samples: list[np.ndarray]) -> Backdrop | None:
    """None if there is no drop, moving or still."""
    samples = [
        samples[index] for index in np.unique(np.linspace(0, len(samples) - 1, _MOST_FRAMES).round().astype(int))
    ]
    motion = find_motion(samples)
    lit, path = motion.lit, motion.path
    if path is None:
        drop_level, light = (float(level) for level in np.percentile(lit, (0.1, 90)))
    else:
        swing = (lit - motion.shaded) * path
        swept = swing >= 0.6 * np.percentile(swing[path > 0], 90)
        drop_level, light = float(np.median(motion.shaded[swept])), float(np.median(lit[swept]))
        # Glare can be brighter than the backlight, and must not become the background.
        without_glare = cv2.morphologyEx(lit, cv2.MORPH_OPEN, np.ones((1, int(0.6 * thickness(path)) | 1), np.uint8))
        lit = np.where(path > 0, without_glare, lit)
    contrast = light - drop_level
    if contrast < motion.threshold:
        return None

    factors = [motion.sign / gain for gain in motion.gains]
    tolerance = np.maximum(0.2 * (lit - drop_level), np.float32(0.7 * motion.threshold))
    covered = [filled((lit - softened(s, f) > tolerance).view(np.uint8)) for s, f in zip(samples, factors, strict=True)]
    background, unseen, noise = _mean_where_uncovered(samples, factors, covered, lit)

    horizon = find_horizon(background, 0.12 * contrast)
    fixtures = find_fixtures(background, contrast, horizon)
    hidden = hidden_drop(fixtures, path, covered)
    if hidden is not None:
        unknown = dilated(hidden, _EDGE_MARGIN_PX + 1) | (unseen & dilated(hidden, 3 * _EDGE_MARGIN_PX))
        background = painted_over(background, unknown, fixtures.slope)
        is_main = path is not None and (dilated(hidden, 3) & path).any()
        path = path | hidden if path is not None and is_main else hidden
    if path is None:
        return None

    size, reach = thickness(path), bounds(path)
    lettering, rivals = np.zeros_like(path), 0
    for piece in motion.others:
        box = bounds(piece)
        often = np.mean([(mask[box.slices] & piece[box.slices]).any() for mask in covered]) > 0.6
        if thickness(piece) < 0.6 * size and often and not (dilated(piece, 4) & fixtures.hanging).any():
            lettering |= dilated(piece, 2)
        elif thickness(piece) >= 0.6 * size and (box.left >= reach.right or box.right <= reach.left):
            rivals += 1
    return Backdrop(
        motion.sign, background, drop_level, contrast, noise, path, fixtures.hanging, lettering, horizon, rivals
    )


def _mean_where_uncovered(
    samples: list[np.ndarray], factors: list[float], covered: list[np.ndarray], fallback: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """The mean picture, a mask of the pixels that are never free, and the noise of one frame."""
    total, count = np.zeros_like(fallback), np.zeros_like(fallback)
    for sample, factor, mask in zip(samples, factors, covered, strict=True):
        free = 1 - dilated(mask, _EDGE_MARGIN_PX)
        cv2.accumulate(sample.astype(np.float32) * np.float32(factor), total, free)
        cv2.accumulate(free, count)
    mean = np.where(count > 0, total / np.maximum(count, 1), fallback)
    middle = len(samples) // 2
    grain = samples[middle][::3] * np.float32(factors[middle])
    grain = grain - mean[::3] if len(samples) > 3 else (grain - cv2.blur(grain, (5, 1)))
    return mean, (count == 0).view(np.uint8), spread(grain[:, ::3])
