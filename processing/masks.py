"""Operations on masks: uint8 pictures in which anything but 0 is set."""

from collections.abc import Sequence

import cv2
import numpy as np

from processing.geometry import Box


def outer_contours(mask: np.ndarray, offset: tuple[int, int] = (0, 0)) -> Sequence[np.ndarray]:
    """Every border pixel of each shape, as (n, 1, 2) points that run anticlockwise on screen."""
    return cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE, offset=offset)[0]


def filled(mask: np.ndarray) -> np.ndarray:
    return cv2.drawContours(np.zeros_like(mask), outer_contours(mask), -1, 1, cv2.FILLED)


def bounds(mask_or_contour: np.ndarray) -> Box:
    return Box.sized(*cv2.boundingRect(mask_or_contour))


def thickness(mask: np.ndarray) -> float:
    """The diameter of the largest disc that fits inside."""
    padded = np.pad(mask[bounds(mask).slices], 1)
    return 2 * float(cv2.distanceTransform(padded, cv2.DIST_L2, 3).max())


def pieces(mask: np.ndarray, most: int) -> list[np.ndarray]:
    """A mask for each of the `most` largest connected pieces, largest first."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
    largest = 1 + np.argsort(-stats[1:, cv2.CC_STAT_AREA], kind="stable")[:most]
    return [(labels == label).view(np.uint8) for label in largest]
