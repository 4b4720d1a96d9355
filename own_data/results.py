"""What an analysis of a user's data gives back, and the files that it makes."""

import json
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..support.safe_writing import replacing, suffix_among
from ..support.spreadsheets import csv_bytes, workbook_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RESULT_SUFFIXES = (".csv", ".xlsx", ".parquet", ".json")


@dataclass(frozen=True, eq=False, repr=False)
class DataResult:
    """The result of `stress`, `warn` or `market_risk`.

    Attributes:
        title: What was measured.
        table: A row per bank, lag or institution.
        values: The numbers that describe the whole, by name.
        summary: Those numbers in words, by label, as they are printed.
        notices: All that was assumed, changed or left out on the way. Read them.
    """

    title: str
    table: pd.DataFrame
    values: Mapping[str, Any]
    summary: Mapping[str, str]
    notices: tuple[str, ...]
    _draw: Callable[[], "Figure"]  # a `partial` of a module's function, so that it pickles
    _rank_by: str | pd.Series | None = None  # a column, or its like; the largest is shown first
    _shown: tuple[str, ...] = ()  # the columns to show where there is no room for all

    def plot(self) -> "Figure":
        """A matplotlib figure of the result."""
        return self._draw()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .xlsx, .parquet or .json file, whole or not at all."""
        content = result_bytes(self, suffix_among(path, RESULT_SUFFIXES))
        with replacing(Path(path).expanduser()) as draft:
            draft.write_bytes(content)

    def __repr__(self) -> str:
        facts = (f"{label}: {text}" for label, text in self.summary.items())
        notices = (f"Note: {notice}" for notice in self.notices)
        return "\n".join([self.title, *facts, *notices, repr(self.table)])


def ranked(result: DataResult) -> pd.DataFrame:
    """The table with the rows that matter most on top, for where only a few are shown."""
    table, by = result.table, result._rank_by
    narrow = table.loc[:, list(result._shown or table.columns)]
    if by is None:
        return narrow
    sizes = pd.Series(table[by] if isinstance(by, str) else by)
    return narrow.loc[sizes.sort_values(ascending=False, kind="stable").index]


def cell_text(value: object) -> str:
    """A cell of the table as it is shown; the files keep every digit."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e18 else f"{value:.6g}"


def result_bytes(result: DataResult, suffix: str) -> bytes:
    """A result's file. A workbook and JSON hold the summary and the notices too."""
    if suffix == ".csv":
        return csv_bytes(result.table)
    if suffix == ".parquet":
        return result.table.to_parquet(index=False)
    if suffix == ".xlsx":
        facts = (f"{label}: {text}" for label, text in result.summary.items())
        about = [result.title, f"creditnet {version('creditnet')}", *facts, *result.notices]
        return workbook_bytes("result", result.table, "about", about)
    record = {
        "creditnet": version("creditnet"),
        **result.values,
        "table": result.table.to_dict("records"),
        "notices": result.notices,
    }
    return (json.dumps(_plain(record), indent=2, allow_nan=False) + "\n").encode()


def _plain(value: Any) -> Any:
    """As JSON can hold it: a number that is not finite becomes null."""
    if isinstance(value, Mapping):
        return {str(name): _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value if isinstance(value, str | int | float | None) else str(value)
