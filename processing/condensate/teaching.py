"""Letting the clearest drops of a picture teach what the others look like."""

from typing import NamedTuple

import cv2
import numpy as np

from processing.condensate.matching import CONTRAST, LIKENESS, Template, match
from processing.condensate.outline import reframe, widen
from processing.condensate.packing import pack
from processing.condensate.templates import disc, learn

_SIZE_RANGE = 0.5  # of the examples' median radius; smaller drops seldom become examples
_MOST_EXAMPLES = 60  # their neighbours average away to an eighth
_EXAMPLE_LIKENESS = 0.75  # of the best match's; keeps the gaps between drops out of the examples
_EXAMPLE_CONTRAST = 0.3  # of the best match's; keeps noise out of the examples
_WIDEST_ASPECT = 3.0  # beyond it the examples are streaks or stripes
_BEYOND_CHANCE = 0.72  # mismatch of the examples over that of chance matches; noise gives over 0.8, drops under 0.6


class Lesson(NamedTuple):
    template: Template
    aspect: float  # height over width
    examples: np.ndarray  # the best matches of the template


def teach(picture: np.ndarray, smallest: float) -> Lesson | None:
    """From drops with a radius of `smallest` px or more. None if nothing in the picture repeats better than noise does."""
    guesses = [match(picture, disc(sign), 1.0, smallest) for sign in (1, -1)]
    examples = max(map(_clearest, guesses), key=_typical_likeness)
    lesson = None
    for adjust in (None, reframe, reframe, reframe, widen):
        if not len(examples):
            return None
        if adjust:  # a plain disc fits each drop in a different place, so its matches have no sharp mean yet
            examples = adjust(picture, examples)
        aspect = float(np.median(examples[:, 3] / examples[:, 2]))
        if not 1 / _WIDEST_ASPECT < aspect < _WIDEST_ASPECT:
            return None
        template = learn(picture, examples)
        examples = _clearest(match(picture, template, aspect, _smallest_like(examples, smallest)))
        lesson = Lesson(template, aspect, examples)
    return lesson if lesson and len(examples) and _beats_chance(picture, lesson, smallest) else None


def _clearest(matches: np.ndarray) -> np.ndarray:
    if not len(matches):
        return matches
    leader = matches[(matches[:, LIKENESS] ** 2 * matches[:, CONTRAST]).argmax()]
    is_like = matches[:, LIKENESS] >= _EXAMPLE_LIKENESS * leader[LIKENESS]
    is_strong = matches[:, CONTRAST] >= _EXAMPLE_CONTRAST * leader[CONTRAST]
    return pack(matches[is_like & is_strong])[:_MOST_EXAMPLES]


def _smallest_like(examples: np.ndarray, smallest: float) -> float:
    """The radius to search from for more such drops. The smallest sizes take most of the time."""
    return max(smallest, _SIZE_RANGE * float(np.median(np.sqrt(examples[:, 2] * examples[:, 3]))))


def _typical_likeness(examples: np.ndarray) -> float:
    return float(np.median(examples[:, LIKENESS])) if len(examples) else 0.0


def _beats_chance(picture: np.ndarray, lesson: Lesson, smallest: float) -> bool:
    chance = pack(match(_scrambled(picture), lesson.template, lesson.aspect, _smallest_like(lesson.examples, smallest)))
    chance_mismatch = 1 - _typical_likeness(chance[: len(lesson.examples)])
    return 1 - _typical_likeness(lesson.examples) < _BEYOND_CHANCE * chance_mismatch


def _scrambled(picture: np.ndarray) -> np.ndarray:
    """Noise with the picture's own spectrum: the same grain and blur, and no shapes."""
    height, width = (2 * cv2.getOptimalDFTSize((side + 1) // 2) for side in picture.shape)
    padded = np.pad(picture, ((0, height - len(picture)), (0, width - picture.shape[1])), mode="symmetric")
    signs = np.random.default_rng(0).choice(np.array((-1, 1), np.float32), padded.shape)
    return cv2.idct(cv2.dct(padded) * signs)[: len(picture), : picture.shape[1]]
