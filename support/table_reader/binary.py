"""Excel, Parquet and Stata files, told by their content and not by their name."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from io import BytesIO, StringIO
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd

from ..archives import require_unpacks_within
from ..errors import InputError, shown
from ..spreadsheets import MAX_SHEET_ROWS
from .grid import Cells, Grid, columns_of_rows, grid_of_frame, is_number, spelled
from .header import SEARCHED_ROWS, Field, fit
from .limits import MAX_PACKING, Allowance, require_bytes, require_shape
from .parquet import frame_of_parquet
from .user_table import listed

Rows = Callable[[], Iterable[Sequence[Any]]]
_XLS_ROW = 32  # to xlrd, an empty row costs as much as this many cells
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")


def grid_of_binary(content: bytes, expected: Sequence[Field]) -> Grid | None:
    """The cells, or None for a file in none of these formats."""
    if content.startswith(b"PK\x03\x04"):
        kind, read = "an Excel workbook (.xlsx)", lambda: _xlsx(content, expected)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        kind, read = "an Excel workbook without a password", lambda: _xls(content, expected)
    elif content.startswith(b"PAR1\x15") or content[:4] == content[-4:] == b"PAR1":
        kind, read = "a Parquet file", lambda: grid_of_frame(frame_of_parquet(content))
    elif content.startswith(b"<stata_dta>") or content[1:3] in (b"\x01\x01", b"\x02\x01"):
        kind, read = "a Stata file", lambda: _stata(content)
    else:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and labels, not values
            return read()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file makes these libraries raise almost anything
        raise InputError(f"it is damaged, or is not {kind}.") from error


def _stata(content: bytes) -> Grid:
    # As Python's strings, cells that share one long text share its memory too.
    with pd.option_context("future.infer_string", False):
        try:
            frame = pd.read_stata(BytesIO(content))
        except ValueError:  # two values share a label
            frame = pd.read_stata(BytesIO(content), convert_categoricals=False)
        return grid_of_frame(pd.DataFrame(frame))


def _xlsx(content: bytes, expected: Sequence[Field]) -> Grid:
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    with ZipFile(BytesIO(content)) as archive:
        require_bytes(sum(part.file_size for part in archive.infolist()), "unpacked, it")
        require_unpacks_within(archive, MAX_PACKING * len(content))
        parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        uncalculated = any(_UNCALCULATED.search(archive.read(name)) for name in parts)
    opened = partial(load_workbook, read_only=True, keep_links=False)
    book = opened(BytesIO(content), data_only=True)
    # A formula that no spreadsheet has calculated would pass for an empty cell. Its text will not.
    formulas = opened(BytesIO(content)) if uncalculated else None

    def rows(name: str) -> Iterator[list[Any]]:
        if formulas is None:
            cells = _cells_of(book[name])
            return ([None if c is EMPTY_CELL else _shown_value(c) for c in row] for row in cells)
        pairs = map(zip, _cells_of(book[name]), _cells_of(formulas[name]))
        return ([_shown_value(*pair) for pair in row] for row in pairs)

    visible = (sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible")
    return _best_sheet({name: partial(rows, name) for name in visible}, expected)


def _cells_of(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    return sheet.iter_rows()


def _shown_value(cell: Any, formula: Any = None) -> Any:
    # 7 in the format 000 is what a user sees, and means, as 007.
    if type(cell.value) is int and set(style := cell.number_format or "") == {"0"}:
        return str(cell.value).zfill(len(style))
    # A formula that gave empty text has the type "str".
    if cell.value is None and formula is not None and cell.data_type != "str":
        return formula.value
    return cell.value


def _xls(content: bytes, expected: Sequence[Field]) -> Grid:
    import xlrd

    _require_chains_end(content)
    # Otherwise every sheet is filled up to its furthest cell, and all are kept at once.
    book = xlrd.open_workbook(
        file_contents=content, logfile=StringIO(), on_demand=True, ragged_rows=True
    )
    allowance = Allowance()

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return cell.value

    def rows(at: int) -> Iterator[list[Any]]:
        sheet = book.sheet_by_index(at)
        book.unload_sheet(at)
        allowance.spend(sum(max(sheet.row_len(row), _XLS_ROW) for row in range(sheet.nrows)))
        for row in () if sheet.visibility else sheet.get_rows():
            yield [value(cell) for cell in row]

    sheets = {name: partial(rows, at) for at, name in enumerate(book.sheet_names())}
    return _best_sheet(sheets, expected)


def _require_chains_end(content: bytes) -> None:
    """xlrd would follow a circle of short sectors for ever. Long ones it checks itself."""
    from xlrd.compdoc import CompDoc

    file: Any = CompDoc(content, logfile=StringIO())
    seen = set()
    for stream in file.dirlist:
        short = stream.etype == 2 and stream.tot_size < file.min_size_std_stream
        if short and stream.name.lower() in ("workbook", "book"):
            sector = stream.first_SID
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors run in a circle")
                seen.add(sector)
                sector = file.SSAT[sector]


def _best_sheet(sheets: Mapping[str, Rows], expected: Sequence[Field]) -> Grid:
    """The first sheet that names most of the expected columns, so one workbook serves twice."""
    fits, allowance = {}, Allowance()
    for name, rows in sheets.items():
        texts = islice(_spelled_rows(rows(), allowance), 4 * SEARCHED_ROWS)
        top = [[cell.strip() for cell in text] for text, _ in list(texts)]
        if any(map(any, top)):
            fits[name] = max(fit(row, expected) for row in top)
    if not fits:
        return Grid([])
    # One name in common is chance: it must not draw a matrix's reader to another sheet.
    best = max(fits, key=lambda name: max(fits[name], 1))
    grid = _grid_of_sheet(sheets[best]())
    if others := [name for name in fits if name != best]:
        grid.notices.append(f"read the sheet {shown(best)}; it also has {listed(others)}.")
    return grid


def _spelled_rows(
    rows: Iterable[Sequence[Any]], allowance: Allowance
) -> Iterator[tuple[list[str], Sequence[Any]]]:
    """Each row as text, and as it is stored, up to its last cell that holds anything."""
    width = 0
    for height, row in enumerate(rows, 1):
        if height > MAX_SHEET_ROWS + 1:
            raise ValueError("no sheet has a row of that number")
        if not row:
            yield [], row
            continue
        text = ["" if cell is None else spelled(cell) for cell in row]
        allowance.spend(len(text), sum(map(len, text)))
        while text and not text[-1]:  # formatting alone may stretch a row to the last column
            text.pop()
        require_shape(height, width := max(width, len(text)))
        yield text, row[: len(text)]


def _grid_of_sheet(rows: Iterable[Sequence[Any]]) -> Grid:
    kinds: list[bytes] = []

    def texts() -> Iterator[list[str]]:
        for text, stored in _spelled_rows(rows, Allowance()):
            kinds.append(bytes(map(is_number, stored)))
            yield text

    columns, _ = columns_of_rows(texts())
    padded = b"".join(row.ljust(len(columns), b"\0") for row in kinds)
    typed = np.frombuffer(padded, bool).reshape(len(kinds), len(columns))
    return Grid([Cells(text, typed[:, at]) for at, text in enumerate(columns)])
