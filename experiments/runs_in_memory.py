"""Many runs, held in memory."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from importlib.metadata import version
from typing import Any

import pandas as pd

from ..model.core.recorder import Recorder
from ..model.core.series import SeriesTable
from ..support.errors import InputError, shown
from .agent_records import labelled, with_agents
from .design import Design
from .parallel.carried_warnings import warn_once
from .parallel.run_error import RunError
from .parallel.task_map import Progress, attempt_all
from .planned_run import Finished
from .run_template import REPORTERS, EconomyLike, table_of
from .run_warnings import RunWarning, warn_of_troubled_runs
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
    agent_reporters: Mapping[str, Any] | None = None,
    agenttype_reporters: Mapping[type, Mapping[str, Any]] | None = None,
) -> pd.DataFrame:
    """A row per run and period: `run`, `seed`, `period`, each varied parameter, then the series.

    `economy` is a name, a model class or a `Scenario`. `vary` maps parameters to lists of values,
    and every combination of them meets the same `runs` seeds. A row's `seed` gives that run alone.
    A varied parameter whose name is taken by a series gets the column `param_<name>`.

    Mesa's reporters may be given here, in `params`, or by the economy's class. The table then has
    `agents`, with a row per run, period and `unique_id`, and `agents_by_type`, with such a table
    for each class in `agenttype_reporters`.

    Runs that fail, stop early or collapse are named in a `RunWarning`; a failed one has no rows.
    If every run fails, the first `RunError` is raised. `attrs["seed"]` repeats the experiment.
    A `UsageWarning` names any varied parameter that changed nothing.
    """
    import pyarrow as pa

    params, reporters = _without_reporters(params, agent_reporters, agenttype_reporters)
    design = Design(economy, runs, periods, seed, params, vary, reporters)
    tables: list[pa.Table] = []
    records: defaultdict[type | None, list[pd.DataFrame]] = defaultdict(list)

    def keep(run: int, finished: Finished) -> None:
        tables.append(design.table(run, finished))
        for cls, each in finished.agents.items():
            records[cls].append(labelled(each, run, design.task(run).seed, design.point_of(run)))

    _run_all(design, keep, workers, scheduler, progress)
    table = pa.concat_tables(tables).to_pandas()
    for each in records.values():
        _warn_of_empty_columns(each)
    return _stamped(with_agents(table, records) if records else table, design)


def _without_reporters(
    params: Mapping[str, Any] | None, *keywords: object
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The other `params`; and the reporters, from there or from their `keywords`."""
    params, reporters = dict(table_of("params", params)), {}
    for name, given in zip(REPORTERS, keywords, strict=True):
        if name in params and given is not None:
            raise InputError(f"{name} is given twice; leave it out of params.")
        if (given := params.pop(name, given)) is not None:
            reporters[name] = given
    Recorder(SeriesTable(), *map(reporters.get, REPORTERS))  # refuses now what every run would
    return params, reporters


def _warn_of_empty_columns(runs: list[pd.DataFrame]) -> None:
    """A misspelt attribute is no error, since a bank may lack what a firm has."""
    for name in runs[0]:
        if any(map(len, runs)) and not any(each[name].count() for each in runs):
            message = f"The agent reporter {shown(name)} gave no value; check its spelling."
            warnings.warn(message, RunWarning, stacklevel=3)


def summarise_runs(
    economy: EconomyLike,
    runs: int = 100,
    periods: int | None = None,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    workers: int = 1,
    *,
    since: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """As `monte_carlo`, but a row per run: its `status`, its statistics and a `note` on mishaps.

    Statistics count from the period `since`: by default the first after the burn-in, or the start
    of a policy if that is later. `attrs["since"]` has it, and `attrs["counted"]` says it in words.
    """
    design = Design(economy, runs, periods, seed, params, vary, since=since)
    table = _stamped(_run_all(design, None, workers, scheduler, progress), design)
    table.attrs["counted"] = str(design.counted)
    return table


def _run_all(
    design: Design,
    keep: Callable[[int, Finished], None] | None,
    workers: int,
    scheduler: str | None,
    progress: Progress | None,
) -> pd.DataFrame:
    """The summaries. `keep`, if there is one, gets each run's series and agents' records."""
    summaries, errors = Summaries(design), []
    warn_once([design.counted.notice], design.told)
    runner = design.runner(keep_series=keep is not None, keep_agents=keep is not None)
    outcomes = attempt_all(
        runner,
        design.tasks(),
        workers=workers,
        scheduler=scheduler,
        progress=progress,
        told=design.told,
    )
    with closing(outcomes):
        for run, outcome in enumerate(outcomes):
            if isinstance(outcome, RunError):
                errors.append(outcome)
                summaries.fail(run, outcome)
                continue
            summaries.add(run, outcome.summary)
            if keep:
                keep(run, outcome)
    if len(errors) == len(design):
        raise errors[0]
    frame = summaries.frame()
    warn_of_troubled_runs(frame, tuple(design.columns.values()), stacklevel=4)
    warn_once([summaries.idle_notice()], design.told)
    return frame


def _stamped(frame: pd.DataFrame, design: Design) -> pd.DataFrame:
    frame.attrs = {"seed": design.template.seed, "creditnet": version("creditnet")}
    frame.attrs["since"] = design.counted.since
    return frame
