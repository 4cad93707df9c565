"""What each gesture on the picture does to an experiment. Points are in the picture's pixels."""

from collections.abc import Sequence

import numpy as np

from dropscope.experiment import Experiment
from dropscope.overlay import overlay_of
from processing.errors import InputError
from processing.geometry import Box, Point
from processing.tracking import Shape, at_level
from processing.tracking.drawn import painted, redrawn

Drop = tuple[float, float, float, float]  # x, y, and the radii across and down
_DIGITS = 3  # a thousandth of a pixel


def moved(experiment: Experiment, frame: int, handle: str, to: Point) -> Experiment:
    """Contact points stay on the surface."""
    if handle != "apex":
        surface = experiment.geometry.optics.surface
        to = surface.to_picture(surface.to_local(to) * (1, 0)).tolist()
    return experiment.corrected([frame], **{handle: tuple(np.round(to, _DIGITS).tolist())})


def nudged(experiment: Experiment, frame: int, handle: str, by: Point) -> Experiment:
    overlay = overlay_of(experiment, frame)
    if handle not in overlay.points:
        raise InputError("That point is not measured in this frame. Drag its hollow marker, or draw the outline.")
    if handle != "apex" and not by[0]:
        return experiment
    x, y = overlay.points[handle]
    return moved(experiment, frame, handle, (x + by[0], y + by[1]))


def brushed(experiment: Experiment, frame: int, stroke: Sequence[Point], radius: float, *, erase: bool) -> Experiment:
    geometry = experiment.geometry
    shape = geometry.shape(frame)
    outline = painted(shape, np.array(stroke), radius, geometry.optics.surface, erase=erase)
    if outline is None:
        raise InputError("The stroke changed nothing. Paint across the drop's edge, above the surface.")
    return _with_outline(experiment, frame, outline)


def penned(experiment: Experiment, frame: int, stroke: Sequence[Point]) -> Experiment:
    if len(set(stroke)) < 2:
        raise InputError("Draw with the button held: from one point of the outline to another, or all round the drop.")
    geometry = experiment.geometry
    return _with_outline(experiment, frame, redrawn(geometry.shape(frame), np.array(stroke), geometry.optics.surface))


def _with_outline(experiment: Experiment, frame: int, outline: np.ndarray) -> Experiment:
    if frame not in experiment.geometry.track.frames:
        raise InputError("This frame is outside the frame range. Widen the range to correct it.")
    if len(outline) < 3:
        raise InputError("That would leave no drop above the surface. To leave the frame out, exclude it.")
    return experiment.corrected([frame], outline=outline.round(_DIGITS).tolist())


def with_surface(experiment: Experiment, one: Point, other: Point) -> Experiment:
    if abs(one[1] - other[1]) >= abs(one[0] - other[0]):
        raise InputError("The surface must be less steep than 45°. Draw it from side to side.")
    return experiment.adjusted(surface=tuple(round(value, _DIGITS) for value in (*one, *other)))


def boxed(one: Point, other: Point, width: int, height: int) -> tuple[int, int, int, int]:
    """X, Y, W, H of the pixels between two corners, within a picture of this size."""
    (left, top), (right, bottom) = np.sort(np.round((one, other)).astype(int), axis=0).tolist()
    box = Box(left, top, right + 1, bottom + 1).within(Box(0, 0, width, height))
    if min(box.width, box.height) < 4:
        raise InputError("The box is too small. Drag from one corner to the opposite one, on the picture.")
    return box.left, box.top, box.width, box.height


def with_needle_box(experiment: Experiment, box: tuple[int, int, int, int] | None) -> Experiment:
    return experiment.with_needle_edges(None).adjusted(needle_box=box)


def with_edges_on_box(experiment: Experiment) -> Experiment:
    """Put the needle's edges on the sides of its box, from where they can be dragged."""
    if experiment.settings.needle_box is None:
        raise InputError("The needle has no box yet. Drag one round its straight part first.")
    x, y, width, height = experiment.settings.needle_box
    return experiment.with_needle_edges(((x, y, x, y + height), (x + width - 1, y, x + width - 1, y + height)))


def shape_at_level(experiment: Experiment, picture: np.ndarray, frame: int, level: float) -> Shape | None:
    """What tracking would find in this frame at this edge level."""
    track = experiment.track
    return at_level(track, picture, frame, level) if track and frame in track.frames else None


def drop_at(experiment: Experiment, frame: int, point: Point) -> Drop | None:
    """Of a top view's drops, the one in which the point lies deepest."""
    drops = experiment.geometry.shape(frame).drops
    depths = np.hypot(*((drops[:, :2] - point) / (drops[:, 2:] + 1)).T)
    return tuple(drops[depths.argmin()].tolist()) if (depths < 1).any() else None


def with_drop(experiment: Experiment, frame: int, old: Drop | None, new: Drop | None) -> Experiment:
    edit = experiment.corrections.at(frame)
    added, removed = list(edit.added or ()), list(edit.removed or ())
    if old in added:
        added.remove(old)
    elif old:
        removed.append(old[:2])
    return experiment.corrected([frame], added=added + ([new] if new else []) or None, removed=removed or None)
