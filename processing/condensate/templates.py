"""What a drop looks like: first guesses, and what a picture's own drops teach."""

from functools import partial

import cv2
import numpy as np

from processing.condensate.matching import WORKING_RADIUS, Template, slopes_of

_RIM_WIDTH = 1.2  # px; about what smoothing and the gradient make of a sharp edge
_PATCH_REACH = 3.0  # radii; leaves room to find that the drop is larger than the part that matched


def disc(sign: int) -> Template:
    """Darker than the ground for a sign of 1, brighter for -1."""

    def template(across: np.ndarray, down: np.ndarray) -> np.ndarray:
        out = np.hypot(across, down) + 1e-6
        pixel = across[0, 1] - across[0, 0]
        rim = sign * np.exp(-0.5 * ((out - 1) / (_RIM_WIDTH * pixel)) ** 2) / out
        return np.dstack((across * rim, down * rim))

    return template


def _patches(picture: np.ndarray, drops: np.ndarray, radius: float) -> np.ndarray:
    """The surroundings of each drop, resized so that the drop is round and of this radius."""
    half = round(_PATCH_REACH * radius)
    cut = []
    for x, y, radius_x, radius_y in drops[:, :4]:
        fine = int(max(radius_x, radius_y) / radius) + 1  # sampled finely and then averaged, against aliasing
        side = (2 * half + 1) * fine
        step_x, step_y, middle = radius_x / (radius * fine), radius_y / (radius * fine), (side - 1) / 2
        warp = np.array(((step_x, 0, x - middle * step_x), (0, step_y, y - middle * step_y)))
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        patch = cv2.warpAffine(picture, warp, (side, side), flags=flags, borderMode=cv2.BORDER_REPLICATE)
        cut.append(cv2.resize(patch, (2 * half + 1, 2 * half + 1), interpolation=cv2.INTER_AREA))
    return np.array(cut)


def mean_slopes(picture: np.ndarray, drops: np.ndarray, radius: float) -> np.ndarray:
    """The evened gradient around a drop of this radius in px, averaged over the drops."""
    return np.mean([slopes_of(patch)[0] for patch in _patches(picture, drops, radius)], axis=0)


def learn(picture: np.ndarray, drops: np.ndarray) -> Template:
    """The mean look of these drops."""
    return partial(_sample, mean_slopes(picture, drops, WORKING_RADIUS))


def _sample(slopes: np.ndarray, across: np.ndarray, down: np.ndarray) -> np.ndarray:
    middle = len(slopes) // 2
    return cv2.remap(slopes, middle + WORKING_RADIUS * across, middle + WORKING_RADIUS * down, cv2.INTER_LINEAR)
