"""Letting the clearest drops of a picture teach what the others look like."""

from typing import NamedTuple

import numpy as np

from processing.condensate.matching import CONTRAST, LIKENESS, Template, match
from processing.condensate.noise import scrambled
from processing.condensate.outline import reframe, widen
from processing.condensate.packing import pack
from processing.condensate.rims import refine
from processing.condensate.templates import disc, learn

_SIZE_RANGE = 0.5  # of the examples' median radius; smaller drops seldom become examples
_MOST_EXAMPLES = 60  # their neighbours average away to an eighth
_EXAMPLE_LIKENESS = 0.75  # of the best match's; keeps the gaps between drops out of the examples
_EXAMPLE_CONTRAST = 0.3  # of the best match's; keeps noise out of the examples
_REFRAMINGS = 2  # enough to tell which first guess leads to whole drops
_SURE = 0.75  # likeness of whole real drops; beyond it a simple part of a drop would outdo the whole
_WIDEST_ASPECT = 3.0  # beyond it the examples are streaks or stripes
_BEYOND_CHANCE = 0.6  # mismatch of the examples over that of chance matches; noise gives about 0.9, drops 0.1 to 0.5
_FEWEST_TO_COMPARE = 8  # fewer examples match their own mean well whatever they are, so most must show a rim


class Lesson(NamedTuple):
    template: Template
    aspect: float  # height over width
    examples: np.ndarray  # the best matches of the template


def teach(picture: np.ndarray, smallest: float) -> Lesson | None:
    """From drops with a radius of `smallest` px or more. None if nothing repeats better than noise does."""
    # One of the two guesses may settle on a highlight, which explains less of the picture than whole drops do.
    rivals = [lesson for sign in (1, -1) if (lesson := _first_lesson(picture, disc(sign), smallest))]
    for rival in sorted(rivals, key=_explained_area, reverse=True):
        lesson = _lesson_from(picture, reframe(picture, rival.examples), smallest)
        lesson = lesson and _lesson_from(picture, widen(picture, lesson.examples), smallest)
        if lesson and _beats_chance(picture, lesson, smallest):
            return lesson
    return None


def _first_lesson(picture: np.ndarray, guess: Template, smallest: float) -> Lesson | None:
    # A plain disc fits each drop in a different place, so its matches have no sharp mean to reframe by yet.
    lesson = _lesson_from(picture, _clearest(match(picture, guess, 1.0, smallest)), smallest)
    for _ in range(_REFRAMINGS):
        lesson = lesson and _lesson_from(picture, reframe(picture, lesson.examples), smallest)
    return lesson


def _lesson_from(picture: np.ndarray, drops: np.ndarray, smallest: float) -> Lesson | None:
    if not len(drops):
        return None
    aspect = float(np.median(drops[:, 3] / drops[:, 2]))
    if not 1 / _WIDEST_ASPECT < aspect < _WIDEST_ASPECT:
        return None
    template = learn(picture, drops)
    examples = _clearest(match(picture, template, aspect, _smallest_like(drops, smallest)))
    return Lesson(template, aspect, examples) if len(examples) else None


def _explained_area(lesson: Lesson) -> float:
    """Each example's area, by the odds of what the template explains in it against what it leaves."""
    explained = lesson.examples[:, LIKENESS].clip(0, _SURE) ** 2
    return float((lesson.examples[:, 2] * lesson.examples[:, 3] * explained / (1 - explained)).sum())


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
    if len(lesson.examples) < _FEWEST_TO_COMPARE and refine(picture, lesson.examples)[1].mean() <= 0.5:
        return False
    chance = pack(match(scrambled(picture), lesson.template, lesson.aspect, _smallest_like(lesson.examples, smallest)))
    chance_mismatch = 1 - _typical_likeness(chance[: len(lesson.examples)])
    return 1 - _typical_likeness(lesson.examples) < _BEYOND_CHANCE * chance_mismatch
