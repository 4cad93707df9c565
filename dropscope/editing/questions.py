"""Where the tracker cannot decide: its best readings, of which a person chooses one."""

from dataclasses import dataclass

import numpy as np

from dropscope.display.thumbnails import Thumbnail, thumbnail
from dropscope.experiment import Experiment
from processing.geometry import Point
from processing.outlines.bodies import point_within
from processing.readers import Recording
from processing.tracking import Shape
from processing.tracking.updating import runners_up

_MOST_READINGS = 3
_LEAST_RIVAL = 0.2  # of the followed drop's width


@dataclass(frozen=True)
class Reading:
    frame: int
    shape: Shape
    is_present: bool  # it is what the results follow now
    point: Point | None = None  # in it, if it is a drop that is tracked already

    def chosen(self, experiment: Experiment) -> Experiment:
        if self.point:
            return experiment.taught(self.frame, "pick", self.point)
        if self.is_present:
            return experiment.corrected([self.frame], checked=True)
        return experiment.taught(self.frame, "outline", self.shape.outline.round(3).tolist())


@dataclass(frozen=True)
class Question:
    text: str
    readings: tuple[Reading, ...] = ()  # with none, a click in the drop is asked for
    is_of_one_frame: bool = False


def asked(
    experiment: Experiment, recording: Recording, doubtful: int | None, size: tuple[int, int]
) -> tuple[Question, Thumbnail | None] | None:
    """The question on the whole recording, or else that on the `doubtful` frame; with the picture for its readings."""
    question, geometry = question_of(experiment), experiment.geometry
    if question and not question.readings:
        return question, None
    frame = question.readings[0].frame if question else doubtful
    if frame is None or (picture := recording.read_if_sound(frame)) is None:
        return None
    if (question := question or _question_on(experiment, recording, picture, frame)) is None:
        return None
    all_of_them = np.concatenate([reading.shape.outline for reading in question.readings])
    return question, thumbnail(picture, all_of_them, geometry.track.region, geometry.optics.drop_px, size)


def question_of(experiment: Experiment) -> Question | None:
    """For the whole recording."""
    track = experiment.geometry.track
    if not experiment.study.learns or not track.is_side_view:
        return None
    if not experiment.geometry.table.found.any():
        return Question("No drop was found. Go to a frame that shows it, and click in it.")
    if not track.rivals or track.hints.is_picked:
        return None
    least = _LEAST_RIVAL * track.assumed_optics.drop_px

    def whole(shape: Shape) -> list[Shape]:
        return [each for each in (shape, *shape.others) if each.width > least and not (each.doubts or each.hanging)]

    counts = np.array([len(whole(shape)) * shape.found for shape in track.shapes])
    best = np.flatnonzero(counts == counts.max())
    frame = track.frames[best[len(best) // 4]]
    main = track.shape(frame)
    drops = sorted(whole(main), key=lambda each: (each is not main, -each.width))[:_MOST_READINGS]
    readings = tuple(Reading(frame, drop, drop is main, point_within(drop.outline)) for drop in drops)
    return Question("Which drop are the curves to follow?", readings) if len(readings) > 1 else None


def _question_on(experiment: Experiment, recording: Recording, picture: np.ndarray, frame: int) -> Question | None:
    """For one doubtful frame, if it can be read in more than one way. This takes a moment."""
    geometry = experiment.geometry
    present = geometry.shape(frame)
    if not (experiment.study.learns and present.found):
        return None
    others = runners_up(recording, geometry.track, picture, frame)
    readings = tuple(Reading(frame, shape, shape is present) for shape in (present, *others)[:_MOST_READINGS])
    return Question(f"Which outline is right in frame {frame}?", readings, True) if others else None
