"""What the tracker is told, and what it finds."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from processing.geometry import Box, Point, Surface
from processing.scene import Optics, Scene
from processing.tracking.shape import Shape
from processing.tracking.table import as_table


@dataclass(frozen=True)
class Hints:
    """What a person may tell the tracker. Coordinates and frame numbers are those of the whole file."""

    frames: range | None = None
    region: Box | None = None
    surface: Surface | None = None
    levels: tuple[tuple[int, float], ...] = ()  # frames, each with the coverage at which its edge is taken
    picks: tuple[tuple[int, Point], ...] = ()  # frames, each with a point on the drop to follow from there

    def shares_scene_with(self, other: "Hints") -> bool:
        return (self.frames, self.region, self.surface) == (other.frames, other.region, other.surface)

    def frames_unlike(self, other: "Hints") -> set[int]:
        unlike = (set(self.levels) ^ set(other.levels)) | (set(self.picks) ^ set(other.picks))
        return {frame for frame, _ in unlike}


@dataclass(frozen=True, eq=False)
class Track:
    """The automatic result."""

    hints: Hints
    frames: range
    region: Box
    shapes: tuple[Shape, ...]
    optics: Optics | None  # None if there is no drop
    rivals: int = 0  # other drops in view
    scene: Scene | None = field(default=None, repr=False)  # not stored; it spares learning the scene again

    @cached_property
    def table(self) -> np.recarray:
        return as_table(self.shapes)

    def shape(self, frame: int) -> Shape:
        return self.shapes[frame - self.frames.start]
