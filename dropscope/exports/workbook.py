"""Excel workbooks."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dropscope.files import replacing
from dropscope.quantities import unit_of
from dropscope.results import Columns


def write_workbook(path: Path, sheets: Mapping[str, Columns], *, with_units: bool = True) -> None:
    """Each sheet has a row of names, then one of units."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: object) -> object:
        if not isinstance(value, str) or not value:
            return None if value == "" or (isinstance(value, float) and not math.isfinite(value)) else value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value.encode(errors="replace").decode()))
        text.data_type = "s"  # or text that starts with = would be a formula
        return text

    book = openpyxl.Workbook(write_only=True)
    for title, columns in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B3" if with_units else "B2"
        for number, key in enumerate(columns, 1):
            sheet.column_dimensions[get_column_letter(number)].width = max(len(key) + 2, 24 if number == 1 else 10)
        heads = [list(columns), [unit_of(key) for key in columns]][: 1 + with_units]
        for row in (*heads, *zip(*(column.tolist() for column in columns.values()), strict=True)):
            sheet.append([cell(sheet, value) for value in row])
    with replacing(path) as draft:
        book.save(draft)
