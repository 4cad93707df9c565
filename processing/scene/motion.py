"""Where the picture changes over the sampled frames, and whether the drop is darker or brighter than its ground."""

from dataclasses import dataclass

import cv2
import numpy as np

from processing.fitting import spread
from processing.masks import bounds, filled, pieces, thickness
from processing.scene.flicker import gain_between

_LEAST_THICKNESS_PX = 4


@dataclass(frozen=True)
class Motion:
    """Pictures here are multiplied by `sign`, so that the drop is always the lower level."""

    sign: float
    gains: list[float]
    lit: np.ndarray  # the highest level of each pixel
    shaded: np.ndarray  # the lowest
    threshold: float  # a smaller change may be noise
    path: np.ndarray | None  # mask of the main moving piece
    others: list[np.ndarray]  # masks of the next largest


def softened(frame: np.ndarray, factor: float) -> np.ndarray:
    return cv2.blur(frame.astype(np.float32), (3, 3)) * np.float32(factor)


def find_motion(samples: list[np.ndarray]) -> Motion:
    step = max(1, max(samples[0].shape) // 96)
    reference = np.median([sample[::step, ::step] for sample in samples], axis=0)
    gains = [gain_between(sample[::step, ::step], reference) for sample in samples]
    high = softened(samples[0], 1 / gains[0])
    low = high.copy()
    for sample, gain in zip(samples[1:], gains[1:], strict=True):
        soft = softened(sample, 1 / gain)
        np.maximum(high, soft, out=high)
        np.minimum(low, soft, out=low)
    swing = high - low
    still = float(np.percentile(swing[::step, ::step], 25))
    grain = spread(high[::step, 3:] - high[::step, :-3])
    threshold = max(3 * still, 5 * grain, 0.06 * float(high.max() - low.min()), 1e-6)

    moving = [filled(piece) for piece in pieces((swing > threshold).view(np.uint8), 8)]
    sizes = [thickness(piece) for piece in moving]
    moving = [piece for piece, size in zip(moving, sizes, strict=True) if size >= _LEAST_THICKNESS_PX]
    sizes = [size for size in sizes if size >= _LEAST_THICKNESS_PX]
    if not moving:
        return Motion(1.0, gains, high, low, threshold, None, [])
    path = moving.pop(int(np.argmax([size * piece.sum() for piece, size in zip(moving, sizes, strict=True)])))
    if _is_darker(path, high, low):
        return Motion(1.0, gains, high, low, threshold, path, moving)
    return Motion(-1.0, gains, -low, -high, threshold, path, moving)


def _is_darker(path: np.ndarray, high: np.ndarray, low: np.ndarray) -> bool:
    """The ground is whichever extreme looks more like the still pixels in the same rows."""
    box = bounds(path)
    votes = 0.0
    for row in range(box.top, box.bottom, max(1, box.height // 64)):
        inside = path[row] > 0
        if (~inside).sum() >= 4:
            beside = np.median(high[row, ~inside] + low[row, ~inside]) / 2
            votes += float((np.abs(low[row, inside] - beside) - np.abs(high[row, inside] - beside)).sum())
    return votes >= 0
