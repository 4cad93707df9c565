"""Numbered pictures in a folder."""

import os
import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from processing.errors import FrameError, InputError
from processing.readers.pictures import PICTURE_SUFFIXES, read_picture
from processing.readers.recording import Recording

Numbered = list[tuple[int, str]]
_LAST_NUMBER = re.compile(r"^(.*?)(-?)(\d{1,18})(\D*)$")


class PictureSequence(Recording):
    decodes_in_parallel = True

    def __init__(self, path: Path, frames: Numbered) -> None:
        self._folder = path if path.is_dir() else path.parent
        self._names = [name for _, name in frames]
        super().__init__(path, len(frames), self._first_sound_frame())
        self.numbers = np.array([number for number, _ in frames])
        if len(frames) > 1:
            self._follow_numbering()

    @property
    def name(self) -> str:
        return self._folder.absolute().name if len(self) > 1 else self._names[0]

    @property
    def files(self) -> list[Path]:
        return [self._folder / name for name in self._names]

    def _decode(self, index: int) -> np.ndarray:
        return read_picture(self._folder / self._names[index])

    def _first_sound_frame(self) -> np.ndarray:
        for index in range(len(self._names) - 1):
            try:
                return self._decode(index)
            except FrameError:
                continue
        return self._decode(len(self._names) - 1)

    def _follow_numbering(self) -> None:
        steps = np.diff(self.numbers)
        values, counts = np.unique(steps, return_counts=True)
        step = values[counts.argmax()]
        self.ticks = (self.numbers - self.numbers[0]) / step
        if step > 1:
            self.warnings.append(
                f"The pictures are numbered in steps of {step}. The frame rate is taken as that of the saved "
                f"pictures: if the camera saved one frame in {step}, give its rate divided by {step}."
            )
        if (steps != step).any():
            after = self._names[int(np.argmax(steps != step))]
            self.warnings.append(f"The numbering has gaps, the first after {after}. Times follow the numbers.")


def open_folder(folder: Path) -> PictureSequence:
    found = sorted(_sequences(folder), key=len, reverse=True)
    if not found:
        raise InputError(
            f"The folder {folder} holds no JPEG, PNG, BMP or TIFF pictures. "
            "Choose the folder that holds the frames, or a video file."
        )
    # A lone picture beside a sequence is a calibration shot or the like, not a rival.
    if len(found) > 1 and (len(found[1]) > 1 or len(found[0]) == 1):
        examples = ", ".join(frames[0][1] for frames in found[:3])
        raise InputError(
            f"The folder {folder} holds several recordings ({examples}). Open one frame of the one you want."
        )
    return PictureSequence(folder, found[0])


def open_from_frame(picture: Path) -> PictureSequence:
    """The sequence that `picture` belongs to, which may be that picture alone."""
    for frames in _sequences(picture.parent):
        if any(name == picture.name for _, name in frames):
            return PictureSequence(picture, frames)
    return open_alone(picture)


def open_alone(picture: Path) -> PictureSequence:
    return PictureSequence(picture, [(0, picture.name)])


def _sequences(folder: Path) -> list[Numbered]:
    """The folder's pictures, grouped by the text around their last number."""
    groups: dict[tuple[str, ...], list[tuple[bool, int, str]]] = defaultdict(list)
    with os.scandir(folder) as entries:
        names = sorted(entry.name for entry in entries if entry.is_file() and not entry.name.startswith("."))
    for name in names:
        stem, dot, suffix = name.lower().rpartition(".")
        if dot + suffix not in PICTURE_SUFFIXES:
            continue
        if match := _LAST_NUMBER.match(stem):
            before, dash, digits, after = match.groups()
            groups[before, after, suffix].append((bool(dash), int(digits), name))
        else:
            groups[stem, suffix].append((False, 0, name))
    return [sequence for group in groups.values() for sequence in _in_order(group)]


def _in_order(group: list[tuple[bool, int, str]]) -> list[Numbered]:
    # A dash on every name is a separator; on some names, a minus sign.
    signed = not all(dash for dash, _, _ in group)
    frames = sorted((-number if signed and dash else number, name) for dash, number, name in group)
    if len({number for number, _ in frames}) == len(frames):
        return [frames]
    # Repeated numbers, as in a1.png and a001.png, mean separate sequences.
    by_length: dict[int, dict[int, str]] = defaultdict(dict)
    for number, name in frames:
        by_length[len(name)].setdefault(number, name)
    return [list(sequence.items()) for sequence in by_length.values()]
