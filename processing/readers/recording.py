"""What every reader offers."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

import numpy as np

from processing.errors import FrameError
from processing.readers.clock import Clock
from processing.readers.reading import Reading
from processing.readers.samples import to_grey


class Recording(ABC):
    """Frames that load on demand, as grey (height, width) arrays. `read` may be called from any thread."""

    decodes_in_parallel = False
    reading = Reading()

    def __init__(self, path: Path, count: int, first: np.ndarray, bit_depth: int | None = None) -> None:
        self.path = path
        self.height, self.width = first.shape
        self.bit_depth = bit_depth or 8 * first.dtype.itemsize
        self.numbers = np.arange(count)  # the camera's own frame numbers
        self.clock = Clock(np.arange(count, dtype=float))
        self.notes: list[str] = []

    def __len__(self) -> int:
        return len(self.numbers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def files(self) -> list[Path]:
        """Every file that holds frames."""
        return [self.path]

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *self.clock.warnings]

    def close(self) -> None:  # noqa: B027 - most readers hold nothing open
        """Let go of open files."""

    @abstractmethod
    def stored(self, index: int) -> np.ndarray:
        """The codes as they are in the file, top row first, with colour as RGB."""

    def _decode(self, index: int) -> np.ndarray:
        return to_grey(self.stored(index))

    def _first_sound(self, count: int) -> np.ndarray:
        for index in range(min(count, 100) - 1):
            try:
                return self._decode(index)
            except FrameError:
                continue
        return self._decode(count - 1)

    def read(self, index: int) -> np.ndarray:
        if not 0 <= index < len(self):
            raise IndexError(f"frame {index} of {len(self)}")
        frame = self.reading.turned(self._decode(index))
        if frame.shape != (self.height, self.width):
            raise FrameError(
                f"Frame {index} of {self.name} is {frame.shape[1]} x {frame.shape[0]} px, unlike the first "
                f"({self.width} x {self.height}). Move pictures that are not frames out of the recording."
            )
        return frame

    def read_as(self, reading: Reading) -> None:
        """Turn and flip every frame from now on."""
        if (reading.rotate - self.reading.rotate) % 180:
            self.width, self.height = self.height, self.width
        self.reading = reading

    def read_if_sound(self, index: int) -> np.ndarray | None:
        try:
            return self.read(index)
        except FrameError:
            return None

    def stream(self, indices: Iterable[int], jobs: int = 1) -> Iterator[tuple[int, np.ndarray | None]]:
        """The frames in order, decoded ahead in up to `jobs` threads. A broken frame comes as None."""
        if jobs <= 1:
            yield from ((index, self.read_if_sound(index)) for index in indices)
            return
        workers = jobs if self.decodes_in_parallel else 1
        ahead: deque[tuple[int, Future[np.ndarray | None]]] = deque()
        with ThreadPoolExecutor(workers, thread_name_prefix="decode") as pool:
            for index in indices:
                ahead.append((index, pool.submit(self.read_if_sound, index)))
                if len(ahead) > 2 * workers:
                    ready, frame = ahead.popleft()
                    yield ready, frame.result()
            yield from ((index, frame.result()) for index, frame in ahead)
