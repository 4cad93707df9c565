"""CSV files."""

import csv
import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from dropscope.files import replacing

_DIGITS = 8  # keeps a thousandth of a pixel in any picture
_FORMULA = re.compile(r"(?!-?[0-9.]+$)\s*[=+@\t\r-]")


def write_csv(
    path: Path, columns: Mapping[str, np.ndarray], *, decimal_comma: bool = False, marked: bool = False
) -> None:
    """One header row; a missing number is an empty cell. A byte-order mark tells a spreadsheet that it is UTF-8."""
    cells = [[_cell(value, decimal_comma) for value in column.tolist()] for column in columns.values()]
    encoding = "utf-8-sig" if marked or decimal_comma else "utf-8"
    with replacing(path) as draft, draft.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow(_cell(key, False) for key in columns)
        writer.writerows(zip(*cells, strict=True))


def _cell(value: object, decimal_comma: bool) -> object:
    if isinstance(value, float):
        text = f"{value:.{_DIGITS}g}" if math.isfinite(value) else ""
        return text.replace(".", ",") if decimal_comma else text
    # A spreadsheet would run such text as a formula.
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
