"""Tables for spreadsheets, in which text stays text and numbers keep every digit."""

import math
from collections.abc import Iterable
from io import BytesIO
from typing import Any

import pandas as pd

from ..agents.errors import InputError

MAX_SHEET_ROWS = 1_048_575


def csv_bytes(table: pd.DataFrame) -> bytes:
    """A .csv file in UTF-8. Text that would be taken for a formula gets an apostrophe before it."""
    texts = table.select_dtypes(exclude=["number", "bool"])
    safe = table.copy(deep=False)
    for name in texts.columns:
        safe[name] = texts[name].map(_inert)
    return safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n").encode()


def _inert(cell: Any) -> Any:
    risky = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky else cell


def workbook_bytes(name: str, table: pd.DataFrame, notes_name: str, notes: Iterable[str]) -> bytes:
    """An .xlsx file with the table on one sheet, and lines of text on a second."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    if len(table) > MAX_SHEET_ROWS:
        raise InputError(f"A workbook holds {MAX_SHEET_ROWS:,} rows; write .csv or .parquet.")
    book = Workbook(write_only=True)
    first, second = book.create_sheet(name), book.create_sheet(notes_name)

    def cell(sheet: Any, value: Any) -> Any:
        if isinstance(value, bool):
            return value
        if pd.isna(value):
            return None
        # Left to itself, openpyxl takes "=…" for a formula and rounds numbers to 16 digits.
        number = isinstance(value, int | float) and math.isfinite(value)
        made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
        made.data_type = "n" if number else "s"
        return made

    first.freeze_panes = "B2"
    for at, column in enumerate(table.columns, start=1):
        first.column_dimensions[get_column_letter(at)].width = max(len(column) + 2, 12)
    first.append([cell(first, column) for column in table.columns])
    for row in table.itertuples(index=False, name=None):
        first.append([cell(first, value) for value in row])
    second.column_dimensions["A"].width = 80
    for line in notes:
        second.append([cell(second, line)] if line else [])
    file = BytesIO()
    book.save(file)
    return file.getvalue()
