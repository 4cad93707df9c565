"""A correction from which the tracker is to learn."""

import math
from dataclasses import dataclass
from typing import Literal

from processing.geometry import Point

Handle = Literal["left", "right", "apex"]
Kind = Literal["pick", "not_drop", "outline"] | Handle
_FAR_PX = 2_000_000


@dataclass(frozen=True)
class Correction:
    frame: int
    kind: Kind
    points: tuple[Point, ...]  # one, or a drawn outline
    alone: bool = False  # it holds for this frame only
    # Starts and stops of the stretches that were corrected or checked before it was given. It changes none of them.
    spared: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        is_whole = len(self.points) >= 3 if self.kind == "outline" else len(self.points) == 1
        if not (is_whole and all(math.hypot(*point) < _FAR_PX for point in self.points)):
            raise ValueError("a lesson takes one point, or an outline of three or more")

    @property
    def is_click(self) -> bool:
        return self.kind in ("pick", "not_drop")

    def spares(self, frame: int) -> bool:
        return frame != self.frame and any(start <= frame < stop for start, stop in self.spared)

    def bounds(self, frames: range) -> range:
        """The frames to which it may be carried."""
        if self.alone:
            return range(self.frame, self.frame + 1)
        starts = [min(stop, self.frame) for start, stop in self.spared if start < self.frame]
        stops = [max(start, self.frame + 1) for start, stop in self.spared if stop > self.frame + 1]
        return range(max([frames.start, *starts]), min([frames.stop, *stops]))
