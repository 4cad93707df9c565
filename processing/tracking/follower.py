"""Keeping hold of the main drop from frame to frame, looking only at a window around it."""

import math
import operator
from dataclasses import dataclass

import cv2
import numpy as np

from processing.geometry import Box, Point, closed, resampled
from processing.masks import bounds, dilated
from processing.scene import Scene
from processing.tracking.blobs import Blob, find_blobs, made_solid, overlaps, parted_pieces

HALF = 0.5  # the coverage at a blurred edge
# Areas are shares of the whole drop's side view.
_LEAST_ARRIVING = 0.03  # a drop that is just entering the picture
_LEAST_RETURNING = 0.4  # once it has landed, anything smaller that turns up is a satellite
_LEAST_KEPT = 0.35  # of its area in the frame before, or what is there now is something else
_LEAST_SHED = 0.015


@dataclass(frozen=True)
class Sighting:
    """The main drop in one frame."""

    contour: np.ndarray  # int32 (n, 2) border pixels
    coverage: np.ndarray
    window: Box
    hanging: bool
    satellites: int
    shed_aloft: float
    shed_below: float


class Follower:
    def __init__(self, scene: Scene) -> None:
        self._backdrop, self._optics = scene.backdrop, scene.optics
        optics, background = scene.optics, scene.backdrop.background
        self._picture = Box.whole(background)
        self._whole_area = math.pi / 4 * optics.drop_px**2
        columns = np.arange(self._picture.right)
        above = np.arange(self._picture.bottom)[:, np.newaxis] < optics.surface.y + optics.surface.slope * (
            columns - optics.surface.x
        )
        self._levels = np.where(above, np.float32(HALF), np.float32(np.inf))
        self._level = HALF
        self._sky_rows = min(self._picture.bottom, int(above.sum(axis=0).max()) + self._fringe)
        self._near_needle = dilated(self._backdrop.hanging, 2 + round(optics.blur_px))
        self._needle_rows = bounds(self._near_needle).bottom
        self._lane = bounds(self._backdrop.path)
        self._last: Blob | None = None
        self._motion = (0, 0)
        self._landed = False
        self._hanging = self._is_spreading = self._has_company = False

    @property
    def _fringe(self) -> int:
        return 6 + math.ceil(3 * self._optics.blur_px)

    def resume(self, outline: np.ndarray, landed: bool, hanging: bool) -> None:
        """Go on from a frame in which the drop had this outline, which is empty if there was none."""
        contour = resampled(closed(outline), 1.0).round().astype(np.int32) if len(outline) else None
        limit = (self._picture.right - 1, self._picture.bottom - 1)
        self._last = None if contour is None else Blob.of(contour.clip(0, limit).astype(np.int32)[:, np.newaxis])
        self._landed, self._hanging, self._motion = landed, hanging, (0, 0)
        self._is_spreading, self._has_company = False, True

    def look(self, frame: np.ndarray, level: float = HALF, at: Point | None = None) -> Sighting | None:
        """Find the drop in the next frame, out to the coverage `level`. `at` is a point that a person says is on it."""
        self._level = level
        gain = self._backdrop.gain(frame)
        if at is not None and (pointed := self._search(frame, gain, at)):
            self._last, self._motion, self._landed = pointed, (0, 0), True
            return self._follow(frame, gain, pointed, trusted=False)
        last = self._last
        if last and not self._landed and (self._hanging or last.area < 0.6 * self._whole_area):
            # What is followed may be the next drop on the needle, or a speck.
            better = self._search(frame, gain)
            if better and not overlaps(better.box, last.box.grown(self._fringe)) and not self._hangs(better):
                last = None if self._hanging or better.area > last.area else last
        if last and (sighting := self._follow(frame, gain, last, trusted=True)):
            return sighting
        self._last, self._motion = None, (0, 0)
        found = self._search(frame, gain)
        return self._follow(frame, gain, found, trusted=False) if found else None

    def _levels_in(self, part: tuple[slice, slice]) -> np.ndarray:
        return self._levels[part] if self._level == HALF else self._levels[part] * np.float32(self._level / HALF)

    def _search(self, frame: np.ndarray, gain: float, at: Point | None = None) -> Blob | None:
        """A rough look over the whole picture."""
        step = int(np.clip(self._optics.drop_px / 12, 1, 4))
        grid = slice(0, self._sky_rows, step), slice(0, None, step)
        mask = (self._backdrop.coverage(frame, gain, grid) > self._levels_in(grid)).view(np.uint8)
        blobs = find_blobs(mask, step=step)
        if at is not None:
            return max(blobs, key=lambda blob: cv2.pointPolygonTest(blob.contour, at, True), default=None)
        least = self._whole_area * (_LEAST_RETURNING if self._landed else _LEAST_ARRIVING)
        blobs = [blob for blob in blobs if blob.area >= least and self._lane.left <= blob.middle <= self._lane.right]
        return max(blobs, key=lambda blob: blob.area * (0.2 if self._hangs(blob) else 1), default=None)

    def _follow(self, frame: np.ndarray, gain: float, last: Blob, trusted: bool) -> Sighting | None:
        sky = self._picture._replace(bottom=self._sky_rows)
        expected = last.box.joined(last.box.moved(*self._motion))
        # A spreading rim may throw droplets far ahead of itself.
        margin = self._fringe + round((0.6 if self._is_spreading else 0.12) * self._optics.drop_px)
        window = expected.grown(margin).within(sky)
        while True:
            if min(window.width, window.height) < 3:
                return None
            coverage = self._backdrop.coverage(frame, gain, window.slices)
            mask = cv2.compare(coverage, self._levels_in(window.slices), cv2.CMP_GT)
            blobs = find_blobs(mask, window[:2])
            main = self._choose(blobs, last, expected)
            if main is None:
                return None
            needed = main.box.grown(self._fringe).within(sky)
            if needed.within(window) == needed:
                break
            margin *= 2
            window = window.joined(main.box.grown(margin)).within(sky)
        pieces = [main, *parted_pieces(main, blobs, last, self._optics)]
        others = [blob for blob in blobs if blob not in pieces]
        if len(pieces) > 1 or main.is_winding():
            main = made_solid(pieces, self._optics, window)
            others = [blob for blob in others if not _is_inside(blob, main, 0)]
        leaving = self._is_cut(main) and self._is_cut(last)
        if trusted and main.area < _LEAST_KEPT * last.area and not leaving and not overlaps(main.box, last.box, 0.8):
            return None
        if (
            trusted
            and self._is_cut(last)
            and not self._is_cut(main)
            and main.area < _LEAST_RETURNING * self._whole_area
        ):
            return None
        return self._accept(main, others, last if trusted else None, coverage, window)

    def _choose(self, blobs: list[Blob], last: Blob, expected: Box) -> Blob | None:
        near = expected.grown(self._fringe)
        if len(blobs) == 1:
            return blobs[0] if overlaps(blobs[0].box, near) else None

        def claim(blob: Blob) -> float:
            # Most of a drop that is leaving the picture may be out of sight.
            weight = 20 if self._is_cut(blob) and self._is_cut(last) and self._landed else 1
            return blob.area * weight * (0.3 if self._hangs(blob) else 1)

        return max((blob for blob in blobs if overlaps(blob.box, near)), key=claim, default=None)

    def _accept(self, main: Blob, others: list[Blob], last: Blob | None, coverage: np.ndarray, window: Box) -> Sighting:
        others = [blob for blob in others if not self._hangs(blob)]
        was_hanging, self._hanging = self._hanging, self._hangs(main)
        large = [blob for blob in others if blob.area >= _LEAST_SHED * self._whole_area]
        # With nothing near the drop before, a piece beside it can only have come from it.
        slack = 0.3 if self._has_company else 1.0
        shed = [blob for blob in large if last and not was_hanging and _is_inside(blob, last, slack * blob.area**0.5)]
        self._has_company = bool(large)
        self._is_spreading = bool(
            last and self._landed and main.box.width > last.box.width + 0.02 * self._optics.drop_px
        )
        if last:
            left, top, right, bottom = map(operator.sub, main.box, last.box)
            self._motion = (left + right) // 2, (top + bottom) // 2
        self._last = main
        self._landed = self._landed or (main.is_low(self._optics) and main.area > 0.2 * self._whole_area)
        return Sighting(
            contour=main.contour[:, 0],
            coverage=coverage,
            window=window,
            hanging=self._hanging,
            satellites=sum(
                not blob.is_low(self._optics) or blob.box.height > 2 * self._optics.clear_px + 2 for blob in others
            ),
            shed_aloft=max((blob.area for blob in shed if not blob.is_low(self._optics)), default=0.0),
            shed_below=max((blob.area for blob in shed if blob.is_low(self._optics)), default=0.0),
        )

    def _is_cut(self, blob: Blob) -> bool:
        return blob.box.top <= 0 or blob.box.left <= 0 or blob.box.right >= self._picture.right

    def _hangs(self, blob: Blob) -> bool:
        if blob.box.top >= self._needle_rows:
            return False
        return bool(self._near_needle[blob.contour[:, 0, 1], blob.contour[:, 0, 0]].any())


def _is_inside(blob: Blob, other: Blob, slack: float) -> bool:
    x, y = blob.contour[:, 0].mean(axis=0)
    return cv2.pointPolygonTest(other.contour, (float(x), float(y)), True) > -slack
