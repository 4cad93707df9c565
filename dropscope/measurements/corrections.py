"""What a person has changed or added. It is kept apart, so tracking again never erases it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dropscope.instruments.attachments import ReferenceCurve, SensorLog, ThermalFilm
from processing.errors import InputError
from processing.tracking.correction import Correction, Kind

Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
Index = Annotated[int, Field(ge=0, lt=2**31)]
Positive = Annotated[float, Field(ge=1e-9, le=1e9)]
Point = tuple[Coordinate, Coordinate]
Line = tuple[Coordinate, Coordinate, Coordinate, Coordinate]
_REMEDIES = {
    "level": "a number from 0.05 to 0.95",
    "outline": "three or more points (x, y) in pixels",
    "added": "rows of x, y and two radii",
    "removed": "points (x, y) in pixels",
}


class Edit(BaseModel):
    """The changes to one frame. Points are in the picture, so they outlast changes of scale and surface."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    left: Point | None = None
    right: Point | None = None
    apex: Point | None = None
    outline: Annotated[tuple[Point, ...], Field(min_length=3)] | None = None
    level: Annotated[float, Field(ge=0.05, le=0.95)] | None = None  # 0 is the background's grey and 1 the drop's
    pick: Point | None = None  # on the drop to follow from this frame
    added: tuple[tuple[Coordinate, Coordinate, Positive, Positive], ...] | None = None  # drops: x, y and two radii
    removed: tuple[Point, ...] | None = None  # the centres of drops that were found
    excluded: bool = False
    interpolated: bool = False
    checked: bool = False

    @property
    def changes(self) -> list[str]:
        return [name for name in Edit.model_fields if getattr(self, name) not in (None, False)]

    @property
    def is_manual(self) -> bool:
        return bool(set(self.changes) - {"interpolated", "checked"})

    @property
    def is_settled(self) -> bool:
        """Whether a person has said where the drop is in this frame, or that it is right."""
        return bool(set(self.changes) - {"interpolated", "excluded"})


NO_EDIT = Edit()


class Corrections(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    frames: dict[Index, Edit] = {}
    lessons: tuple[Correction, ...] = ()
    needle_edges: tuple[Line, Line] | None = None  # left and right
    adjusted: tuple[str, ...] = ()  # the settings that were made in the window
    sensor_log: SensorLog | None = None
    reference: ReferenceCurve | None = None
    thermal: ThermalFilm | None = None

    def __bool__(self) -> bool:
        return bool(self.described())

    def described(self) -> str:
        count = len(self.by_frame())
        frames = [f"edits to {count} frame{'s' * (count > 1)}"] if count else []
        added = [data.name for data in (self.sensor_log, self.reference, self.thermal) if data]
        return ", ".join((*frames, *["the needle's edges"] * bool(self.needle_edges), *self.adjusted, *added))

    def by_frame(self) -> dict[int, list[str]]:
        """The names of the changes to each frame."""
        frames = sorted({*self.frames, *(lesson.frame for lesson in self.lessons)})
        return {frame: self.changes_at(frame) for frame in frames}

    def changes_at(self, frame: int) -> list[str]:
        kinds = (lesson.kind for lesson in self.lessons if lesson.frame == frame)
        return list(dict.fromkeys((*kinds, *self.at(frame).changes)))

    def at(self, frame: int) -> Edit:
        return self.frames.get(frame, NO_EDIT)

    def changed(self, frames: Iterable[int], **changes: Any) -> "Corrections":
        """With the same `changes` made to each of `frames`."""
        try:
            checked = Edit(**changes)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            if name not in Edit.model_fields:
                raise InputError(f"'{name}' cannot be corrected. Use one of: {', '.join(Edit.model_fields)}.") from None
            remedy = "True or False" if Edit.model_fields[name].annotation is bool else "a point (x, y) in pixels"
            raise InputError(f"The {name} of a frame must be {_REMEDIES.get(name, remedy)}.") from None
        update = {name: getattr(checked, name) for name in changes}
        # The newest edit wins over those that would hide it.
        if checked.outline or checked.level or checked.pick:
            update = dict.fromkeys(("left", "right", "apex", "outline")) | update
        if checked.is_manual or checked.interpolated:
            update = {"excluded": False, "interpolated": False} | update
        return self._with({frame: self.at(frame).model_copy(update=update) for frame in frames})

    def taught(self, frame: int, kind: Kind, value: Any, *, alone: bool = False) -> "Corrections":
        """With a correction that the tracker learns from. A point or an outline is kept as the frame's own too."""
        name = "pick" if kind == "not_drop" else kind
        if (checked := getattr(Corrections().changed([frame], **{name: value}).at(frame), name)) is None:
            raise InputError(f"The {name} of a frame must be {_REMEDIES.get(name, 'a point (x, y) in pixels')}.")
        settled = {at for at, edit in self.frames.items() if edit.is_settled} | {each.frame for each in self.lessons}
        lesson = Correction(frame, kind, checked if kind == "outline" else (checked,), alone, _stretches(settled))
        lessons, drawn = self.lessons, self.at(frame).outline
        # The tracker fits a point to the outline that it holds, so it is given one that was only drawn.
        is_new = drawn and not any((each.frame, each.points) == (frame, drawn) for each in lessons)
        if drawn and is_new and name in ("left", "right", "apex"):
            lessons = (*lessons, Correction(frame, "outline", drawn, alone=True))
        own = dict.fromkeys(("left", "right", "apex")) if lesson.is_click else {name: checked}
        changes: dict[str, Any] = {"outline": None, "excluded": False, "interpolated": False, "checked": False}
        return self.changed([frame], **changes | own).with_lessons((*lessons, lesson))

    def with_lessons(self, lessons: Iterable[Correction]) -> "Corrections":
        return self.model_copy(update={"lessons": tuple(lessons)})

    def sparing(self, frames: Iterable[int], done: Iterable[Correction]) -> "Corrections":
        """So that the lessons that are not `done` yet leave these frames alone."""
        added, done = _stretches(set(frames)), set(done)
        return self.with_lessons(
            each if each in done else replace(each, spared=(*each.spared, *added)) for each in self.lessons
        )

    def reverted(self, frames: Iterable[int]) -> "Corrections":
        edits = dict.fromkeys(frames, NO_EDIT)
        return self._with(edits).with_lessons(each for each in self.lessons if each.frame not in edits)

    def _with(self, edits: dict[int, Edit]) -> "Corrections":
        frames = dict(self.frames)
        for frame, edit in edits.items():
            if edit.changes:
                frames[frame] = edit
            else:
                frames.pop(frame, None)
        return self.model_copy(update={"frames": frames})


def _stretches(frames: set[int]) -> tuple[tuple[int, int], ...]:
    starts = sorted(frame for frame in frames if frame - 1 not in frames)
    return tuple(zip(starts, sorted(frame + 1 for frame in frames if frame + 1 not in frames), strict=True))
