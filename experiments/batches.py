"""Many runs, streamed to a folder, so that a batch can be stopped and resumed."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import asdict, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ..model.core.counted_periods import CountedPeriods
from ..support.errors import InputError
from ..support.figure_files import figure_bytes
from ..support.safe_writing import Content, write_together
from .batch_plots import FIGURE_NAMES, batch_figures
from .design import Design
from .history_request import HistoryRequest
from .means import SeriesMeans, statistic_means
from .parallel.carried_warnings import warn_once
from .parallel.run_error import RunError
from .parallel.task_map import Progress, as_finished
from .parallel.worker_count import require_workers
from .results.as_begun import AsBegun
from .results.folders import claimed, folder_path, recorded_seed, table_content, write_text
from .results.stored_histories import StoredHistories
from .results.stored_runs import StoredRuns, read_series
from .run_ending import FAILED
from .run_template import EconomyLike
from .run_warnings import troubled_runs, warn_of_troubled_runs
from .summaries import Summaries

TRACES_KEPT = 20
SCENARIO, FAILURES, HISTORY = "scenario.toml", "failures.txt", "history"
TABLES = ("summaries.csv", "means.csv", "series_means.parquet")
FILES = (SCENARIO, FAILURES, *TABLES, *(f"{name}.png" for name in FIGURE_NAMES))


@dataclass(frozen=True, eq=False)
class Batch:
    """A finished batch. `summaries` and `means` are the tables of the same names in `folder`."""

    folder: Path
    seed: int
    periods: int
    varied: tuple[str, ...]
    """The columns of the varied parameters."""
    reused: int
    """The number of runs that were already in the folder."""
    summaries: pd.DataFrame
    means: pd.DataFrame
    remark: str = ""
    """How soon the first run forgot its starting network, if it had one."""
    counted: CountedPeriods = field(kw_only=True)
    """The periods that the statistics cover. Printed, it is a sentence."""

    @property
    def since(self) -> int:
        """The first period that the statistics cover."""
        return self.counted.since

    def series(self) -> pd.DataFrame:
        """The table that `monte_carlo` gives. Raises `InputError` if a file has been damaged."""
        kept = self.summaries.loc[self.summaries["status"] != FAILED, "run"]
        return read_series(self.folder / "series", kept)

    def __repr__(self) -> str:
        lines = [f"<Batch of {len(self.summaries):,} runs in {self.folder}, seed {self.seed}>"]
        return "\n".join(
            [*lines, str(self.counted), *troubled_runs(self.summaries, beside=self.varied)]
        )


def batch(
    economy: EconomyLike,
    runs: int = 100,
    periods: int | None = None,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    workers: int = 1,
    *,
    out: str | PathLike[str],
    since: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    history: bool | tuple[int, int] = False,
    history_format: str | None = None,
) -> Batch:
    """As `monte_carlo`, but each run goes to the folder `out` as it ends, and none stays in memory.

    The same call resumes, and one with more `runs` adds to the folder. Failed runs are tried again.
    `progress` counts only the runs still to do. Your own classes must be registered.
    `since` is as in `summarise_runs`; without it, a folder keeps the periods it was begun with.

    `history=True`, or a first and a last period, also writes each run's loans, agents and failures
    to the folder `history` in `out`. `history_format` is "parquet", the default, or "csv".
    """
    folder = folder_path(out)
    if seed is None and getattr(economy, "seed", None) is None:
        seed = recorded_seed(folder)
    design = Design(economy, runs, periods, seed, params, vary, since=since)
    mixed = any(map(design.template.is_mixed, design.points))
    begun = AsBegun.of(
        folder, design.template, design.counted, mixed=mixed, since_given=since is not None
    )
    design.template, design.counted = begun.template, begun.counted
    scenario = design.template.scenario()
    record = {
        "kind": "batch",
        "scenario": scenario.stored(),
        "varied": list(design.values),
        "values": design.values,
        "runs": len(design.seeds),
        "series": list(design.economy.recorded),
        **begun.entries,
    }
    if request := HistoryRequest.of(history, history_format, design.template.periods):
        record["history"] = asdict(request)
    require_workers(workers, scheduler)
    with claimed(folder, record, grows="runs", writes=FILES, implied=begun.implied):
        warn_once([*begun.notices, design.counted.notice], design.told)
        histories = StoredHistories(folder / HISTORY, request.format) if request else None
        files, summaries = StoredRuns(folder / "series", design, histories), Summaries(design)
        tasks = [task for task in design.tasks() if files.read(task.run) is None]
        scenario.write(folder / SCENARIO)
        if progress:
            progress(0, len(tasks))
        outcomes = as_finished(
            design.runner(history=request),
            tasks,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            told=design.told,
        )
        failed, traces = set(), []
        with closing(outcomes):
            for position, outcome in outcomes if tasks else ():
                run = tasks[position].run
                if not isinstance(outcome, RunError):
                    files.write(run, outcome)
                    continue
                failed.add(run)
                summaries.fail(run, outcome)
                files.discard(run)
                if len(traces) < TRACES_KEPT:
                    traces.append(f"Run {run} {design.describe(run)}\n{outcome}\n{outcome.trace}\n")
                    write_text(folder / FAILURES, "\n".join(traces))
        table, means = _sum_up(files, summaries, failed)
    varied = tuple(design.columns.values())
    warn_of_troubled_runs(table, varied)
    warn_once([summaries.idle_notice()], design.told)
    template, reused = design.template, len(design) - len(tasks)
    return Batch(
        folder,
        template.seed,
        template.periods,
        varied,
        reused,
        table,
        means,
        summaries.remark,
        counted=design.counted,
    )


def _sum_up(
    files: StoredRuns, summaries: Summaries, failed: set[int]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read back in order, so the means are the same to the last bit however the runs arrived."""
    design, folder = files.design, files.folder.parent
    series = SeriesMeans(design)
    for run in (run for run in range(len(design)) if run not in failed):
        kept = files.read(run)
        if kept is None:
            raise InputError(f"Run {run} has gone from {files.folder}; start the batch again.")
        summaries.add(run, kept[0])
        series.add(run, kept[1])
    table = summaries.frame()
    means, series_means = statistic_means(design, table), series.frame()
    contents: dict[Path, Content | None] = {} if failed else {folder / FAILURES: None}
    for name, each in zip(TABLES, (table, means, series_means), strict=True):
        contents[folder / name] = table_content(each, Path(name).suffix)
    recipe = design.template.scenario().to_toml()
    for name, figure in batch_figures(design, table, means, series_means):
        contents[folder / f"{name}.png"] = figure_bytes(figure, ".png", recipe)
    write_together(contents)
    return table, means
