"""The scene without its liquid, put together from key frames."""

import math
from collections.abc import Sequence

import cv2
import numpy as np

from processing import tuning
from processing.geometry import Surface
from processing.outlines.changes import Reference
from processing.outlines.resized import ResizedFrame
from processing.outlines.view import Background, gradient_of

_MOST_FRAMES = 15


def usual_background(frames: Sequence[ResizedFrame]) -> Background:
    """It still holds a drop that never leaves its place."""
    nowhere = np.zeros((len(frames), 1, 1), bool)
    return Background([_smoothest(stack, nowhere, 0.0) for stack in _stacks(frames)], _usual(frames), is_empty=False)


def empty_background(
    frames: Sequence[ResizedFrame], rings: Sequence[Sequence[np.ndarray]], surface: Surface | None, drop_px: float
) -> Background:
    """From each frame's pixels outside its `rings` and their reflections.

    What a drop covers in every frame is filled in along the surface. A speck that never moves is dirt, and stays.
    """
    tilt, pairs = surface.tilt if surface else 0.0, list(zip(frames, rings, strict=True))

    def is_dry(rings: Sequence[np.ndarray]) -> bool:
        return bool(surface and len(rings) and all(surface.to_local(ring)[:, 1].min() > 1 for ring in rings))

    dry = [pair for pair in pairs if is_dry(pair[1])][: _MOST_FRAMES // 3]
    pairs = dry + [pair for pair in pairs if not is_dry(pair[1])][: _MOST_FRAMES - len(dry)]
    # An outline may have missed some liquid, so it gets a wide margin wherever another frame shows the scene.
    wide, tight = (np.array([_covered(*pair, surface, drop_px, margin) for pair in pairs]) for margin in (3, 1))
    covered, frames = np.where(wide.all(axis=0), tight, wide), [frame for frame, _ in pairs]
    if surface and dry:
        # A thin sheet is easily missed, so the plate is taken from frames in which the drop is in the air.
        places = frames[0].to_frame(np.indices(covered.shape[:0:-1], np.float32).T)
        is_low = np.abs(surface.to_local(places)[..., 1]) < tuning.LOCAL * drop_px
        covered[len(dry) :] |= is_low & ~covered[: len(dry)].all(axis=0)
    return Background([_smoothest(stack, covered, tilt) for stack in _stacks(frames)], _usual(frames), is_empty=True)


def between_sides(pixels: np.ndarray, tilt: float) -> Background:
    """From one frame: the plate as it looks at the two sides of the picture."""
    holed = pixels.copy()
    holed[:, 2:-2] = np.inf
    return Background([_filled(holed, tilt)], pixels, is_empty=True)


def _smoothest(stack: np.ndarray, covered: np.ndarray, tilt: float) -> np.ndarray:
    """Of each pixel's middle, bright or dark values over time, those that make the picture with the fewest edges.

    Behind a dark drop they are the bright ones, even if the drop or its shadow rests there most of the time.
    """
    ranked = np.sort(np.where(covered, np.inf, stack), axis=0)
    last = np.broadcast_to((len(stack) - 1 - covered.sum(axis=0)).clip(0), stack[:1].shape)
    pictures = [_filled(np.take_along_axis(ranked, (last * n + 4) // 8, 0)[0], tilt) for n in (4, 7, 1)]
    return min(pictures, key=lambda picture: cv2.norm(gradient_of(picture), cv2.NORM_L1))


def _usual(frames: Sequence[ResizedFrame]) -> np.ndarray:
    """The one of middle brightness, which is no black or stray frame."""
    return sorted((each.pixels for each in frames), key=lambda pixels: pixels[::8, ::8].mean())[len(frames) // 2]


def _stacks(frames: Sequence[ResizedFrame]) -> list[np.ndarray]:
    """For each channel (frames, height, width), with the lamp's flicker taken out."""
    usual = Reference(_usual(frames))
    gains = np.array([usual.gain_of(each.pixels) for each in frames], np.float32)[:, np.newaxis, np.newaxis]
    return [np.array(channel) / gains for channel in zip(*(each.channels for each in frames), strict=False)]


def _covered(
    frame: ResizedFrame, rings: Sequence[np.ndarray], surface: Surface | None, drop_px: float, margin: int
) -> np.ndarray:
    mask = np.zeros(frame.pixels.shape, np.uint8)
    rings = [ring for ring in rings if np.ptp(ring, axis=0).max() > tuning.SMALL * drop_px]
    for ring in (*rings, *(surface.to_picture(surface.to_local(each) * (1, -1)) for each in rings if surface)):
        cv2.fillPoly(mask, [frame.from_frame(ring).round().astype(np.int32)], 1)
    side = 2 * round(margin * tuning.OUTLINE_MARGIN * drop_px / frame.grain_px) + 1
    return cv2.dilate(mask, np.ones((side, side), np.uint8)) > 0


def _filled(picture: np.ndarray, tilt: float) -> np.ndarray:
    """Each hole is interpolated between its two sides, along lines of this tilt."""
    if not (holes := np.isinf(picture)).any():
        return picture
    rows, columns = np.nonzero(holes)
    (height, width), slope = picture.shape, math.tan(tilt)
    # Sheared so that those lines are rows, with every pixel beyond the picture as a hole.
    lines = rows - np.round(slope * columns).astype(int)
    across = np.arange(width)
    sheared_rows = np.arange(lines.min(), lines.max() + 1)[:, np.newaxis] + np.round(slope * across).astype(int)
    sheared = picture[sheared_rows.clip(0, height - 1), across]
    sheared[(sheared_rows < 0) | (sheared_rows >= height)] = np.inf
    usual = np.median(picture[~holes]) if not holes.all() else 0
    for line in sheared:
        known = np.isfinite(line)
        line[:] = np.interp(across, across[known], line[known]) if known.any() else usual
    picture[rows, columns] = sheared[lines - lines.min(), columns]
    return picture
