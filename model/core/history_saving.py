"""A run's history, as part of a saved run."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.errors import InputError, whole_number
from .history_keeper import CAUSES, ROW_TYPES, HistoryKeeper, packed
from .interventions import MAX_PERIODS

Arrays = dict[str, NDArray[Any]]


def stored_history(keeper: HistoryKeeper) -> tuple[dict[str, Any] | None, Arrays]:
    """What goes in the header, and the arrays. A run without a history has neither."""
    if not (keeper.span or keeper.periods):
        return None, {}
    arrays = {}
    for table, entries in keeper.log.items():
        arrays[f"history/{table}/entries"], arrays[f"history/{table}/rows"] = packed(entries, table)
    header = {
        "span": [keeper.span.start, keeper.span.stop],
        "periods": list(keeper.periods.items()),
        "ruined": keeper.ruined,
    }
    return header, arrays


def restore_history(keeper: HistoryKeeper, header: dict[str, Any], arrays: Arrays) -> None:
    """The inverse of `stored_history`. Raises `InputError`."""
    model = keeper.model
    keeper.span = range(*(whole_number("span", n, 0, MAX_PERIODS + 2) for n in header["span"]))
    keeper.periods = {
        whole_number("period", period, 1, model.period): None if unit is None else float(unit)
        for period, unit in header["periods"]
    }
    keeper.ruined = [int(each) for each in header["ruined"]]
    for table, row_type in ROW_TYPES.items():
        heads, rows = arrays[f"history/{table}/entries"], arrays[f"history/{table}/rows"]
        periods, sources, lengths = heads.astype(np.int64, casting="no").T
        known = len(model.sectors if "unique_id" in (row_type.names or ()) else model.ledgers)
        if (
            (rows.dtype, rows.shape) != (row_type, (lengths.sum(),))
            or ((sources < 0) | (sources >= known) | (lengths < 1)).any()
            or (table == "failures" and not np.isin(rows["cause"], range(len(CAUSES))).all())
        ):
            raise InputError(f"its history of {table} does not fit the economy")
        parts = np.split(rows, lengths.cumsum())[:-1]
        for entry in zip(periods.tolist(), sources.tolist(), parts, strict=True):
            keeper.add(table, *entry)
