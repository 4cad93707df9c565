"""Finding condensation drops in a top view, touching ones too, without hints.

The drops of one picture share their lighting, so they look alike whatever their size. The clearest teach a template,
which is matched at every size; the matches are packed without overlap, and each is placed on its own rim.
"""

import cv2
import numpy as np

from processing.condensate.matching import CONTRAST, LIKENESS, match
from processing.condensate.noise import is_plain_noise
from processing.condensate.packing import SIZE_FAVOUR, pack
from processing.condensate.rims import refine
from processing.condensate.teaching import teach

__all__ = ["find_drops"]

_SMALLEST = 3.5  # px of radius; below it any speck looks like a drop
_SMALLEST_EXAMPLE = 6.0  # px of radius; smaller drops show mostly blur, and teach only if there are no others
_MOST_DOUBTED = 2.0  # size ratio; beyond it a small drop would have to match nearly as well as the examples
_LEAST_LIKENESS = 0.7  # of the examples', so a drop must show half as much of the template's pattern as they do
_LEAST_CONTRAST = 0.25  # of the examples'; allows for a dim corner, and leaves out the noise on bare ground
_NEIGHBOURS = np.array(((1, 1, 1), (1, 0, 1), (1, 1, 1)), np.uint8)


def find_drops(picture: np.ndarray) -> np.ndarray:
    """Rows of x, y, radius_x and radius_y in px, largest first, for the drops in a grey picture."""
    grey = _normalised(picture)
    if not grey.any() or is_plain_noise(grey):
        return np.empty((0, 4))
    lesson = teach(grey, _SMALLEST_EXAMPLE) or teach(grey, _SMALLEST)
    if lesson is None:
        return np.empty((0, 4))
    found = match(grey, lesson.template, lesson.aspect, _SMALLEST)
    likeness, contrast = np.median(lesson.examples[:, [LIKENESS, CONTRAST]], axis=0)
    least_likeness = _LEAST_LIKENESS * likeness
    found = pack(found[(found[:, LIKENESS] >= least_likeness) & (found[:, CONTRAST] >= _LEAST_CONTRAST * contrast)])
    if not len(found):
        return np.empty((0, 4))
    drops, has_rim = refine(grey, found)
    # Small things match by chance more easily, so one smaller than the examples must match better or show a rim.
    doubt = (np.median(_mean_radii(lesson.examples)) / _mean_radii(drops)).clip(1, _MOST_DOUBTED) ** SIZE_FAVOUR
    drops = drops[has_rim | (found[:, LIKENESS] >= least_likeness * doubt)]
    return drops[np.argsort(-_mean_radii(drops), kind="stable")]


def _mean_radii(drops: np.ndarray) -> np.ndarray:
    return np.sqrt(drops[:, 2] * drops[:, 3])


def _normalised(picture: np.ndarray) -> np.ndarray:
    """From 0 to 1 whatever the type and the exposure; all 0 if the picture is flat or too small for a drop."""
    if picture.ndim != 2:
        raise ValueError(f"a grey picture has two axes, not {picture.ndim}")
    grey = picture.astype(np.float32)
    is_known = np.isfinite(grey)
    if not is_known.any() or min(grey.shape) < 2 * _SMALLEST:
        return np.zeros_like(grey)
    grey[~is_known] = np.median(grey[is_known])
    grey = grey.clip(cv2.erode(grey, _NEIGHBOURS), cv2.dilate(grey, _NEIGHBOURS))  # hot pixels repeat as drops do
    grey -= grey.min()
    return grey / (grey.max() or 1)
