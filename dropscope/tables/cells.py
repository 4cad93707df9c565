"""From a file to rows of cells, whatever its encoding and separator."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from dropscope.typed import plain
from processing.errors import InputError

Cell = str | float  # a spreadsheet's numbers need no reading
Row = tuple[int, list[Cell]]  # with its line number
Grid = list[Row]  # without the empty rows
_MARKS = (
    *((mark, "utf-32") for mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    *((mark, "utf-16") for mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
)
_CODE_PAGES = ("cp1252", "cp1256", "cp1251", "cp1250", "cp1254", "cp1253", "cp932", "cp936", "cp949", "mac_roman")
_MOST_BYTES = 200_000_000


def grids_in(path: Path) -> Iterator[Grid]:
    """Each way to read the file, the likeliest first: the sheets of a workbook, or the code pages of old text."""
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(f"{path.name} is too large for a table. Keep only the rows that are needed.")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the name and the folder.") from error
    if data.startswith(b"PK\3\4"):
        yield from _sheets(data, path)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old or a locked Excel file. Save it as .xlsx or CSV, with no password.")
    else:
        yield from (_split(text, path) for text in _texts(data, path))


def _sheets(data: bytes, path: Path) -> list[Grid]:
    import openpyxl

    def cell(value: object) -> Cell:
        return float(value) if type(value) in (int, float) else "" if value is None else str(value).strip()  # type: ignore[arg-type]

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        sheets = sorted(book.worksheets, key=lambda sheet: (sheet.sheet_state != "visible", sheet is not book.active))
        return [_grid([(line, [*map(cell, row)]) for line, row in enumerate(sheet.values, 1)]) for sheet in sheets]
    except Exception as error:  # zip and XML each have their own types for damaged data
        raise InputError(f"{path.name} is damaged or is not an .xlsx workbook. Save it again, or as CSV.") from error


def _texts(data: bytes, path: Path) -> Iterator[str]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) / 5:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[0:400:2].count(0) else "utf-16-be"
    try:
        yield data.decode(encoding or "utf-8-sig")
        return
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{path.name} is not a table, or is cut off. Save it as CSV or .xlsx.") from None
    mended = data.decode("utf-8-sig", "replace")
    if 4 * mended.count("\ufffd") < sum(not letter.isascii() for letter in mended[:100_000]):
        yield mended  # UTF-8 with a stray byte
    # Whole words beyond ASCII are not Western European.
    pages = ("cp1256", *_CODE_PAGES) if re.search(rb"[\xc0-\xff]{3}", data) else _CODE_PAGES
    yield from dict.fromkeys(data.decode(page, "replace") for page in pages)


def _split(text: str, path: Path) -> Grid:
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    stated = re.match(r'"?sep=(.)"?\s*[\r\n]', text, re.IGNORECASE)

    def parsed(separator: str, part: str) -> list[Row]:
        part = re.sub(r"(?m)^ +| +$", "", part) if separator == " " else part
        reader = csv.reader(io.StringIO(part, newline=None), delimiter=separator, skipinitialspace=True)
        return [(reader.line_num, [cell.strip() for cell in row]) for row in reader]

    def fitness(separator: str) -> float:
        rows = [row for _, row in parsed(separator, text[:100_000]) if any(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Commas and spaces also occur inside cells, so the others win if they serve nearly as well.
        return max(widths.values(), default=0) * {",": 0.7, " ": 0.3}.get(separator, 1)

    try:
        separator = stated[1] if stated else max("\t;|\u061b,\u060c ", key=fitness)
        return _grid(parsed(separator, text)[bool(stated) :])
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path.name} is not a table ({error}). Save it as CSV or .xlsx.") from error


def _grid(rows: list[Row]) -> Grid:
    return [(line, row) for line, row in rows if any(plain(str(cell)) for cell in row)]
