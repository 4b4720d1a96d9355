"""Checking a tidy panel and lining up each outcome with its lagged predictors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from ..support.errors import warn_user
from ._inputs import Flags, Floats, flags, numbers, whole


@dataclass(frozen=True)
class Panel:
    """Complete observations. `lagged` has a column per (predictor, lag) in `terms`."""

    outcome: Flags
    lagged: Floats
    groups: np.ndarray
    times: Floats
    terms: pd.MultiIndex

    def where(self, keep: Flags) -> "Panel":
        return Panel(
            self.outcome[keep], self.lagged[keep], self.groups[keep], self.times[keep], self.terms
        )


def lagged_panel(
    data: pd.DataFrame,
    outcome: str,
    predictors: Sequence[str],
    group: str,
    time: str,
    lags: int | Iterable[int],
) -> Panel:
    """The rows whose outcome and lags are all known. Lags go by date, so none jumps a gap."""
    steps = _lag_list(lags)
    if not predictors or len(set(predictors)) < len(predictors):
        raise ValueError("predictors must name at least one column, and none twice")
    _check_columns(data, [outcome, *predictors, group, time])
    with_outcome = len(data.dropna(subset=[outcome]))
    data = data.dropna(subset=[group, time])
    if unplaced := with_outcome - len(data.dropna(subset=[outcome])):
        warn_user(
            f"{unplaced:,} of the {with_outcome:,} rows that give {outcome} are left out, because "
            f"their {group} or {time} is blank. Fill those in, or remove the rows."
        )
    groups, times = data[group].to_numpy(), _column(data, time)
    if (times % 1).any():
        raise ValueError(f"{time} must hold whole numbers, such as years")
    keys = pd.MultiIndex.from_arrays([groups, times])
    if keys.has_duplicates:
        twice = keys.duplicated().argmax()
        raise ValueError(f"{group} {groups[twice]} has two rows for {time} {times[twice]:.0f}")

    earlier = [keys.get_indexer(pd.MultiIndex.from_arrays([groups, times - s])) for s in steps]
    columns = [_column(data, name) for name in predictors]
    lagged = np.column_stack([np.where(i < 0, np.nan, c[i]) for c in columns for i in earlier])
    events = _column(data, outcome)
    known = ~np.isnan(events) & ~np.isnan(lagged).any(axis=1)
    if not known.any():
        raise ValueError(f"no row has both {outcome} and lags {steps} of every predictor")
    terms = pd.MultiIndex.from_product([predictors, steps], names=["predictor", "lag"])
    return Panel(flags(events[known], outcome), lagged[known], groups[known], times[known], terms)


def _lag_list(lags: int | Iterable[int]) -> list[int]:
    if not isinstance(lags, Iterable):
        whole(lags, "lags", 1)
        return list(range(1, lags + 1))
    steps = list(lags)
    if not steps or not all(isinstance(step, Integral) and step >= 0 for step in steps):
        raise ValueError(f"lags must list whole numbers of at least 0, not {lags!r}")
    return sorted({int(step) for step in steps})


def _check_columns(data: pd.DataFrame, names: list[str]) -> None:
    if not isinstance(data, pd.DataFrame):
        raise ValueError(f"data must be a DataFrame, not {type(data).__name__}")
    columns = list(data.columns)
    for name in names:
        if columns.count(name) != 1:
            raise ValueError(f"data needs one column named {name!r}, but has {columns}")


def _column(data: pd.DataFrame, name: str) -> Floats:
    """Floats, with NaN for any kind of missing value."""
    column = pd.Series(data[name])
    if column.dtype.kind in "mM":
        raise ValueError(f"{name} must hold numbers, such as years, not dates")
    known = column.notna().to_numpy()
    values = np.full(len(column), np.nan)
    values[known] = numbers(column.to_numpy()[known], name)
    return values
