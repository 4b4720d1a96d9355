"""The cells of a file as text, whatever its format, before anything is made of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute
from numpy.typing import NDArray

from .limits import Allowance, require_shape

pc: Any = pyarrow.compute  # its functions are made at import, so a type checker sees none
Flags = NDArray[np.bool_]
Texts = Any  # a pyarrow array of strings: a tenth of the memory of Python's

_TEXT = pa.large_string()
_BATCH_CELLS = 200_000
_INVISIBLE = r"[\x00\x{200b}\x{feff}]"
_WIDE_SPACES = r"[\x{a0}\x{2007}\x{2009}\x{202f}]"


@dataclass(frozen=True)
class Cells:
    """A column. `typed` marks what the file stored as a number, so its point is a decimal one."""

    text: Texts
    typed: Flags

    def take(self, positions: NDArray[np.intp]) -> "Cells":
        return Cells(self.text.take(positions), self.typed[positions])

    def filled(self) -> Flags:
        return flags(pc.not_equal(self.text, ""))


@dataclass(frozen=True)
class Grid:
    """Columns of equal length. `names` is the header, if the format keeps one apart."""

    columns: list[Cells]
    names: list[str] | None = None
    separator: str | None = None
    lengths: NDArray[np.intp] | None = None
    notices: list[str] = field(default_factory=list)


def flags(answers: Any) -> Flags:
    """Arrow's booleans as NumPy's."""
    return answers.to_numpy(zero_copy_only=False)


def matches(text: Texts, pattern: str) -> Flags:
    """Where a regular expression is found."""
    return flags(pc.match_substring_regex(text, pattern))


def joined(columns: Sequence[Cells]) -> Cells:
    """Several columns as one, end to end."""
    text = pa.concat_arrays([each.text for each in columns])
    return Cells(text, np.concatenate([each.typed for each in columns]))


def spelled(value: object) -> str:
    """One cell as text, from which the same number or date is read back."""
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if pd.isna(value) is True:  # pyright: ignore[reportArgumentType, reportCallIssue]
        return ""
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return str(int(value))
    return str(value)


def is_number(value: object) -> bool:
    """Whether a cell was stored as a number."""
    return isinstance(value, Real | Decimal)


def columns_of_rows(rows: Iterable[Sequence[str]]) -> tuple[list[Texts], NDArray[np.intp]]:
    """Rows of any lengths as columns filled up with blanks, and each row's own length."""
    source, batches = iter(rows), []
    height, width = 0, 0
    while batch := list(islice(source, _BATCH_CELLS // width if width else 20)):
        height, width = height + len(batch), max(width, 1, *map(len, batch))
        require_shape(height, width)
        lists = pa.array(batch, pa.list_(_TEXT))
        batches.append((_tidy(lists.values), np.diff(lists.offsets.to_numpy())))
    if not batches:
        return [], np.zeros(0, np.intp)
    cells = pa.concat_arrays([*(text for text, _ in batches), pa.array([""], _TEXT)])
    lengths = np.concatenate([sizes for _, sizes in batches]).astype(np.intp)
    starts, blank = np.cumsum(lengths) - lengths, len(cells) - 1
    return [cells.take(np.where(at < lengths, starts + at, blank)) for at in range(width)], lengths


def grid_of_frame(frame: pd.DataFrame) -> Grid:
    """A DataFrame's cells. An index that holds labels, and not row numbers, comes first."""
    require_shape(*frame.shape)
    index, allowance = frame.index, Allowance()
    names = [" ".join(map(spelled, n)) if isinstance(n, tuple) else spelled(n) for n in frame]
    columns = [_cells(column, allowance) for _, column in frame.items()]
    square = sorted(names) == sorted(map(spelled, index)) if len(names) == len(index) else False
    if square or any(index.names) or not pd.api.types.is_integer_dtype(index):
        names = [*map(spelled, index.names), *names]
        levels = (pd.Series(index.get_level_values(at)) for at in range(index.nlevels))
        columns = [*(_cells(level, allowance) for level in levels), *columns]
    return Grid(columns, _tidy(pa.array(names, _TEXT)).to_pylist())


def _cells(column: pd.Series, allowance: Allowance) -> Cells:
    if column.dtype.kind in "iuf":
        numbers = _whole(pa.array(column, from_pandas=True))
        text = numbers.cast(_TEXT)
        if column.dtype.kind == "f":  # an id of twelve digits must not become 1.2e+11
            whole = pc.and_(pc.equal(pc.floor(numbers), numbers), pc.less(pc.abs(numbers), 2.0**62))
            text = pc.if_else(whole, numbers.cast(pa.int64(), safe=False).cast(_TEXT), text)
        return Cells(text.fill_null(""), np.ones(len(column), bool))
    if isinstance(column.dtype, pd.CategoricalDtype):  # each label is spelled once, and shared
        labels = np.array([*column.cat.categories.tolist(), None], object)
        column = pd.Series(labels[column.cat.codes.to_numpy()], dtype=object)
    if column.dtype == object:
        allowance.spend(size=sum(len(each) for each in column if isinstance(each, str | bytes)))
    if pd.api.types.infer_dtype(column) == "string":
        text = _whole(pa.array(column, from_pandas=True)).cast(_TEXT).fill_null("")
        return Cells(_tidy(text), np.zeros(len(column), bool))
    values = column.tolist()
    typed = np.fromiter(map(is_number, values), bool, len(values))
    return Cells(_tidy(pa.array(map(spelled, values), _TEXT)), typed)


def _whole(array: Any) -> Any:
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _tidy(text: Texts) -> Texts:
    """Without what the eye cannot tell apart: outer and no-break spaces, and split accents."""
    if matches(text, r"[^\x01-\x7f]").any():
        text = pc.replace_substring_regex(text, _INVISIBLE, "")
        text = pc.replace_substring_regex(text, _WIDE_SPACES, " ")
        text = pa.array([normalize("NFC", each) for each in text.to_pylist()], _TEXT)
    return pc.utf8_trim_whitespace(text)
