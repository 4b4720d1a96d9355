"""A user's table below its header: columns by name, checked values, and errors that say where."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError, shown
from .conventions import CellError, Reading
from .dates import parse_dates
from .grid import Flags, Grid, joined, matches
from .header import SEARCHED_ROWS, Field, header_among
from .numbers import Spelling, parse_numbers

Floats = NDArray[np.float64]
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = 6) -> str:
    """Users' names for a message: the first few, and how many more."""
    every = list(names)
    parts = [shown(name, 40) for name in every[:most]]
    parts += [f"{len(every) - most:,} more"] if len(every) > most else []
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


class UserTable:
    """Columns are positions in `names`. Rows are positions too; blank ones are gone.

    `rows` holds each row's number as a spreadsheet shows it, or from 1 in a DataFrame.
    """

    def __init__(self, name: str, grid: Grid, expected: Sequence[Field], reading: Reading) -> None:
        self.name, self.reading = name, reading
        self.notices: list[str] = []
        self._separator = grid.separator
        self._read: set[int] = set()
        for notice in grid.notices:
            self.note(notice)
        filled = [column.filled() for column in grid.columns]
        body = np.flatnonzero(np.any(filled, axis=0)) if filled else np.zeros(0, np.intp)
        if not len(body):
            raise self.error("it is empty.")
        names = grid.names
        if names is None:
            names, body = self._below_header(grid, body, expected)
        kept = [at for at, name in enumerate(names) if name or filled[at][body].any()]
        self.names = [names[at] for at in kept]
        self.rows = body + 1
        self._columns = [grid.columns[at].take(body) for at in kept]
        if grid.lengths is not None:
            self._check_lengths(grid.lengths[body], kept)

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, field: Field) -> int | None:
        """The column of that name, if any. Two that fit equally are refused."""
        found = field.among(self.names)
        if len(found) > 1:
            both = listed(self.names[at] for at in found)
            raise self.error(f"the columns {both} could each be {field.name}; keep or rename one.")
        return found[0] if found else None

    def column(self, field: Field) -> int:
        """The column of that name, which must be there."""
        at = self.find(field)
        if at is None:
            also = f" (or {', '.join(field.synonyms[:3])})" if field.synonyms else ""
            raise self.error(
                f"it has no column {shown(field.name)}{also}; it has {listed(self.names, 12)}."
            )
        return at

    def text(self, column: int) -> NDArray[Any]:
        """The cells as typed, less their outer spaces."""
        self._read.add(column)
        return self.peek(column)

    def peek(self, column: int) -> NDArray[Any]:
        """As `text`, but the column does not count as used."""
        coded = self._columns[column].text.dictionary_encode()  # one Python string per name
        return coded.dictionary.to_numpy(zero_copy_only=False)[coded.indices.to_numpy()]

    def filled(self, column: int) -> Flags:
        """Where a column holds anything at all."""
        return self._columns[column].filled()

    def matching(self, column: int, pattern: str) -> Flags:
        """Where a regular expression is found in a column."""
        return matches(self._columns[column].text, pattern)

    def ids(self, column: int) -> NDArray[Any]:
        """Names as typed, so 007 and NA stay so. An empty one, or a row of totals, is refused."""
        ids = self.text(column)
        if _TOTAL.fullmatch(ids[-1]):
            raise self.error(f"{shown(ids[-1])} looks like a row of totals; delete it.", -1)
        self.refuse(~self.filled(column), lambda _: f"{self.label(column)} is empty")
        return ids

    def numbers(self, column: int, *, missing: bool = False) -> Floats:
        """Finite numbers. With `missing`, an empty cell or NA is NaN and not an error."""
        return self.block([column], missing=missing)[:, 0]

    def block(self, columns: Sequence[int], *, missing: bool = False) -> Floats:
        """As `numbers`, for several columns at once: an array of rows by columns."""
        self._read.update(columns)
        cells = joined([self._columns[at] for at in columns])
        try:
            values = parse_numbers(cells, self.reading.decimal, self._settle)
            if not missing and np.isnan(values).any():
                raise CellError(int(np.isnan(values).argmax()), "is not a number")
        except CellError as error:
            which, at = divmod(error.at, len(self))
            raise self.cell_error(at, columns[which], error.cause) from None
        return values.reshape(len(columns), len(self)).T

    def dates(self, column: int) -> pd.DatetimeIndex:
        """Days, in the file's order and without any time of day."""
        codes, texts = pd.factorize(self.text(column))
        try:
            days = parse_dates(list(texts), self.reading.dates, self.note)
        except CellError as error:
            raise self.cell_error(int((codes == error.at).argmax()), column, error.cause) from None
        return pd.DatetimeIndex(np.array(days, "datetime64[s]")[codes])

    def holds_numbers(self, column: int) -> bool:
        """Whether any cell of a column can be read as a number."""
        found = Spelling.of(self._columns[column])
        return bool((found.point | found.comma).any())

    def holds_dates(self, column: int) -> bool:
        """Whether a column starts with a date, and not with a year or another count."""
        first = self._columns[column].text[0].as_py()
        return bool(first) and not re.fullmatch(r"[+-]?\d{1,4}([.,]\d*)?(e.\d+)?", first, re.I)

    def require_unique(self, keys: Any, what: Callable[[int], str]) -> None:
        """Refuse a key that comes twice. `what` names the key at a position, as "bank 'A'"."""
        codes, _ = (keys if isinstance(keys, pd.Index) else pd.Index(keys)).factorize()
        self.refuse(
            pd.Index(codes).duplicated(),
            lambda at: (
                f"{what(at)} is repeated from {self.place(int((codes == codes[at]).argmax()))}"
            ),
        )

    def refuse(self, wrong: Flags, cause: Callable[[int], str]) -> None:
        """Raise for the first row that is wrong, with `cause` of its position."""
        if count := int(wrong.sum()):
            at = int(wrong.argmax())
            more = f" (and {counted(count - 1, 'more such row')})" if count > 1 else ""
            raise self.error(f"{cause(at)}{more}.", at)

    def error(self, cause: str, at: int | None = None) -> InputError:
        """An error that names the file, and the row at a position."""
        return InputError(f"{self.name}{'' if at is None else f', {self.place(at)}'}: {cause}")

    def cell_error(self, at: int, column: int, cause: str) -> InputError:
        """An error that quotes a cell, before a cause such as "is negative"."""
        value, label = self._columns[column].text[at].as_py(), self.label(column)
        return self.error(
            f"{shown(value)} in {label} {cause}." if value else f"{label} is empty.", at
        )

    def place(self, at: int) -> str:
        """A row in a message."""
        return f"row {self.rows[at]}"

    def label(self, column: int) -> str:
        """A column in a message."""
        return f"column {shown(self.names[column]) if self.names[column] else column + 1}"

    def note(self, notice: str) -> None:
        """Record what was assumed, changed or left out, once."""
        if (line := f"{self.name}: {notice}") not in self.notices:
            self.notices.append(line)

    def note_unread(self) -> None:
        """Record the columns that nothing has asked for."""
        unread = [name or at + 1 for at, name in enumerate(self.names) if at not in self._read]
        if unread:
            self.note(f"did not use the column{'s' * (len(unread) > 1)} {listed(unread)}.")

    def _below_header(
        self, grid: Grid, body: NDArray[np.intp], expected: Sequence[Field]
    ) -> tuple[list[str], NDArray[np.intp]]:
        top = [column.text.take(body[:SEARCHED_ROWS]).to_pylist() for column in grid.columns]
        rows = list(zip(*(cells for cells in top if any(cells)), strict=True))
        at = header_among(rows, expected)
        if at:
            self.note(f"took row {body[at] + 1} as the header, and skipped the text above it.")
        if at + 1 == len(body):
            raise self.error("it has no rows below its header.")
        return [cells[at] for cells in top], body[at + 1 :]

    def _check_lengths(self, lengths: NDArray[np.intp], kept: list[int]) -> None:
        """In text, a stray or a lost separator moves values into other columns."""
        last = max(at for at, name in enumerate(self.names) if name)
        if beyond := [column.filled() for column in self._columns[last + 1 :]]:
            self.refuse(
                np.any(beyond, axis=0),
                lambda _: (
                    "it has more cells than the header; a name or number "
                    f"that holds {shown(self._separator)} needs quotation marks"
                ),
            )
        if len(short := self.rows[lengths <= kept[last]]):
            self.note(
                f"read the cells that are lacking at the end of {counted(len(short), 'row')} "
                f"as empty, first in row {short[0]}."
            )

    def _settle(self, at: int, text: str) -> str:
        """The decimal mark for a number such as 1,234, from other columns or the separator."""
        shown_by = {mark for column in self._columns for mark in Spelling.of(column).shows()}
        if len(shown_by) == 1:
            return shown_by.pop()
        mark, separator = "," if "," in text else ".", self._separator
        if mark == "." and separator == ",":
            return "point"
        usual = {(",", ","): "point", (",", ";"): "comma", (".", ";"): None}
        decimal = usual.get((mark, separator or ""), "point" if mark == "." else None)
        if decimal is None:
            raise CellError(
                at, "may have decimals or thousands; set the option decimal to point or comma"
            )
        self.note(
            f"read numbers such as {text} with a decimal {decimal}; "
            "if that is wrong, set the option decimal."
        )
        return decimal
