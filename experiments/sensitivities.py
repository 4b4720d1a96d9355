"""Which parameters move a statistic of an economy, and how that compares with chance."""

import math
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..model import Scenario
from ..model.core.counted_periods import CountedPeriods
from ..support.errors import InputError, shown, whole_number
from ..support.figure_files import figure_bytes
from ..support.safe_writing import write_together
from ..support.spreadsheets import csv_bytes
from .design import column_name
from .idle_parameters import idle_notice
from .parallel.carried_warnings import warn_once
from .parallel.run_error import RunError
from .parallel.task_map import Progress, attempt_all
from .parallel.worker_count import require_workers
from .planned_run import PlannedRun, run_task
from .results.as_begun import AsBegun
from .results.folders import (
    claimed,
    folder_path,
    read_record,
    recorded_seed,
    write_record,
    write_table,
)
from .run_ending import FAILED
from .run_template import EconomyLike, RunTemplate
from .run_warnings import warn_of_troubled_runs
from .seeds import MAX_RUNS, run_seeds
from .sensitivity_methods import Sampling, checked_range
from .sensitivity_plot import sensitivity_figure
from .statistics import Statistic, statistic_named, statistics_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RUNS, INDICES, FIGURE = "runs.csv", "indices.csv", "indices.png"
CHANCE = "(chance)"


@dataclass(frozen=True)
class Range:
    """The values that a parameter takes: evenly spread, or evenly in logs, or whole numbers."""

    low: float
    high: float
    whole: bool
    log: bool

    @classmethod
    def of(cls, template: RunTemplate, name: str, ends: object) -> Self:
        """Without `ends`, the range of the parameter's slider. Raises `InputError`."""
        parameters = template.economy.parameter_class
        parameters.require_known(name)
        declared = parameters.declared()[name]
        if declared.kind not in (int, float):
            raise InputError(f"{name} is not a number, so it has no range; vary it in a batch.")
        slider = declared.slider if ends is None else None
        if ends is None and slider is None:
            raise InputError(f"{name} has no usual range; give it one.")
        low, high = checked_range(name, (slider.low, slider.high) if slider else ends)
        low, high = (template.changed({name: end}).keywords[name] for end in (low, high))
        return cls(low, high, declared.kind is int, bool(slider and slider.log))

    def at(self, share: float) -> float:
        """The value this far along the range, from 0 to 1."""
        top = self.high + self.whole  # each whole number gets an equal stretch
        if self.log:
            value = self.low * (top / self.low) ** share
        else:
            value = self.low + share * (top - self.low)
        return min(math.floor(value) if self.whole else value, self.high)


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The outcome of `sensitivity`.

    `indices` has a row per parameter, and one for chance. Sobol gives `first` and `total`, and
    Morris `mu_star`, `mu` and `sigma`; `_low` and `_high` end the 95% intervals. `runs` has a row
    per run. Of the `samples`, `used` had the statistic defined at every point. `counted`, printed,
    says which periods the statistic covers.
    """

    indices: pd.DataFrame
    runs: pd.DataFrame
    statistic: Statistic
    method: str
    ranges: Mapping[str, Range]
    samples: int
    used: int
    seed: int
    counted: CountedPeriods = field(kw_only=True)

    @property
    def since(self) -> int:
        """The first period that the statistic covers."""
        return self.counted.since

    def plot(self) -> "Figure":
        """The indices as bars, with their intervals."""
        used = f"{self.used} of " if self.used < self.samples else ""
        caption = (
            f"{self.method.capitalize()} indices with 95% intervals; {used}{self.samples} "
            f"samples, {len(self.runs):,} runs, seed {self.seed}\n{self.counted}"
        )
        ends = {name: (span.low, span.high) for name, span in self.ranges.items()}
        return sensitivity_figure(self.indices, self.method, self.statistic, ends, caption)

    def __repr__(self) -> str:
        heading = f"{self.method.capitalize()} indices of {self.statistic.name}. {self.counted}"
        return f"{heading}\n{self.indices.to_string(float_format='{:.3g}'.format)}"


def sensitivity(
    economy: EconomyLike,
    ranges: Mapping[str, tuple[float, float] | None] | Iterable[str] | None = None,
    statistic: str | None = None,
    method: str = "morris",
    samples: int | None = None,
    *,
    runs: int = 1,
    periods: int | None = None,
    since: int | None = None,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    out: str | PathLike[str] | None = None,
) -> Sensitivity:
    """Morris's or Sobol's indices of a statistic, by default the economy's first.

    `ranges` maps parameters to (low, high); a bare name, or None, takes its slider's range. By
    default they are the economy's main sliders, but for those in `params`. The statistic is
    averaged over `runs` seeds at each point. The choice of seeds is one more factor, `(chance)`: a
    parameter that scores no higher may do nothing but reshuffle luck. `since` is as in
    `summarise_runs`. With `out`, the tables and the figure are written to that folder.
    """
    folder = None if out is None else folder_path(out)
    if folder and seed is None and getattr(economy, "seed", None) is None:
        seed = recorded_seed(folder)
    template = RunTemplate.of(economy, periods, seed, params)
    first = next(iter(statistics_of(template.economy)), "")
    measured = statistic_named(template.economy, first if statistic is None else statistic)
    if since is None and template.periods <= template.burn_in:
        raise InputError(
            f"Statistics leave out the first {template.burn_in} periods; ask for more."
        )
    spans = _ranges(template, ranges, params)
    sampling = Sampling([*spans, CHANCE], method, samples, template.seed)
    runs = whole_number("runs", runs, 1, MAX_RUNS // len(sampling.points))
    tasks = _tasks(template, spans, sampling, runs)
    counted = template.counted((task.changes for task in tasks), since)
    given = since is not None
    begun = AsBegun.of(folder, template, counted, mixed=template.is_mixed(), since_given=given)
    template, counted, told = begun.template, begun.counted, set()
    require_workers(workers, scheduler)
    if isinstance(economy, Scenario):
        economy.warn_if_edited()

    def measure(since: int) -> tuple[pd.DataFrame, NDArray[np.float64]]:
        table = _run(template, tasks, since, workers, scheduler, progress, told)
        table.insert(0, "point", np.arange(len(table)) // runs)
        return table, np.asarray(table.groupby("point")[measured.name].mean(), float)

    with ExitStack() as held:
        if folder:
            record = {
                "kind": "sensitivity",
                "scenario": template.scenario().stored(),
                "ranges": {name: vars(span) for name, span in spans.items()},
                "varied": list(spans),
                **{"statistic": measured.name, "method": method},
                **{"samples": sampling.samples, "runs": runs},
                **begun.entries,
            }
            files = RUNS, INDICES, FIGURE
            held.enter_context(claimed(folder, record, writes=files, implied=begun.implied))
        warn_once([*begun.notices, counted.notice], told)
        table, values = measure(counted.since)
        shortened = counted.from_policy and counted.since > template.burn_in + 1
        if shortened and sampling.obstacle(values, measured.name):
            start, counted = counted.since, CountedPeriods.of(counted.last, template.burn_in, ())
            message = (
                f"The periods from the policy's start, {start:,}, are too few to analyse "
                f"{measured.name}. It counts from period {counted.since:,} instead, which makes "
                "the policy look weaker than it is. Run more periods."
            )
            warn_once([message], told)
            table, values = measure(counted.since)
            if folder:
                write_record(folder, {**(read_record(folder) or {}), "since": counted.since})
        try:
            indices = sampling.indices(values, measured.name)
        except InputError:
            if folder:
                write_table(folder / RUNS, table)  # the runs show why there are no indices
            raise
        used = int(sampling.usable(values).sum())
        result = Sensitivity(
            indices,
            table,
            measured,
            method,
            spans,
            sampling.samples,
            used,
            template.seed,
            counted=counted,
        )
        if folder:
            contents = {
                RUNS: csv_bytes(table),
                INDICES: csv_bytes(indices.reset_index()),
                FIGURE: figure_bytes(result.plot(), ".png", template.scenario().to_toml()),
            }
            write_together({folder / name: each for name, each in contents.items()})
    warn_of_troubled_runs(table, ("point",))
    sampling.warn_of_left_out(values, measured.name)
    return result


def _ranges(
    template: RunTemplate, ranges: Any, params: Mapping[str, Any] | None
) -> dict[str, Range]:
    if ranges is None:
        settled = {*(params or {}), *template.fixed}
        ranges = [name for name in _main_sliders(template) if name not in settled]
    if isinstance(ranges, str) or not isinstance(ranges, Iterable):
        raise InputError(f"ranges must be a list of names or a dictionary, not {shown(ranges)}.")
    ends = ranges if isinstance(ranges, Mapping) else dict.fromkeys(ranges)
    if not ends:
        raise InputError("Name at least one parameter to vary.")
    for name in ends.keys() & (params or {}).keys():
        raise InputError(f"{name} is both set and varied; choose one.")
    return {name: Range.of(template, name, each) for name, each in ends.items()}


def _main_sliders(template: RunTemplate) -> list[str]:
    """Those of the first group that has any. A preset's number is a name, and so has no range."""
    parameters = template.economy.parameter_class
    declared = parameters.declared().values()
    sliders = [each for each in declared if each.slider and each.name not in parameters.presets]
    return [each.name for each in sliders if each.group == sliders[0].group]


def _tasks(
    template: RunTemplate, spans: dict[str, Range], sampling: Sampling, runs: int
) -> list[PlannedRun]:
    """The points of one sample share their seeds, except where the factor `(chance)` moves."""
    points = sampling.points.tolist()
    block = len(points) // sampling.samples
    draws: dict[tuple[int, float], int] = {}
    luck = [draws.setdefault((at // block, row[-1]), len(draws)) for at, row in enumerate(points)]
    seeds, tasks = run_seeds(template.seed, len(draws) * runs), []
    for row, draw in zip(points, luck, strict=True):
        pairs = zip(spans.items(), row[:-1], strict=True)
        changes = {name: span.at(share) for (name, span), share in pairs}
        template.changed(changes)
        for seed in seeds[draw * runs : (draw + 1) * runs]:
            tasks.append(PlannedRun(len(tasks), seed, changes))
    return tasks


def _run(
    template: RunTemplate,
    tasks: list[PlannedRun],
    since: int,
    workers: int,
    scheduler: str | None,
    progress: Progress | None,
    told: set[str],
) -> pd.DataFrame:
    """A row per run, with every statistic."""
    runner = partial(run_task, template, keep_series=False, since=since)
    rows, errors, trials = [], [], []
    columns = {name: column_name(template.economy, name) for name in tasks[0].changes}
    outcomes = attempt_all(
        runner, tasks, workers=workers, scheduler=scheduler, progress=progress, told=told
    )
    with closing(outcomes):
        for task, outcome in zip(tasks, outcomes, strict=True):
            row = {"seed": task.seed, **{columns[n]: value for n, value in task.changes.items()}}
            if isinstance(outcome, RunError):
                errors.append(outcome)
                rows.append({**row, "status": FAILED, "note": str(outcome)})
            else:
                rows.append({**row, **vars(outcome.summary.ending), **outcome.summary.statistics})
                trials.append((task.seed, [*task.changes.values()], outcome.summary.fingerprint))
    if len(errors) == len(tasks):
        raise errors[0]
    warn_once([idle_notice(list(columns), trials)], told)
    order = ["seed", *columns.values(), "status", *statistics_of(template.economy), "note"]
    return pd.DataFrame(rows, columns=order)
