"""Connected pieces of liquid in one frame, and joining those that only glare or thinness has parted."""

from dataclasses import dataclass

import cv2
import numpy as np

from processing.geometry import Box
from processing.masks import bounds, outer_contours
from processing.scene import Optics

_WINDING = 1.15  # border over convex hull; a drop's own necks and rims stay below this
_LEAST_HALF = 0.2  # of the larger piece's area
_WIDEST_GLARE = 0.8  # of the drop's diameter


@dataclass(frozen=True, eq=False)
class Blob:
    contour: np.ndarray  # int32 (n, 1, 2) border pixels, in the picture
    box: Box
    area: float

    @classmethod
    def of(cls, contour: np.ndarray, step: int = 1) -> "Blob":
        # The polygon runs through the centres of the border pixels, which leaves half of each outside.
        return cls(contour, bounds(contour), cv2.contourArea(contour) + len(contour) * step**2 / 2)

    @property
    def middle(self) -> float:
        return (self.box.left + self.box.right) / 2

    def is_low(self, optics: Optics) -> bool:
        """Whether it reaches the surface."""
        surface = optics.surface
        if min(surface.y_at(self.box.left), surface.y_at(self.box.right)) - self.box.bottom > optics.clear_px:
            return False
        return bool(surface.to_local(self.contour[:, 0])[:, 1].min() <= optics.clear_px + 0.5)

    def is_winding(self) -> bool:
        hull = cv2.convexHull(self.contour[:: 1 + len(self.contour) // 128].copy())
        return cv2.arcLength(self.contour, True) > _WINDING * 1.06 * cv2.arcLength(hull, True)


def find_blobs(mask: np.ndarray, corner: tuple[int, int] = (0, 0), step: int = 1) -> list[Blob]:
    """The shapes in a mask whose pixels are `step` apart and start at `corner`."""
    contours = outer_contours(mask, corner)
    return [Blob.of(contour * step if step > 1 else contour, step) for contour in contours if len(contour) >= 4]


def overlaps(box: Box, other: Box, least_share: float = 0.0) -> bool:
    """Whether more than this share of `box` lies in `other`."""
    common = box.within(other)
    return common.width * common.height > least_share * box.width * box.height


def parted_pieces(main: Blob, blobs: list[Blob], last: Blob, optics: Optics) -> list[Blob]:
    """The other blobs that belong to `main`, going by where the drop was in the frame before."""
    axis, gap = last.middle, _streak_px(optics)
    thinnest = 4 * optics.blur_px + 2
    pieces = []
    for blob in blobs:
        if blob is main or not overlaps(
            blob.box, last.box.joined(main.box).grown(gap + round(0.1 * last.box.width)), 0.6
        ):
            continue
        is_other_half = (
            blob.area > _LEAST_HALF * main.area
            and (blob.middle - axis) * (main.middle - axis) < 0
            and abs(main.box.joined(blob.box).width - last.box.width) < abs(main.box.width - last.box.width)
            and abs(blob.box.bottom - main.box.bottom) < gap + 0.2 * last.box.width
            and (
                max(blob.box.left, main.box.left) - min(blob.box.right, main.box.right) < _WIDEST_GLARE * optics.drop_px
            )
        )
        is_film = blob.area / blob.box.width < thinnest and blob.box.width > 2 * thinnest
        # A cap above a streak of glare is wide and flat, unlike a droplet that has pinched off.
        is_cap = blob.box.width > 2 * blob.box.height and blob.box.left < axis < blob.box.right
        if (
            is_other_half
            or (is_film and blob.is_low(optics) and main.is_low(optics))
            or (is_cap and overlaps(blob.box.grown(gap), main.box))
        ):
            pieces.append(blob)
    return pieces


def made_solid(pieces: list[Blob], optics: Optics, picture: Box) -> Blob:
    """One blob from the pieces. A body of revolution has no gap across its axis, so such gaps are glare."""
    gap = _streak_px(optics)
    box = bounds(np.concatenate([piece.contour for piece in pieces])).grown(gap)
    mask: np.ndarray = np.zeros((box.height, box.width), np.uint8)
    for piece in pieces:
        cv2.drawContours(mask, [piece.contour], -1, 1, cv2.FILLED, offset=(-box.left, -box.top))
    mask = cv2.morphologyEx(
        mask, cv2.MORPH_CLOSE, np.ones((gap | 1, 1), np.uint8), borderType=cv2.BORDER_CONSTANT, borderValue=0
    )
    axis = box.width // 2
    to_left, to_right = mask[:, axis::-1], mask[:, axis:]
    spanned = np.logical_and(to_left.any(axis=1), to_right.any(axis=1))
    offsets = np.arange(box.width) - axis
    between = (
        spanned[:, None] & (offsets >= -to_left.argmax(axis=1)[:, None]) & (offsets <= to_right.argmax(axis=1)[:, None])
    )
    mask[between] = 1
    low = [piece for piece in pieces if piece.is_low(optics)]
    if len(low) > 1:
        ends = min(piece.middle for piece in low), max(piece.middle for piece in low)
        start, end = (
            (round(x - box.left), round(optics.surface.y_at(x) - optics.hidden_px - 1.5 - box.top)) for x in ends
        )
        cv2.line(mask, start, end, 1, 2)
    inside = box.within(picture)
    return max(find_blobs(mask[inside.moved(-box.left, -box.top).slices], inside[:2]), key=lambda blob: blob.area)


def _streak_px(optics: Optics) -> int:
    """The tallest streak of glare that is closed."""
    return max(3, round(0.05 * optics.drop_px))
