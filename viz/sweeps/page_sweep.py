"""The runs of an experiment in the page, and what is kept of each."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...agents.core.parameters import Parameter
from ...experiments.idle_parameters import fingerprint
from ...experiments.run_ending import Ending, run_watched
from ...experiments.run_template import RunTemplate
from ...experiments.seeds import run_seeds
from ...experiments.statistics import Sample, headline_series, summarise
from ...model import Economy, Scenario, economy_class
from ...model.core.counted_periods import CountedPeriods, policy_start_of
from ...support.errors import InputError, whole_number
from ..server.limits import (
    MAX_REPLAY,
    require_modest_job,
    require_modest_sizes,
    require_modest_state,
)

MAX_VALUES = 6
MAX_RUNS = 200
FAN_POINTS = 250


@dataclass(frozen=True)
class Record:
    """One run. `years` has a row each for the alarm, its rival, and whether a crisis lay ahead."""

    ending: Ending
    statistics: dict[str, float]
    series: dict[str, NDArray[np.float64]]
    years: NDArray[np.float64]
    fingerprint: bytes = b""


@dataclass(frozen=True)
class PageSweep:
    """Every value meets the same seeds. `scenarios` holds the runs value by value."""

    economy: type[Economy]
    parameter: Parameter
    values: tuple[Any, ...]
    periods: int
    scenarios: tuple[Scenario, ...]
    counted: CountedPeriods

    @classmethod
    def of(cls, base: Scenario, name: str, values: str, runs: object, periods: object) -> Self:
        """From what was typed; `values` are parted by commas or spaces. Raises `InputError`."""
        economy = economy_class(base.economy)
        params = economy.parameter_class.of(base.parameters)
        texts = [text for text in re.split(r"[,;\s]+", values) if text]
        if not 1 <= len(texts) <= MAX_VALUES:
            raise InputError(f"Give 1 to {MAX_VALUES} values of {name}, with commas between.")
        variants = [params.changed({name: text}) for text in texts]
        points = {getattr(each, name): replace(base, parameters=dict(each)) for each in variants}
        seeds = run_seeds(base.seed or 0, whole_number("runs", runs, 2, MAX_RUNS))
        periods = whole_number("periods", periods, 1, MAX_REPLAY)
        agents, starts = 0, []
        for point in points.values():
            require_modest_sizes(economy, point.parameters)
            require_modest_state(model := point.build())
            agents = max(agents, sum(map(len, model.sectors.values())))
            starts.append(policy_start_of(model))
        require_modest_job(agents, periods, len(points) * len(seeds))
        scenarios = tuple(
            replace(point, seed=seed, periods=periods)
            for point in points.values()
            for seed in seeds
        )
        counted = CountedPeriods.of(periods, burn_in_of(base), starts)
        return cls(economy, params.declared()[name], tuple(points), periods, scenarios, counted)

    @property
    def runs(self) -> int:
        """For each value."""
        return len(self.scenarios) // len(self.values)


def burn_in_of(scenario: Scenario) -> int:
    """The first periods, which statistics leave out here as in `monte_carlo`."""
    return RunTemplate.of(scenario, periods=1).burn_in


def suggested_values(spec: Parameter) -> str:
    """A first guess at values worth comparing."""
    if spec.choices or spec.kind is bool:
        return ", ".join(spec.choices[:4] or ("false", "true"))
    if not spec.slider:
        return str(spec.default)
    low, high = spec.slider.low, spec.slider.high
    between = spec.default if low < spec.default < high else low + 0.3 * (high - low)
    values = [round(each) if spec.kind is int else each for each in (low, between, high)]
    return ", ".join(
        dict.fromkeys(f"{each:.4g}" if spec.kind is not int else str(each) for each in values)
    )


def fan_periods(periods: int) -> NDArray[np.intp]:
    """The periods at which the fan chart is drawn."""
    return np.arange(1, periods + 1, -(-periods // FAN_POINTS))


def record(scenario: Scenario, since: int | None = None) -> Record:
    """What a worker does. `since` is the sweep's. A series is NaN after its run has stopped."""
    model, periods = scenario.build(), scenario.periods or 0
    ending, economy = run_watched(model, periods), type(model)
    columns = model.datacollector.columns()
    missing = np.full(periods - model.period, np.nan)
    series = {
        name: np.concatenate([columns[name], missing])[fan_periods(periods) - 1]
        for name in headline_series(economy)
    }
    years, burn_in = np.empty((3, 0)), (since or CountedPeriods.of_run(model).since) - 1
    if (alarm := economy.view.alarm) and economy.view.crisis_series:
        with suppress(ValueError):  # no crisis can be dated in an output with gaps
            years = Sample(economy, columns, burn_in).labelled_years(alarm.series, alarm.rival)
    statistics = summarise(economy, columns, burn_in=burn_in)
    return Record(ending, statistics, series, years, fingerprint(columns.values()))
