"""PCO .b16 pictures, and the time stamp that PCO cameras burn into the first pixels of any format."""

import struct
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from processing.readers.binary import bytes_at, mapped
from processing.readers.clock import Clock, clock_from_stamps
from processing.readers.limits import check_size, damaged

SIGNATURE = b"PCO-"
STAMP_PX = 14
_LETTERED_ROWS, _LETTERED_COLUMNS = 8, 304  # the same stamp in writing, at full white


def read_b16(path: Path, *, first_row_only: bool = False) -> np.ndarray:
    start, width, height = struct.unpack("<3i", bytes_at(path, 8, 12))
    check_size(path, width, height)
    if start < 20 or start + 2 * width * height > path.stat().st_size:
        raise damaged(path, "it ends before its picture does")
    rows = 1 if first_row_only else height
    return mapped(path, start, 2 * width * rows).view("<u2").reshape(rows, width)


def read_stamp(picture: np.ndarray) -> tuple[int, datetime] | None:
    """The image number and the time, if the picture begins with them as two decimal digits a pixel."""
    if picture.ndim != 2 or picture.shape[1] < STAMP_PX or picture.dtype.kind != "u":
        return None
    codes = picture[0, :STAMP_PX].tolist()
    # The stamp is shifted with the picture's bits, by as much as makes the century 20.
    shift = next((shift for shift in range(9) if codes[4] >> shift == 0x20), None)
    digits = "".join(f"{code >> (shift or 0):02x}" for code in codes)
    if shift is None or len(digits) != 2 * STAMP_PX or not digits.isdecimal() or len(set(codes)) < 4:
        return None
    year, month, day, hour, minute, second = int(digits[8:12]), *(int(digits[at : at + 2]) for at in range(12, 22, 2))
    try:
        return int(digits[:8]), datetime(year, month, day, hour, minute, second, int(digits[22:]), UTC)
    except ValueError:
        return None


def without_stamp(picture: np.ndarray) -> np.ndarray:
    """With the row below the stamp drawn up over it."""
    picture, below = picture.copy(), min(_LETTERED_ROWS, len(picture) - 1)
    corner = picture[:below, :_LETTERED_COLUMNS]
    is_lettered = corner.size and (corner == corner.max()).mean() > 0.1
    rows, columns = (below, _LETTERED_COLUMNS) if is_lettered else (min(below, 1), STAMP_PX)
    picture[:rows, :columns] = picture[rows, :columns]
    return picture


def stamped_clock(count: int, first_row: Callable[[int], np.ndarray | None]) -> tuple[Clock | None, np.ndarray | None]:
    """The clock and the camera's image numbers, as far as the stamps give them."""
    stamps = [None if (row := first_row(index)) is None else read_stamp(row) for index in range(count)]
    start = next((stamp[1] for stamp in stamps if stamp), None)
    seconds = [(stamp[1] - start).total_seconds() if stamp and start else np.nan for stamp in stamps]
    numbers = np.array([stamp[0] for stamp in stamps if stamp])
    return clock_from_stamps(np.array(seconds)), numbers if len(numbers) == count else None
