"""Sorting a folder's pictures into numbered sequences."""

import os
import re
from collections import defaultdict
from pathlib import Path

from processing.readers.pictures import PICTURE_SUFFIXES

Numbered = list[tuple[int, str]]
_Entry = tuple[bool, int, str]  # whether a dash comes before the number, the number, and the file's name
_LAST_NUMBER = re.compile(r"^(.*?)(-?)(\d{1,18})(\D*)$", re.DOTALL)
_SAME_SUFFIX = {".jpeg": ".jpg", ".tiff": ".tif"}


def visible_files(folder: Path) -> list[str]:
    with os.scandir(folder) as entries:
        return sorted(entry.name for entry in entries if entry.is_file() and not entry.name.startswith("."))


def sequences_in(folder: Path, *, starts_negative: bool = False) -> list[Numbered]:
    """The folder's pictures, grouped by the text around their last number, the longest sequence first."""
    groups: dict[tuple[str, str, str], list[_Entry]] = defaultdict(list)
    for name in visible_files(folder):
        stem, dot, suffix = name.lower().rpartition(".")
        if (suffix := _SAME_SUFFIX.get(dot + suffix, dot + suffix)) not in PICTURE_SUFFIXES:
            continue
        if match := _LAST_NUMBER.match(stem):
            before, dash, digits, after = match.groups()
            groups[before, after, suffix].append((bool(dash), int(digits), name))
        else:
            groups[stem, "\0", suffix].append((False, 0, name))
    for before, after, suffix in [key for key in groups if key[0].endswith("-")]:
        # In d--2, d--1, d-0, d-1 the first dash is a separator and the second a sign.
        positive = groups.pop((before[:-1], after, suffix), [])
        groups[before, after, suffix] += [(False, number, name) for _, number, name in positive]
    found = [
        sequence
        for (before, _, _), group in groups.items()
        for sequence in _in_order(group, starts_negative or before[-1:] in ("", "_", " ", "-"))
    ]
    return sorted(found, key=len, reverse=True)


def _in_order(group: list[_Entry], dash_is_a_sign: bool) -> list[Numbered]:
    # A dash on every name is a separator; on some names, a minus sign.
    signed = dash_is_a_sign or not all(dash for dash, _, _ in group)
    frames = sorted((-number if signed and dash else number, name) for dash, number, name in group)
    if len({number for number, _ in frames}) == len(frames):
        return [frames]
    # Repeated numbers, as in a1.png and a001.png, mean separate sequences.
    by_length: dict[int, dict[int, str]] = defaultdict(dict)
    for number, name in frames:
        by_length[len(name)].setdefault(number, name)
    return [list(sequence.items()) for sequence in by_length.values()]
