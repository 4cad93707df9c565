"""Telling a picture from noise."""

import cv2
import numpy as np

_FEWEST_PIXELS = 900  # at the coarsest scale judged; with fewer, the tails cannot be measured
_FEWEST_SCALES = 4  # crowded drops can pass for noise at two or three; a picture that small is quick to search
_DETAIL = 2.0  # px at each scale; what is wider counts as uneven light
_TOLERANCE = 40.0  # excess kurtosis times the root of the pixel count; noise scatters by about 7
_LEAST_TOLERANCE = 0.15  # excess kurtosis; rounding to grey levels leaves some however many pixels there are


def is_plain_noise(picture: np.ndarray) -> bool:
    """Whether the detail is Gaussian at many scales, unlike that of edges. Quick, where a futile search is slow."""
    verdicts = []
    while (picture := cv2.pyrDown(picture)).size >= _FEWEST_PIXELS and min(picture.shape) > 8 * _DETAIL:
        border = int(2 * _DETAIL)
        detail = (picture - cv2.GaussianBlur(picture, (0, 0), _DETAIL))[border:-border, border:-border]
        squares = (detail.astype(float) - detail.mean()) ** 2
        excess = (squares**2).mean() / (squares.mean() ** 2 + 1e-60) - 3
        verdicts.append(abs(excess) < max(_TOLERANCE / detail.size**0.5, _LEAST_TOLERANCE))
    return len(verdicts) >= _FEWEST_SCALES and all(verdicts)


def scrambled(picture: np.ndarray) -> np.ndarray:
    """Noise with the picture's own spectrum: the same grain and blur, and no shapes."""
    height, width = (2 * cv2.getOptimalDFTSize((side + 1) // 2) for side in picture.shape)
    padded = np.pad(picture, ((0, height - len(picture)), (0, width - picture.shape[1])), mode="symmetric")
    signs = np.random.default_rng(0).choice(np.array((-1, 1), np.float32), padded.shape)
    return cv2.idct(cv2.dct(padded) * signs)[: len(picture), : picture.shape[1]]
