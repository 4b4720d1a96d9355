"""Many runs, held in memory."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from importlib.metadata import version
from typing import Any

import pandas as pd

from .design import Design
from .parallel.run_error import RunError
from .parallel.task_map import Progress, attempt_all
from .run_template import EconomyLike
from .run_warnings import warn_of_troubled_runs
from .summaries import Summaries


def monte_carlo(
    economy: EconomyLike,
    runs: int = 100,
    periods: int | None = None,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    workers: int = 1,
    *,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row per run and period: `run`, `seed`, `period`, each varied parameter, then the series.

    `economy` is a name, a model class or a `Scenario`. `vary` maps parameters to lists of values,
    and every combination of them meets the same `runs` seeds. A row's `seed` gives that run alone.
    A varied parameter whose name is taken by a series gets the column `param_<name>`.

    Runs that fail, stop early or collapse are named in a `RunWarning`; a failed one has no rows.
    If every run fails, the first `RunError` is raised. `attrs["seed"]` repeats the experiment.
    """
    import pyarrow as pa

    design = Design(economy, runs, periods, seed, params, vary)
    tables: list[pa.Table] = []
    _run_all(design, tables, workers, scheduler, progress)
    return _stamped(pa.concat_tables(tables).to_pandas(), design)


def summarise_runs(
    economy: EconomyLike,
    runs: int = 100,
    periods: int | None = None,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    workers: int = 1,
    *,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """As `monte_carlo`, but a row per run: its `status`, its statistics and a `note` on mishaps."""
    design = Design(economy, runs, periods, seed, params, vary)
    return _stamped(_run_all(design, None, workers, scheduler, progress), design)


def _run_all(
    design: Design,
    tables: list[Any] | None,
    workers: int,
    scheduler: str | None,
    progress: Progress | None,
) -> pd.DataFrame:
    """The summaries. Each run's series is added to `tables`, if there is such a list."""
    summaries, errors = Summaries(design), []
    runner = design.runner(keep_series=tables is not None)
    outcomes = attempt_all(
        runner, design.tasks(), workers=workers, scheduler=scheduler, progress=progress
    )
    with closing(outcomes):
        for run, outcome in enumerate(outcomes):
            if isinstance(outcome, RunError):
                errors.append(outcome)
                summaries.fail(run, outcome)
                continue
            summaries.add(run, outcome.summary)
            if tables is not None:
                tables.append(design.table(run, outcome))
    if len(errors) == len(design):
        raise errors[0]
    frame = summaries.frame()
    warn_of_troubled_runs(frame, tuple(design.columns.values()), stacklevel=4)
    return frame


def _stamped(frame: pd.DataFrame, design: Design) -> pd.DataFrame:
    frame.attrs = {"seed": design.template.seed, "creditnet": version("creditnet")}
    return frame
