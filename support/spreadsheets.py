"""Tables for spreadsheets, in which text stays text and numbers keep every digit."""

import csv
import math
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from io import BytesIO
from tempfile import gettempdir
from typing import Any

import pandas as pd

from .errors import InputError, cause

MAX_SHEET_ROWS = 1_048_575


def csv_bytes(table: pd.DataFrame, *, header: bool = True) -> bytes:
    """A .csv file in UTF-8. Text that would be taken for a formula gets an apostrophe before it."""
    texts = table.select_dtypes(exclude=["number", "bool"])
    safe = table.copy(deep=False)
    for name in texts.columns:
        safe[name] = texts[name].map(_inert)
    write = partial(
        safe.rename(columns=_inert).to_csv, index=False, header=header, lineterminator="\n"
    )
    text = write()
    # Python leaves a lone carriage return unquoted, and readers would end the row there.
    return (write(quoting=csv.QUOTE_NONNUMERIC) if "\r" in text else text).encode()


def _inert(cell: Any) -> Any:
    risky = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky else cell


def workbook_bytes(name: str, table: pd.DataFrame, notes_name: str, notes: Iterable[str]) -> bytes:
    """An .xlsx file with the table on one sheet, and lines of text on a second."""
    from openpyxl import Workbook

    if len(table) > MAX_SHEET_ROWS:
        raise InputError(f"A workbook holds {MAX_SHEET_ROWS:,} rows; write .csv or .parquet.")
    book = Workbook(write_only=True)
    sheets = book.create_sheet(name), book.create_sheet(notes_name)
    try:
        _fill(sheets[0], table, sheets[1], notes)
        for sheet in sheets:
            sheet.close()
        book.save(file := BytesIO())
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        for sheet in sheets:
            _discard(sheet)
        folder = "a temporary folder"
        with suppress(OSError):  # on a disk that is quite full, there is none
            folder = f"the temporary folder {gettempdir()}"
        raise InputError(f"Cannot draft the .xlsx file in {folder}: {cause(error)}.") from error
    return file.getvalue()


def _discard(sheet: Any) -> None:
    """openpyxl has no public way. Left open, a sheet keeps its file and complains when freed."""
    for part, method in (("_rows", "close"), ("_writer", "close"), ("_writer", "cleanup")):
        with suppress(Exception):
            getattr(getattr(sheet, part), method)()


def _fill(first: Any, table: pd.DataFrame, second: Any, notes: Iterable[str]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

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
