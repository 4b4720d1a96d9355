"""The three tables of a run's history, as Parquet or CSV."""

import json
from typing import IO

import pandas as pd

from ....support.errors import InputError
from ....support.spreadsheets import csv_bytes
from ..history import History
from ..simulation import Simulation
from .parquet import write_parquet

HISTORY_TABLES = ("loans", "agents", "failures")
HISTORY_SUFFIXES = (".parquet", ".csv")
_ROWS_AT_ONCE = 100_000


def periods_held(model: Simulation, span: range | None = None) -> list[int]:
    """The periods of the model's history, as far as they lie in `span`."""
    return [each for each in model.history_keeper.periods if span is None or each in span]


def history_tables(model: Simulation, span: range | None = None) -> dict[str, pd.DataFrame]:
    """By name, and limited to `span`. Raises `InputError` if they would hold no period."""
    history, periods = History(model.history_keeper), periods_held(model, span)
    if not periods:
        raise InputError(
            f"There is no history to write: the run is at period {model.period:,}, and has kept "
            "none of the periods asked for."
        )
    tables: dict[str, pd.DataFrame] = {name: getattr(history, name) for name in HISTORY_TABLES}
    return {name: table.loc[table["period"].isin(periods)] for name, table in tables.items()}


def write_history_table(
    table: pd.DataFrame, suffix: str, scenario: str | None, file: IO[bytes]
) -> None:
    """`debtors` is a list in Parquet, and text such as [12, 7] in CSV."""
    if suffix == ".parquet":
        import pyarrow as pa

        # Fixed, since Arrow cannot tell them from an empty table, and a batch's files must agree.
        types = dict.fromkeys(("kind", "name", "cause"), pa.string())
        write_parquet(table, scenario, file, types | {"debtors": pa.list_(pa.int64())})
        return
    if "debtors" in table:
        table = table.assign(debtors=table["debtors"].map(json.dumps))
    for start in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        file.write(csv_bytes(table.iloc[start : start + _ROWS_AT_ONCE], header=not start))
