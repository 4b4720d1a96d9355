"""An experiment's runs: every point of a grid of parameters, on every seed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..model import Economy, Scenario
from ..support.errors import InputError, shown
from ..support.registry import registered
from .history_request import HistoryRequest
from .parallel.carried_warnings import usage_warnings_kept, warn_once
from .planned_run import Finished, PlannedRun, run_task
from .run_template import NETWORK, EconomyLike, RunTemplate, table_of
from .seeds import MAX_RUNS, run_seeds
from .statistics import statistics_of

if TYPE_CHECKING:
    import pyarrow as pa

MAX_POINTS = 10_000

# The fixed columns of every table in which a varied parameter has a column too.
_RESERVED = (
    *("run", "point", "seed", "period", "periods", "status", "note"),
    *("statistic", "series", "mean", "se", "low", "high", "n"),
)


def column_name(economy: type[Economy], parameter: str) -> str:
    """A varied parameter's column: its name, unless a series or another column has that."""
    taken = (*_RESERVED, *economy.recorded, *statistics_of(economy))
    return f"param_{parameter}" if parameter in taken else parameter


class Design:
    """Runs are numbered from 0, seed by seed, so that more seeds only add runs at the end.

    All input is checked here, before any run. Raises `InputError`.
    """

    def __init__(
        self,
        economy: EconomyLike,
        runs: int,
        periods: int | None,
        seed: int | None,
        params: Mapping[str, Any] | None,
        vary: Mapping[str, Iterable[Any]] | None,
        reporters: Mapping[str, Any] | None = None,
        since: int | None = None,
    ) -> None:
        template = RunTemplate.of(economy, periods, seed, params)
        self.template = replace(template, reporters=reporters or {})
        self.economy = self.template.economy
        self.seeds = run_seeds(self.template.seed, runs)
        self.statistics = statistics_of(self.economy)
        vary = {name: _listed(name, values) for name, values in table_of("vary", vary).items()}
        for name in vary.keys() & (params or {}).keys():
            raise InputError(f"{name} is both set and varied; choose one.")
        if NETWORK in vary:
            raise InputError("The starting network cannot be varied; compare two scenarios.")
        for name in self.economy.recorded.keys() & {"run", "seed"}:
            raise InputError(f"A series cannot be called {name}: that column tells runs apart.")
        size = math.prod(map(len, vary.values()))
        if size > MAX_POINTS or size * len(self.seeds) > MAX_RUNS:
            raise InputError(
                f"{size:,} grid points on {len(self.seeds):,} seeds are too many; "
                f"the most is {MAX_POINTS:,} points and {MAX_RUNS:,} runs in all."
            )
        grid = (dict(zip(vary, values, strict=True)) for values in product(*vary.values()))
        checked = (self.template.changed(point).keywords for point in grid)
        self.points = [{name: keywords[name] for name in vary} for keywords in checked]
        self.columns = {name: column_name(self.economy, name) for name in vary}
        """The column of each varied parameter."""
        self.values = {name: self._labels(name, len(values)) for name, values in vary.items()}
        """The values of each, as tables show them."""
        self.counted = self.template.counted(self.points, since)
        self.told: set[str] = set()
        """The warnings that the user has had, which the runs need not repeat."""
        self._try_shocks()
        if isinstance(economy, Scenario):
            economy.warn_if_edited()

    def _labels(self, name: str, count: int) -> list[Any]:
        labels = list(dict.fromkeys(_label(point[name]) for point in self.points))
        if len(labels) < count:
            raise InputError(f"Two of the values given for {name} are the same.")
        return labels

    def _try_shocks(self) -> None:
        """Only a model can tell that a shock does not fit it."""
        if any(each.shock for each in self.template.interventions):
            with usage_warnings_kept() as messages:
                self.template.build(self.seeds[0], self.points[0])
            warn_once(messages, self.told)

    def __len__(self) -> int:
        return len(self.seeds) * len(self.points)

    def task(self, run: int) -> PlannedRun:
        """The run of this number."""
        repeat, point = divmod(run, len(self.points))
        return PlannedRun(run, self.seeds[repeat], self.points[point])

    def tasks(self) -> list[PlannedRun]:
        """Every run, in order."""
        return [self.task(run) for run in range(len(self))]

    def runner(
        self,
        keep_series: bool = True,
        keep_agents: bool = False,
        history: HistoryRequest | None = None,
    ) -> "partial[Finished]":
        """The function of a task that workers call."""
        kept = {"keep_series": keep_series, "keep_agents": keep_agents}
        return partial(run_task, self.template, **kept, history=history, since=self.counted.since)

    @cached_property
    def grid(self) -> pd.DataFrame:
        """A row per grid point, and a column per varied parameter."""
        columns = {}
        for name, column in self.columns.items():
            labels = [_label(point[name]) for point in self.points]
            mixed = len({isinstance(label, str) for label in labels}) > 1
            columns[column] = [str(label) for label in labels] if mixed else labels
        return pd.DataFrame(columns, index=range(len(self.points)))

    @cached_property
    def _grid_columns(self) -> dict[str, list[Any]]:
        return {column: self.grid[column].tolist() for column in self.columns.values()}

    def point_of(self, run: int) -> dict[str, Any]:
        """A run's value in the column of each varied parameter."""
        return {name: values[run % len(self.points)] for name, values in self._grid_columns.items()}

    def describe(self, run: int) -> str:
        """The grid point of a run, as in `payout=0.4`; empty if nothing is varied."""
        point = self.task(run).changes
        return ", ".join(f"{name}={_label(value)}" for name, value in point.items())

    def table(self, run: int, finished: Finished) -> "pa.Table":
        """One run's rows of the tidy table."""
        import pyarrow as pa

        series = dict(finished.series)
        period = series.pop("period")
        for name, values in series.items():
            # Counts with gaps stay counts, so that every run's column has the same type.
            if self.economy.recorded[name].dtype is int and values.dtype.kind == "f":
                series[name] = pa.array(np.nan_to_num(values).astype(int), mask=np.isnan(values))
        return pa.table(
            {
                "run": np.full(len(period), run, np.int64),
                "seed": np.full(len(period), self.task(run).seed, np.int64),
                "period": period,
                **{n: pa.repeat(v, len(period)) for n, v in self.point_of(run).items()},
                **series,
            }
        )


def _listed(name: str, values: object) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"vary needs a list of values for {name}, not {shown(values)}.")
    if not (listed := list(values)):
        raise InputError(f"vary gives no values for {name}.")
    return listed


def _label(value: Any) -> Any:
    """A value as a table holds it: a class, or a user's own object, goes by its name."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int | float | str):
        return value
    if isinstance(value, Mapping):
        return " + ".join(f"{_label(cls)} {share}" for cls, share in value.items())
    cls = value if isinstance(value, type) else type(value)
    if cls is not value and cls.__repr__ is not object.__repr__:
        return repr(value)
    return next((name for name, each in registered(object).items() if each is cls), cls.__name__)
