"""Text with separators: CSV and TSV, in any of the usual encodings."""

import csv
import re
from collections.abc import Iterator, Sequence
from io import BytesIO, TextIOWrapper
from itertools import islice

import numpy as np

from ..errors import InputError, shown
from ..text_decoding import WINDOWS, decode, encoding_of, foreign_letters_at
from .grid import Cells, Grid, columns_of_rows
from .header import SEARCHED_ROWS, Field, fit
from .limits import require_shape

_SEPARATORS = "\t;,|"  # of two that fit equally the first wins: a comma may be a decimal one
_DECLARED = re.compile(r'"?sep=([^" \n])"?[,;\t ]*\n', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


class RowError(InputError):
    """A fault whose message starts with its row."""


def grid_of_text(content: bytes, expected: Sequence[Field]) -> Grid:
    """The cells, with a row for every row that a spreadsheet would show."""
    height = max(content.count(b"\n"), content.count(b"\r"))
    require_shape(height - 1, 1)
    text = decode(content)
    if len(re.findall(r"[\x01-\x08\x0e-\x1a]", text[:2000])) > 2:
        raise InputError("it is not a CSV, TSV, Excel, Parquet or Stata file.")
    notices = _check_letters(content, text)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text, expected)
    lines = height + (not text.endswith("\n"))
    require_shape(height - 1, round(text.count(separator) / lines) + 1)  # on average
    columns, lengths = columns_of_rows(_rows(text, separator))
    untyped = np.zeros(len(lengths), bool)
    return Grid([Cells(each, untyped) for each in columns], None, separator, lengths, notices)


def _check_letters(content: bytes, text: str) -> list[str]:
    """Refuse text that would be garbled. A guess that may be right gets a notice."""
    encoding = encoding_of(content)
    if encoding == "utf-8":
        return []
    if (at := foreign_letters_at(content)) is not None:
        text = decode(content[:at]) + "\ufffd"
    if (at := text.find("\ufffd")) >= 0:
        row = text.count("\n", 0, at) + 1
        raise RowError(
            f"row {row}: it is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8 "
            '(in Excel, "CSV UTF-8") or as a workbook.'
        )
    if encoding != WINDOWS or not (accent := re.search(r"[^\x00-\x7f]", text)):
        return []
    at = accent.start()
    before, after = (re.split(r'[\n\t;,|"]', part) for part in (text[:at][-25:], text[at:][:25]))
    row = text.count("\n", 0, at) + 1
    return [
        f"it is not UTF-8 and was read as Windows-1252, which gives {shown(before[-1] + after[0])} "
        f"in row {row}; if that is wrong, save it as UTF-8."
    ]


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = TextIOWrapper(BytesIO(text.encode()), "utf-8")  # a quarter of the size of a StringIO
    # Strict, or a quotation mark left open would swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    done = 0
    try:
        for row in reader:
            yield row
            done += 1
    except csv.Error:
        raise RowError(
            f"row {done + 1}: a quotation mark is not closed at the end of its cell, "
            "or a cell is far too long."
        ) from None


def _separator(text: str, expected: Sequence[Field]) -> str:
    """The one that shows the expected header, or else the first that splits most of the rows."""
    lines = [line[:20_000] for line in islice(filter(str.strip, _lines(text)), SEARCHED_ROWS)]
    fits, splits = {}, {}
    for each in _SEPARATORS:
        rows = [next(csv.reader([line], delimiter=each, skipinitialspace=True)) for line in lines]
        fits[each] = max((fit(row, expected) for row in rows if len(row) > 1), default=0)
        splits[each] = sum(len(row) > 1 for row in rows)
    most = max(splits.values())
    return max(_SEPARATORS, key=lambda each: (fits[each], 2 * splits[each] > most))
