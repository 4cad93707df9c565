"""Detecting and measuring the drops through one stretch of a recording."""

import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from processing.geometry import Box
from processing.optics import Optics
from processing.outlines import Candidate, KeyFrame, detect, read_frame
from processing.outlines.changes import Reference, thumbnail
from processing.outlines.snapping import snap
from processing.outlines.steps import HALF
from processing.outlines.stillness import StillEdge
from processing.readers import Recording
from processing.scene import Scene
from processing.tracking.measure import measure
from processing.tracking.shape import Doubt, Shape

_SHORTEST, _LONGEST = 24, 512  # frames
_SAMPLES_EACH = 2  # they lie closest where most changes, so stretches that hold as many take about as long
_STRIDE = 16  # frames; a drop that shows for fewer and leaves no trace cannot be measured anyway


def measured(frame: np.ndarray, candidate: Candidate, optics: Optics, region: Box, level: float = HALF) -> Shape:
    shape = measure(snap(frame, candidate, optics, region, level), optics, region)
    if candidate.hanging:
        shape = shape.on_needle()
    return replace(shape, doubts=shape.doubts | Doubt.TOUCHES_DROP) if candidate.cut else shape


@dataclass(frozen=True, eq=False)
class Row:
    """One frame: its candidates, and the measurements made of them so far. Frames that are alike share a row."""

    key: KeyFrame | None = None  # None until the frame is done
    shapes: dict[Candidate, Shape] = field(default_factory=dict)


NOT_DONE, UNREADABLE = Row(), Row()


def stretches_of(frames: range, samples: Sequence[int]) -> list[range]:
    starts = [frames.start]
    for index in (*samples[::_SAMPLES_EACH], frames.stop):
        if index - starts[-1] >= _SHORTEST and (index == frames.stop or frames.stop - index >= _SHORTEST):
            parts = math.ceil((index - starts[-1]) / _LONGEST)
            starts += np.linspace(starts[-1], index, parts + 1)[1:].round().astype(int).tolist()
    return [range(*ends) for ends in pairwise((*starts[: max(len(starts) - 1, 1)], frames.stop))]


def scan(
    recording: Recording, scene: Scene, frames: range, samples: Sequence[int], stop: threading.Event
) -> Iterator[Row]:
    """A row for each frame. While the view is empty it strides on, but never over one of the `samples`."""
    row, reference, edges = NOT_DONE, None, dict[Candidate, StillEdge]()
    index, empty, changed_by = frames.start, 0, -1

    def is_still(grey: np.ndarray | None) -> bool:
        return grey is not None and reference is not None and not reference.changed(small(grey)).any()

    def small(grey: np.ndarray) -> np.ndarray:
        return thumbnail(grey, scene.region, 1 / scene.zoom + 0.5)

    while index < frames.stop and not stop.is_set():
        if empty >= min(_STRIDE, max(index - frames.start, 1)) and index > changed_by:
            probe = min(index + _STRIDE - 1, frames.stop - 1, *(each for each in samples if each >= index))
            if is_still(recording.read_if_sound(probe)):
                yield from [row] * (probe + 1 - index)
                index, empty = probe + 1, _STRIDE
                continue
            changed_by = probe
        frame, index = read_frame(recording, index, with_colour=scene.has_colour), index + 1
        view = scene.view(frame) if frame and (frame.chroma is not None or not is_still(frame.grey)) else None
        if frame is None or (view and view.is_stray):
            empty = 0
            yield UNREADABLE
            continue
        if view:
            key, reference = detect(view, index - 1, scene.optics.drop_px), Reference(small(frame.grey))
            row, edges, moved = Row(key), {}, key.best()
        else:
            moved = [candidate for candidate, edge in edges.items() if not edge.is_in(frame.grey)]
        if moved:
            edges |= {each: StillEdge(frame.grey, each, scene.optics.blur_px) for each in moved}
            row = Row(
                row.key, row.shapes | {each: measured(frame.grey, each, scene.optics, scene.region) for each in moved}
            )
        empty = 0 if edges else empty + 1
        yield row
