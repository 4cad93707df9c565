"""CSV files."""

import csv
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from dropscope.files import replacing

_DIGITS = 8  # keeps a thousandth of a pixel in any picture


def write_csv(path: Path, columns: Mapping[str, np.ndarray]) -> None:
    """One header row. A missing number is an empty cell."""
    cells = [[_cell(value) for value in column.tolist()] for column in columns.values()]
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(zip(*cells, strict=True))


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.{_DIGITS}g}" if math.isfinite(value) else ""
    return value
