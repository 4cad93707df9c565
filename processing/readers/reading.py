"""What a person has to say about a file before its frames can be read the right way."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Reading:
    rotate: int = 0  # degrees clockwise, in steps of 90
    flip: str | None = None  # "horizontal" or "vertical", after the turn
    raw_size: tuple[int, int] | None = None  # width and height of a file with no header
    raw_packing: str | None = None

    def turned(self, frame: np.ndarray) -> np.ndarray:
        if not (self.rotate or self.flip):
            return frame
        frame = np.rot90(frame, -self.rotate // 90)
        return np.ascontiguousarray(np.flip(frame, int(self.flip == "horizontal")) if self.flip else frame)
