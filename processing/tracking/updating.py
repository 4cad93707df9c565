"""A track that answers the hints, made with as little reading as an earlier one allows."""

import os
from dataclasses import replace

import numpy as np

from processing import tuning
from processing.outlines import Frame, body_of, candidate_of, detect, overlap
from processing.outlines.steps import HALF
from processing.readers import Recording
from processing.scene import Scene
from processing.tracking.constraints import constrained
from processing.tracking.result import Hints, Track
from processing.tracking.shape import Doubt, Shape
from processing.tracking.stretches import measured
from processing.tracking.tracker import Progress, Watcher, scene_of, tracked

_MOST_JOBS = 8  # each may be a process of 150 MB


def track(
    recording: Recording,
    hints: Hints,
    jobs: int | None = None,
    progress: Progress | None = None,
    earlier: Track | None = None,
    watcher: Watcher | None = None,
) -> Track:
    """Measure every frame. The result does not depend on the number of `jobs`.

    With an `earlier` track that differs in corrections and edge levels alone, only the frames that they reach are read.
    """
    jobs = jobs or min(os.cpu_count() or 1, _MOST_JOBS)
    report, plain = progress or (lambda done, total: None), replace(hints, levels=(), lessons=())
    while earlier and earlier.hints.lessons != hints.lessons[: len(earlier.hints.lessons)]:
        earlier = earlier.before
    if not earlier or replace(earlier.hints, levels=(), lessons=()) != plain:
        earlier = tracked(recording, plain, jobs, report, watcher or Watcher())
    for correction in hints.lessons[len(earlier.hints.lessons) :]:
        earlier = constrained(recording, earlier, correction, jobs, report, watcher or Watcher())
    shapes, levels = list(earlier.shapes), dict(hints.levels)
    changed = sorted({frame for frame, _ in set(hints.levels) ^ set(earlier.hints.levels) if frame in earlier.frames})
    for done, (index, frame) in enumerate(recording.stream(changed, jobs)):
        report(done, len(changed))
        if frame is not None:
            shapes[index - earlier.frames.start] = at_level(earlier, frame, index, levels.get(index, HALF))
    return replace(earlier, hints=hints, shapes=tuple(shapes))


def at_level(found: Track, frame: np.ndarray, index: int, level: float) -> Shape:
    """The followed drop of one frame, measured again with its edge at this level."""
    old, optics = found.shape(index), found.optics
    if optics is None:
        return old
    scene, body = found.scene or Scene.of_frame(optics, found.region, frame), body_of(old.outline, optics.surface)
    if (own := candidate_of(body, optics.surface, 1 / scene.zoom)) is None:
        return old
    best = detect(scene.view(Frame(frame)), index, optics.drop_px, [] if found.scene else [own.box]).best()
    alike = (each for each in best if overlap(body_of(each.ring, optics.surface), body) > tuning.SAME_OUTLINE)
    new = measured(frame, next(alike, replace(own, hanging=old.hanging)), optics, found.region, level)
    if not new.found:
        return old
    company = {name: getattr(old, name) for name in ("number", "others", "satellites", "shed_aloft", "shed_below")}
    return replace(new, doubts=new.doubts | old.doubts & (Doubt.BREAK_UP | Doubt.TOUCHES_DROP), **company)


def runners_up(recording: Recording, found: Track, frame: np.ndarray, index: int) -> list[Shape]:
    """Other candidates for the followed drop that would give clearly different lengths, the best first."""
    scene, unlike = found.scene or scene_of(recording, found, 1), [found.shape(index)]
    optics, body = scene.optics, body_of(unlike[0].outline, scene.optics.surface)
    candidates = detect(scene.view(Frame(frame)), index, optics.drop_px).candidates
    for candidate in sorted(candidates, key=lambda each: -each.value):
        if candidate.value > 0 and overlap(body_of(candidate.ring, optics.surface), body) > tuning.SMALL:
            new = measured(frame, candidate, optics, found.region)
            gaps = [
                (new.contact_diameter - old.contact_diameter, new.width - old.width, new.height - old.height)
                for old in unlike
            ]
            if new.found and (np.abs(np.nan_to_num(gaps)).max(axis=1) > 2 * optics.slack_px).all():
                unlike.append(new)
    return unlike[1:]
