"""TIFF stacks: plain, BigTIFF, ImageJ, OME and PCO's, in one file or several."""

import bisect
import re
import threading
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from processing.errors import FrameError, InputError
from processing.readers import pco
from processing.readers.binary import mapped
from processing.readers.clock import clock_from_stamps
from processing.readers.limits import check_size, cut_off_note, damaged
from processing.readers.pictures import tiff_codes, tiff_first_row, tiff_to_grey
from processing.readers.recording import Recording

_SECONDS = {
    "s": 1.0,
    "sec": 1.0,
    "ms": 1e-3,
    "msec": 1e-3,
    "us": 1e-6,
    "µs": 1e-6,
    "ns": 1e-9,
    "min": 60.0,
    "h": 3600.0,
}
_FULL_BYTES = 2**30


class _Part:
    """One file. Of a stack with times and also channels or slices, the first plane of each time is a frame."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []
        self._lock = threading.Lock()
        try:
            self._file = tifffile.TiffFile(path)
        except Exception as error:  # tifffile raises many types on a damaged header
            raise damaged(path, "its TIFF header cannot be read") from error
        try:
            self._survey()
        except Exception as error:
            self.close()
            raise error if isinstance(error, InputError) else damaged(path, "its TIFF header cannot be read") from None

    def _survey(self) -> None:
        file, size = self._file, self.path.stat().st_size
        self._first: Any = file.pages.first
        check_size(self.path, self._first.imagewidth, self._first.imagelength)
        imagej = file.imagej_metadata or {}
        self._ome = self._first.description if file.is_ome else ""
        planes = stated = len(file.pages)
        # ImageJ lists only the first page of a stack over 4 GB.
        self._is_one_block = int(imagej.get("images", 0)) > planes and self._first.is_contiguous
        if self._is_one_block:
            stated = int(imagej["images"])
            planes = min(stated, (size - self._first.dataoffsets[0]) // self._first.nbytes)
        else:
            stated += self._points_on()
            while planes and not self._is_whole(planes - 1, size):
                planes -= 1
        check_size(self.path, 1, 1, stated)
        if planes < stated:
            self.notes.append(cut_off_note(self.path, planes))
        self.planes = self._frames_among(planes, imagej)
        self.interval = _SECONDS.get(imagej.get("tunit", "s"), 0) * float(imagej.get("finterval", 0))
        self.interval = self.interval or _ome_seconds(self._ome, "TimeIncrement")

    def _points_on(self) -> bool:
        """Whether the last page that could be read names a next one."""
        handle, layout = self._file.filehandle, self._file.tiff
        handle.seek(self._file.pages.next_page_offset or 0)
        return any(handle.read(layout.offsetsize))

    def _is_whole(self, plane: int, size: int) -> bool:
        with suppress(Exception):
            page = self._file.pages[plane]
            return (
                max(start + count for start, count in zip(page.dataoffsets, page.databytecounts, strict=True)) <= size
            )
        return False

    def _frames_among(self, planes: int, imagej: dict[str, Any]) -> range:
        sizes = {axis: int(imagej.get(name, 1)) for axis, name in (("C", "channels"), ("Z", "slices"), ("T", "frames"))}
        order = "CZT"
        if self._ome:
            sizes = {axis: int(_ome_value(self._ome, f"Size{axis}") or 1) for axis in "CZT"}
            sizes["C"] = max(sizes["C"] // self._first.samplesperpixel, 1)
            order = _ome_value(self._ome, "DimensionOrder")[2:] or order
        if sizes["C"] * sizes["Z"] == 1:
            return range(planes)
        if sizes["T"] == 1:
            kind = "channels" if sizes["C"] > 1 else "slices"
            self.notes.append(
                f"The pages of {self.path.name} are marked as {kind}, not as times. They are read as frames."
            )
            return range(planes)
        self.notes.append(f"{self.path.name} has several channels or slices. The first is read.")
        step = int(np.prod([sizes[axis] for axis in order[: order.index("T")]]))
        return range(0, min(planes, step * sizes["T"]), step)

    def stamps(self) -> list[float]:
        """Those of an OME file's planes, in seconds."""
        planes = [plane for plane in re.findall(r"<(?:\w+:)?Plane [^>]*>", self._ome) if "DeltaT=" in plane]
        firsts = [plane for plane in planes if not re.search(r'The[CZ]="[1-9]', plane)]
        return [_ome_seconds(plane, "DeltaT") for plane in sorted(firsts, key=lambda plane: _ome_number(plane, "TheT"))]

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def read(self, frame: int, *, grey: bool) -> np.ndarray:
        try:
            with self._lock:
                page = self._first if self._is_one_block else self._file.pages[self.planes[frame]]
                codes = self._from_block(self.planes[frame]) if self._is_one_block else tiff_codes(page, self.path)
                return tiff_to_grey(codes, page.keyframe) if grey else codes
        except Exception as error:  # each codec has its own error types for damaged data
            raise FrameError(f"Page {frame} of {self.path.name} is damaged. Save or copy the file again.") from error

    def first_row(self, frame: int) -> np.ndarray | None:
        with suppress(Exception), self._lock:
            return (
                self._from_block(frame) if self._is_one_block else tiff_first_row(self._file.pages[self.planes[frame]])
            )
        return None

    def _from_block(self, plane: int) -> np.ndarray:
        page = self._first
        data = mapped(self.path, page.dataoffsets[0] + plane * page.nbytes, page.nbytes)
        return data.view(page.dtype.newbyteorder(self._file.byteorder)).astype(page.dtype).reshape(page.shape)


def _ome_value(xml: str, name: str) -> str:
    return match[1] if (match := re.search(rf'\s{name}="([^"]*)"', xml)) else ""


def _ome_number(xml: str, name: str) -> float:
    with suppress(ValueError):
        return float(_ome_value(xml, name))
    return 0.0


def _ome_seconds(xml: str, name: str) -> float:
    return _ome_number(xml, name) * _SECONDS.get(_ome_value(xml, f"{name}Unit") or "s", 0)


class TiffStack(Recording):
    def __init__(self, path: Path, files: list[Path]) -> None:
        self._parts: list[_Part] = []
        self._is_stamped = False
        try:
            self._parts.extend(_Part(file) for file in files)
            self._starts = [0, *accumulate(len(part.planes) for part in self._parts)]
            first = self._first_sound(self._starts[-1])
        except InputError:
            self.close()
            raise
        super().__init__(path, self._starts[-1], first)
        self.notes = [note for part in self._parts for note in part.notes]
        if len(files) > 1:
            self.notes.append(f"{len(files)} stacks, {files[0].name} to {files[-1].name}, are read as one recording.")
        self._is_stamped = pco.read_stamp(first) is not None
        if self._is_stamped:
            clock, numbers = pco.stamped_clock(len(self), lambda index: _Part.first_row(*self._place(index)))
            self.clock, self.numbers = clock or self.clock, self.numbers if numbers is None else numbers
        elif len(stamps := self._parts[0].stamps()) == len(self):
            self.clock = clock_from_stamps(np.array(stamps)) or self.clock
        if self._parts[0].interval > 0:
            self.clock = self.clock.at_rate(1 / self._parts[0].interval, "file header")

    @property
    def files(self) -> list[Path]:
        return [part.path for part in self._parts]

    def close(self) -> None:
        for part in self._parts:
            part.close()

    def _place(self, index: int) -> tuple[_Part, int]:
        number = bisect.bisect_right(self._starts, index) - 1
        return self._parts[number], index - self._starts[number]

    def stored(self, index: int) -> np.ndarray:
        return _Part.read(*self._place(index), grey=False)

    def _decode(self, index: int) -> np.ndarray:
        picture = _Part.read(*self._place(index), grey=True)
        return pco.without_stamp(picture) if self._is_stamped else picture


def is_stack(path: Path) -> bool:
    """Whether it is a TIFF file that has, or was meant to have, more than one page."""
    with suppress(Exception), tifffile.TiffFile(path) as file:
        return file.pages.is_multipage or int((file.imagej_metadata or {}).get("images", 1)) > 1
    return False


def parts_of(stack: Path) -> list[Path]:
    """The files of a recording that its program has split: run.tif with run@0001.tif, or with run_1.tif.

    Numbered stacks with no such first file may be separate runs, so only their folder opens them as one.
    """
    match = re.fullmatch(r"(.*?)(?:(?:@|_)\d+)?((?:\.ome)?\.\w+)", stack.name, re.IGNORECASE)
    if match is None or not (first := stack.with_name(match[1] + match[2])).exists():
        return [stack]
    later = re.compile(rf"{re.escape(match[1])}(?:@|_)(\d+){re.escape(match[2])}")
    numbered = sorted(
        (int(found[1]), other) for other in stack.parent.iterdir() if (found := later.fullmatch(other.name))
    )
    if not numbered or [number for number, _ in numbered] != list(range(1, len(numbered) + 1)):
        return [stack]
    # People number their runs with an underscore too, but a program starts a new file only when the last is full.
    is_split = "@" in numbered[0][1].name or first.stat().st_size > _FULL_BYTES
    return [first, *(path for _, path in numbered)] if is_split else [stack]
