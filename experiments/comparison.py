"""What a policy or a shock does: two scenarios on the same seeds, compared run by run."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Self

import numpy as np
import pandas as pd

from ..analysis import mean_interval, paired_test
from ..model import Economy, Scenario
from ..support.errors import InputError, shown, whole_number
from .parallel.run_error import RunError
from .parallel.task_map import Progress, attempt_all
from .run_ending import FAILED, Ending, run_watched
from .run_template import RunTemplate
from .run_warnings import warn_of_troubled_runs
from .seeds import run_seeds
from .statistics import statistics_of, summarise

SIDES = ("baseline", "alternative")


@dataclass(frozen=True)
class Side:
    """One scenario on one seed. `series` is `model.series()`, if it was asked for."""

    ending: Ending
    statistics: Mapping[str, float]
    series: pd.DataFrame | None = None


@dataclass(frozen=True)
class Pair:
    """Both scenarios on one seed."""

    seed: int
    baseline: Side
    alternative: Side


@dataclass(frozen=True, eq=False)
class Comparison:
    """The outcome of `compare`, measured over the periods from `since` to `periods`.

    `effects` has a row per statistic: its `label`; the means `baseline` and `alternative`;
    `effect`, the mean of alternative − baseline, with `se`, the 95% interval `low` to `high` and
    `p_value`; and `n`, the seeds on which both define it. `runs` has a row per seed and scenario.
    """

    effects: pd.DataFrame
    runs: pd.DataFrame
    since: int
    periods: int
    seed: int

    def __repr__(self) -> str:
        table = self.effects.loc[:, [*SIDES, "effect", "low", "high", "n"]]
        heading = f"Periods {self.since} to {self.periods}, on {len(self.runs) // 2} seeds"
        return f"{heading}\n{table.to_string(float_format='{:.4g}'.format)}"


@dataclass(frozen=True)
class Pairing:
    """Two scenarios, ready to be run on any seed. `shared` is how many periods they have in common.

    `compare` is `run` mapped over seeds, and then `comparison`.
    """

    baseline: RunTemplate
    alternative: RunTemplate
    shared: int
    since: int

    @classmethod
    def of(
        cls,
        baseline: Scenario,
        alternative: Scenario,
        periods: int | None = None,
        seed: int | None = None,
        since: int | None = None,
    ) -> Self:
        """The arguments are those of `compare`. Raises `InputError`."""
        for each in (baseline, alternative):
            if not isinstance(each, Scenario):
                raise InputError(f"A comparison is of two Scenarios, not of {shown(each)}.")
        if baseline.economy != alternative.economy:
            raise InputError(
                f"Both scenarios need one economy, but these have {baseline.economy} "
                f"and {alternative.economy}."
            )
        if periods is None:
            periods = max(baseline.periods or 0, alternative.periods or 0) or None
        if seed is None and baseline.seed is None:
            seed = alternative.seed
        first = RunTemplate.of(replace(baseline, periods=None), periods, seed)
        second = RunTemplate.of(alternative, first.periods, first.seed)
        shared = _shared_periods(first, second)
        if shared >= first.periods:
            raise InputError(
                f"The scenarios part in period {shared + 1}, but run for only {first.periods}; "
                "ask for more periods."
            )
        if since is None:
            burn_in = min(first.burn_in, second.burn_in)
            since = 1 + (shared or (burn_in if burn_in < first.periods else 0))
        return cls(first, second, shared, whole_number("since", since, 1, first.periods))

    def run(self, seed: int, keep_series: bool = False) -> Pair:
        """Both scenarios on one seed. Their common history is run once, and forked."""
        settings, so_far = (self.baseline, self.alternative), None
        if self.shared:
            past = tuple(each for each in settings[0].interventions if each.period <= self.shared)
            trunk = replace(self.baseline, interventions=past).build(seed)
            so_far = run_watched(trunk, self.shared)
            models = [trunk, trunk.fork()]
            for model, template in zip(models, settings, strict=True):
                model.plan(*template.interventions[len(past) :])
        else:
            models = [template.build(seed) for template in settings]
        return Pair(seed, *(self._finish(model, so_far, keep_series) for model in models))

    def _finish(self, model: Economy, so_far: Ending | None, keep_series: bool) -> Side:
        ending = run_watched(model, self.baseline.periods, so_far)
        columns = model.datacollector.columns()
        statistics = summarise(type(model), columns, burn_in=self.since - 1)
        return Side(ending, statistics, model.series() if keep_series else None)

    def comparison(self, pairs: Iterable[Pair | RunError]) -> Comparison:
        """Sum up what `run` gave on any number of seeds."""
        known, rows = statistics_of(self.baseline.economy), []
        for pair in pairs:
            for name in SIDES:
                failed = isinstance(pair, RunError)
                side = Side(Ending(FAILED, str(pair)), {}) if failed else getattr(pair, name)
                values = [side.statistics.get(statistic, np.nan) for statistic in known]
                rows.append((pair.seed, name, side.ending.status, *values, side.ending.note))
        runs = pd.DataFrame(rows, columns=["seed", "scenario", "status", *known, "note"])
        effects = pd.DataFrame(
            [
                {"label": each.label, **_effect(runs[name].to_numpy(float))}
                for name, each in known.items()
            ],
            index=pd.Index(list(known), name="statistic"),
        )
        return Comparison(effects, runs, self.since, self.baseline.periods, self.baseline.seed)


def compare(
    baseline: Scenario,
    alternative: Scenario,
    runs: int = 100,
    periods: int | None = None,
    seed: int | None = None,
    workers: int = 1,
    *,
    since: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run both scenarios on the same `runs` seeds, and measure the effect on every statistic.

    Statistics count from the period `since`. By default that is the first intervention in which the
    scenarios differ, or the end of the burn-in if they differ from the start. `periods` defaults to
    the longer scenario's, and `seed` to the baseline's. Mishaps are told as by `monte_carlo`.
    """
    pairing = Pairing.of(baseline, alternative, periods, seed, since)
    seeds = run_seeds(pairing.baseline.seed, runs)
    outcomes = attempt_all(
        pairing.run, seeds, workers=workers, scheduler=scheduler, progress=progress
    )
    with closing(outcomes):
        pairs = list(outcomes)
    errors = [each for each in pairs if isinstance(each, RunError)]
    if len(errors) == len(pairs):
        raise errors[0]
    comparison = pairing.comparison(pairs)
    warn_of_troubled_runs(comparison.runs, ("scenario",))
    return comparison


def _shared_periods(first: RunTemplate, second: RunTemplate) -> int:
    """0 also for scenarios that never part, where there is nothing to fork for."""
    starts = [replace(each, interventions=()).scenario() for each in (first, second)]
    if starts[0] == starts[1]:
        for one, other in zip_longest(first.interventions, second.interventions):
            if one != other:
                return min(each.period for each in (one, other) if each) - 1
    return 0


def _effect(alternating: np.ndarray) -> dict[str, float]:
    """A seed counts only if both sides are defined, so the effect is the gap between the means."""
    pairs = alternating.reshape(-1, 2)
    before, after = pairs[~np.isnan(pairs).any(axis=1)].T
    with np.errstate(all="ignore"):  # a runaway's squares overflow
        effect = paired_test(after, before)
        means = {"baseline": mean_interval(before).value, "alternative": mean_interval(after).value}
    interval = {"se": effect.se, "low": effect.low, "high": effect.high}
    return {**means, "effect": effect.value, **interval, "p_value": effect.p_value, "n": effect.n}
