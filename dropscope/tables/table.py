"""Finding the header and reading the numbers."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path

import numpy as np

from dropscope.tables.cells import Cell, Grid, Row, grids_in
from dropscope.typed import THOUSANDS_OR_DECIMALS, plain
from processing.errors import InputError

_NUMBER = re.compile(r"[+-]?[0-9]*[0-9.,][0-9.,]*([eE][+-]?[0-9]+)?")
_TIME_OF_DAY = re.compile(r"(?:.*[ T])?(\d{1,3}):(\d\d):(\d\d(?:[.,]\d+)?) ?([ap]m)?z?", re.IGNORECASE)
_NOTHING = {"", "nan", "na", "n/a", "#n/a", "-", "--", "\u2014", "\u2013", "null", "none"}
_GROUPED = {".": re.compile(r"[+-]?\d{1,3}(,\d{3})+(\.\d*)?"), ",": re.compile(r"[+-]?\d{1,3}(\.\d{3})+(,\d*)?")}


def key_of(title: Cell) -> str:
    """A column's title as it is compared.

    >>> key_of(" Contact Diameter [mm]"), key_of("--wall-temp"), key_of("Time (µs)"), key_of("D*")
    ('contact_diameter_mm', 'wall_temp', 'time_us', 'd_star')
    """
    text = unicodedata.normalize("NFKC", plain(str(title))).lower().replace("\u03bc", "u").replace("*", " star ")
    return "_".join(re.findall(r"[^\W_]+", text))


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_NUMBER.fullmatch(plain(cell)) or _TIME_OF_DAY.fullmatch(plain(cell)))


class Table:
    def __init__(self, path: Path, titles: list[Cell], rows: list[Row]) -> None:
        self.path = path
        self.titles = [f"{title:g}" if isinstance(title, float) else title for title in titles]
        self.keys = [key_of(title) for title in self.titles]
        self.rows = [(line, cells + [""] * (len(titles) - len(cells))) for line, cells in rows if cells != titles]

    def refuse_long_rows(self) -> None:
        for line, cells in self.rows:
            if any(cell != "" for cell in cells[len(self.keys) :]):
                raise InputError(
                    f"Line {line} of {self.path.name} has more cells than the header. If commas are both separator "
                    "and decimal mark, save it with semicolons or with decimal points."
                )

    def column(self, *keys: str) -> int | None:
        """The first of these columns that is there."""
        key = next((key for key in keys if key in self.keys), None)
        if key and self.keys.count(key) > 1:
            raise InputError(f"{self.path.name} has two columns named {key}. Keep one of them.")
        return self.keys.index(key) if key else None

    def holds_numbers(self, column: int) -> bool:
        return 2 * sum(_is_numeric(cells[column]) for _, cells in self.rows) > sum(
            cells[column] != "" for _, cells in self.rows
        )

    def numbers(self, column: int) -> np.ndarray:
        """NaN where a cell is empty. A time of day counts in seconds."""
        return np.array([self.number(cells[column], line) for line, cells in self.rows])

    def number(self, cell: Cell, line: int) -> float:
        if isinstance(cell, float):
            return cell
        text, mark = plain(cell).lstrip("'"), self.decimal_mark
        if text.lower() in _NOTHING:
            return math.nan
        if clock := _TIME_OF_DAY.fullmatch(text):
            hours = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
            return 3600 * hours + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        is_open = THOUSANDS_OR_DECIMALS.fullmatch(text.replace(".", ",")) and ("." if mark == "," else ",") in text
        if is_open and (mark is None or mark == ","):
            digits = re.sub("[.,]", "", text)
            raise InputError(
                f"'{cell}' in line {line} of {self.path.name} could mean {digits} or {float(digits) / 1000:g}. "
                "Write numbers with no thousands separator and with one kind of decimal mark."
            )
        if mark and _GROUPED[mark].fullmatch(text) and not re.match(r"[+-]?0", text):
            text = text.replace("," if mark == "." else ".", "")
        try:
            number = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.inf
        except ValueError:
            number = math.inf
        if math.isinf(number):
            raise InputError(f"'{cell}' in line {line} of {self.path.name} is not a number. Mend it or leave it empty.")
        return number

    @cached_property
    def decimal_mark(self) -> str | None:
        """As the cells that can be read only one way show it."""
        marks: set[str] = set()
        for text in (plain(cell) for _, cells in self.rows[:2000] for cell in cells if isinstance(cell, str)):
            if _NUMBER.fullmatch(text) and not THOUSANDS_OR_DECIMALS.fullmatch(text.replace(".", ",")):
                found = re.findall("[.,]", text)
                marks.update(found[-1:] if found and found.count(found[-1]) == 1 else ())
        return marks.pop() if len(marks) == 1 else None


def read_table(path: Path, *wanted: Iterable[str], fits: Callable[[Table], bool] | None = None) -> Table:
    """The table whose header has one of each set of `wanted` keys; with none wanted, the one above the numbers.

    `fits` chooses among code pages and sheets, where there is a choice.
    """
    first = None
    for grid in grids_in(path):
        if table := _under_keys(path, grid, wanted) if wanted else _above_numbers(path, grid):
            table.refuse_long_rows()
            if fits is None or fits(table):
                return table
            first = first or table
    if first:
        return first
    if not wanted:
        raise InputError(f"{path.name} has no columns of numbers. Choose the logger's own CSV or .xlsx file.")
    names = " and ".join(next(iter(keys)) for keys in wanted)
    raise InputError(f"{path.name} has no header row with {names}, or no rows under it. Name the columns so.")


def _under_keys(path: Path, grid: Grid, wanted: tuple[Iterable[str], ...]) -> Table | None:
    for index, (_, cells) in enumerate(grid[:200]):
        if all(set(keys) & set(map(key_of, cells)) for keys in wanted):
            rows = [row for row in grid[index + 1 :] if not str(row[1][0]).startswith("#")]
            # A row of units may follow the header.
            if rows and all(re.fullmatch(r"|-|[(\[].*[)\]]|[mµu]?[sm]|°?C", str(cell)) for cell in rows[0][1]):
                rows = rows[1:]
            return Table(path, cells, rows) if rows else None
    return None


def _numeric_block(grid: Grid) -> tuple[int, list[Row]]:
    """The rows that hold about as many numbers as most do, and the index of the first."""
    counts = np.array([sum(map(_is_numeric, cells)) for _, cells in grid], int)
    if not (counts >= 2).any():
        return 0, []
    usual = np.median(counts[counts >= 2])
    start = int(np.argmax(counts >= max(2, 0.75 * usual)))
    return start, [row for row, count in zip(grid[start:], counts[start:], strict=True) if count]


def _above_numbers(path: Path, grid: Grid) -> Table | None:
    start, rows = _numeric_block(grid)
    if not rows:
        return None
    width = max(index + 1 for index, cell in enumerate(rows[0][1]) if cell != "")
    heads = [
        cells for _, cells in grid[max(start - 2, 0) : start] if sum(cell != "" for cell in cells) >= max(width - 1, 2)
    ]
    width = max([width, *map(len, heads)])
    titles = [" ".join(str(cells[index]) for cells in heads if index < len(cells)).strip() for index in range(width)]
    return Table(path, [title or f"column {index + 1}" for index, title in enumerate(titles)], rows)


def read_matrix(path: Path) -> np.ndarray:
    """A block of numbers, without any lines above it or labels beside it."""
    grid = next(grids_in(path))
    rows = [(line, [cell for cell in cells if _is_numeric(cell)]) for line, cells in _numeric_block(grid)[1]]
    rows = [(line, cells) for line, cells in rows if 2 * len(cells) > len(rows[0][1])]
    if len(rows) < 4:
        raise InputError(f"{path.name} holds no matrix of temperatures. Export the frame as CSV, one row a line.")
    table = Table(path, [], rows)
    if uneven := [line for line, cells in rows if len(cells) != len(rows[0][1])]:
        raise InputError(
            f"Line {uneven[0]} of {path.name} has another count of numbers than the first. Export it again."
        )
    return np.array([[table.number(cell, line) for cell in cells] for line, cells in rows])
