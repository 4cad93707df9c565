"""How many actions mend a wrong track: `python -m benchmarks.mending FOLDER [CLIP...]`.

FOLDER holds traced/ and field/. A simulated person goes to the middle of the longest wrong stretch and does the
obvious thing there, with an unsteady hand, until no frame is wrong. A path-traced clip is judged by its truth. A
filmed one has none, so it is judged by the frames that the tracker, with no hint, does not flag.
"""

import json
import math
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.report import finish, report
from dropscope.editing import gestures
from dropscope.editing.questions import question_of
from dropscope.experiment import Experiment
from dropscope.project import load_project
from dropscope.workflow.tracking import track_path
from processing.fitting import runs
from processing.geometry import Point
from processing.outlines.bodies import body_of, overlap, point_within
from processing.readers import Recording
from processing.tracking import NO_DROP, Shape
from processing.tracking.correction import Handle
from processing.tracking.drawn import measure_drawn

_FIRST_RELEASE = "055586c"
_FILMED = ("grown-drop.mp4", "needle-in-drop.avi", "vignette.avi", "two-drops.avi", "leaf", "repeated-frames.mp4")
_LENGTHS = ("contact_diameter_px", "width_px", "height_px")
_MOST_ACTIONS, _GIVES_UP = 5, 8
_HAND_PX, _REACH_PX = 1.5, 8.0  # how far off the pointer is, and from how far it snaps


@dataclass(frozen=True)
class Clip:
    auto: Experiment
    lengths: dict[str, np.ndarray]  # the right ones
    is_known: np.ndarray

    @classmethod
    def of(cls, auto: Experiment) -> "Clip":
        table = auto.source.path.with_name("truth.csv")
        if not table.exists():
            return cls(auto, auto.results.frames, (auto.results.frames["flags"] == "") & auto.geometry.table.found)
        truth = np.genfromtxt(table, delimiter=",", names=True)
        return cls(auto, {key: truth[key] for key in _LENGTHS}, truth["whole"] == 1)

    def wrong(self, run: Experiment) -> np.ndarray:
        """Frames in which a length is missing, or off by more than 3 px and 3 u. A flag is no excuse."""
        frames, is_right = run.results.frames, np.ones(len(self.is_known), bool)
        for key in _LENGTHS:
            is_close = np.abs(frames[key] - self.lengths[key]) <= np.fmax(3, 3 * frames[f"{key}_u"])
            is_right &= is_close | np.isnan(frames[key]) & np.isnan(self.lengths[key])
        # Another drop may be of the same size.
        is_elsewhere = np.hypot(*(run.geometry.table.centre - self.auto.geometry.table.centre).T)
        return self.is_known & (~is_right | (is_elsewhere > 0.25 * self.auto.geometry.optics.drop_px))

    def points(self, frame: int) -> dict[Handle, Point]:
        """Where a person sees the contact points and the apex."""
        shape, line = self.auto.geometry.shape(frame), self.auto.geometry.optics.surface
        middle = float(line.to_local((shape.left, shape.right))[:, 0].mean())
        half, rise = self.lengths["contact_diameter_px"][frame] / 2, self.lengths["height_px"][frame] - shape.height
        apex = shape.apex[0], shape.apex[1] - rise
        return {"left": line.point_at(middle - half, 0), "right": line.point_at(middle + half, 0), "apex": apex}


def wrong_starts(auto: Experiment) -> Iterator[tuple[str, Experiment]]:
    track, optics = auto.geometry.track, auto.geometry.optics
    size, line = optics.drop_px, optics.surface

    def with_shapes(shapes: Any, **changes: Any) -> Experiment:
        return replace(auto, track=replace(track, shapes=tuple(shapes), **changes))

    def stretched(shape: Shape) -> Shape:
        local = line.to_local(shape.outline)
        local[:, 0] -= 0.2 * size * np.exp(-(((local[:, 0] - local[0, 0]) / (0.2 * size)) ** 2) - local[:, 1] / size)
        drawn = measure_drawn(line.to_picture(local), optics, track.region)
        return replace(drawn, hanging=shape.hanging, number=shape.number)

    yield "nothing is found", with_shapes([NO_DROP] * len(track.shapes), optics=None)
    false = replace(optics, surface=replace(line, y=line.y - 0.3 * size), drop_px=0.3 * size, blur_px=1.0)
    dome = false.surface.to_picture(0.3 * size * np.array(((-1, -0.1), (-0.7, 0.2), (0.7, 0.2), (1, -0.1))))
    sliver = replace(measure_drawn(dome, false, track.region), number=1)
    yield "a sliver is followed", with_shapes([sliver] * len(track.shapes), optics=false)
    yield "a foot runs out", with_shapes(stretched(shape) if shape.touching else shape for shape in track.shapes)
    yield "the surface is too high", auto.adjusted(surface=replace(line, y=line.y - 0.15 * size).between(0, 100))
    right = round(float(np.nanmedian(track.table.centre[:, 0])) + 0.35 * size)
    yield "the region cuts the drop", auto.adjusted(roi=(0, 0, right, auto.source.height))
    if (question := question_of(auto)) and question.readings:
        yield "another drop is followed", question.readings[1].chosen(auto)


def by_first_release(auto: Experiment) -> Experiment:
    """A project of format 1, with whatever that release made of the clip."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "archive", "-o", f"{folder}/old.tar", _FIRST_RELEASE], check=True)
        with tarfile.open(f"{folder}/old.tar") as archive:
            archive.extractall(folder, filter="data")
        command = [sys.executable, "-m", "dropscope", "track", str(auto.source.path), "--out", "out"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return load_project(Path(folder, "out", "project.dropscope"))


def mended(clip: Clip, run: Experiment, recording: Recording) -> tuple[Experiment, list[str]]:
    actions: list[str] = []
    hand = np.random.default_rng(0)
    while len(actions) < _GIVES_UP and (wrong := clip.wrong(run := run.tracked(recording))).any():
        stretch = max(runs(wrong), key=lambda span: span.stop - span.start)
        name, run = _acted(clip, run, (stretch.start + stretch.stop - 1) // 2, recording, hand, actions)
        actions.append(name)
    return run.tracked(recording), actions


def _acted(
    clip: Clip, run: Experiment, frame: int, recording: Recording, hand: np.random.Generator, done: list[str]
) -> tuple[str, Experiment]:
    def aimed(point: Point) -> Point:
        x, y = np.add(point, hand.normal(0, _HAND_PX, 2)).tolist()
        return x, y

    for remedy in (notice.remedy for notice in run.results.notices):
        if remedy.step == "clear" and remedy.name in ("surface", "roi"):
            return remedy.label, run.adjusted(**{remedy.name: None})
    line, seen, right = clip.auto.geometry.optics.surface, run.geometry.shape(frame), clip.auto.geometry.shape(frame)
    manner = gestures.Manner(recording.read(frame), _REACH_PX)
    if is_near := overlap(body_of(seen.outline, line), body_of(right.outline, line)) > 0.7:
        places = clip.points(frame)
        misses = {name: np.nan_to_num(math.dist(getattr(seen, name), place)) for name, place in places.items()}
        misses["apex"] = np.nan_to_num(abs(seen.apex[1] - places["apex"][1]))
        handle = max(places, key=misses.__getitem__)
    if is_near and misses[handle] > 3 and f"drag {frame}" not in done:
        return f"drag {frame}", gestures.moved(run, frame, handle, aimed(places[handle]), manner)
    if f"click {frame}" not in done:
        inside = aimed(point_within(right.outline))
        return f"click {frame}", gestures.clicked(run, frame, inside, is_drop=True, alone=False)
    local = line.to_local(right.outline[:: 1 + len(right.outline) // 40])
    local = np.concatenate(
        (local, [line.to_local(right.outline[-1])], local[[-1, 0]] - (0, 9) if right.touching else local[:0])
    )
    stroke = np.array([aimed(point) for point in line.to_picture(local).tolist()])
    return f"draw {frame}", gestures.with_outline(run, frame, stroke, manner)


def clips_in(folder: Path) -> Iterator[tuple[str, Path, dict[str, Any]]]:
    for truth in sorted(folder.glob("traced/*/truth.json")):
        yield truth.parent.name, truth.with_name("frames"), {"look_down": json.loads(truth.read_bytes())["down_deg"]}
    for name in _FILMED:
        yield name, folder / "field" / name, {}
    yield "small-and-large.mp4", folder / "field" / "small-and-large.mp4", {}


def main(folder: str, *names: str) -> None:
    for name, path, settings in clips_in(Path(folder).absolute()):
        if names and name not in names:
            continue
        clip = Clip.of(track_path(path, settings))
        with clip.auto.source.open() as recording:
            for fault, start in (("the first release", by_first_release(clip.auto)), *wrong_starts(clip.auto)):
                begun = start.tracked(recording)
                run, actions = mended(clip, begun, recording)
                before, after = int(clip.wrong(begun).sum()), int(clip.wrong(run).sum())
                label = f"{name}, {fault}: {before} wrong frames"
                report(label, math.inf if after else len(actions), "acts", most=_MOST_ACTIONS)
    finish()


if __name__ == "__main__":
    main(*sys.argv[1:])
