"""What a policy or a shock does: two scenarios on the same seeds, compared run by run."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Self

import numpy as np
import pandas as pd

from ..analysis import mean_interval, paired_test
from ..model import Economy, Scenario
from ..model.core.counted_periods import CountedPeriods
from ..support.errors import InputError, shown
from .idle_parameters import fingerprint
from .parallel.carried_warnings import warn_once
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
    fingerprint: bytes = b""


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
    `counted`, printed, says why the periods begin there. `notices` tell of what never acted.
    """

    effects: pd.DataFrame
    runs: pd.DataFrame
    since: int
    periods: int
    seed: int
    counted: CountedPeriods = field(kw_only=True)
    notices: tuple[str, ...] = ()

    def __repr__(self) -> str:
        table = self.effects.loc[:, [*SIDES, "effect", "low", "high", "n"]]
        heading = f"Periods {self.since} to {self.periods}, on {len(self.runs) // 2} seeds"
        heading += f", counted {self.counted.reason}" if self.counted.reason else ""
        return f"{heading}\n{table.to_string(float_format='{:.4g}'.format)}"


@dataclass(frozen=True)
class Pairing:
    """Two scenarios, ready to be run on any seed. `shared` is how many periods they have in common.

    `compare` is `run` mapped over seeds, and then `comparison`.
    """

    baseline: RunTemplate
    alternative: RunTemplate
    shared: int
    counted: CountedPeriods

    @property
    def since(self) -> int:
        """The first period that the statistics cover."""
        return self.counted.since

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
        return cls(first, second, shared, _counted(first, second, shared, since))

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
        series = model.series() if keep_series else None
        return Side(ending, statistics, series, fingerprint(columns.values()))

    def comparison(self, pairs: Iterable[Pair | RunError]) -> Comparison:
        """Sum up what `run` gave on any number of seeds."""
        known, rows, pairs = statistics_of(self.baseline.economy), [], list(pairs)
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
        notices = tuple(filter(None, [self.counted.notice, self._idle_notice(pairs)]))
        span = self.since, self.baseline.periods, self.baseline.seed
        return Comparison(effects, runs, *span, counted=self.counted, notices=notices)

    def _idle_notice(self, pairs: list[Pair | RunError]) -> str:
        same = {
            pair.baseline.fingerprint == pair.alternative.fingerprint
            for pair in pairs
            if not isinstance(pair, RunError)
        }
        if same != {True} or self.baseline.scenario() == self.alternative.scenario():
            return ""
        return (
            "The difference between the two scenarios changed nothing: on every seed both gave "
            "exactly the same series. A parameter may need another setting to act, such as a "
            "policy, or a longer run."
        )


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
    scenarios differ, or the end of the burn-in if they differ from the start; a policy that starts
    later moves it to that start. `periods` defaults to the longer scenario's, and `seed` to the
    baseline's. Mishaps are told as by `monte_carlo`.
    """
    pairing = Pairing.of(baseline, alternative, periods, seed, since)
    seeds = run_seeds(pairing.baseline.seed, runs)
    (baseline if baseline.edited_by_hand is not None else alternative).warn_if_edited()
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
    warn_once(comparison.notices, set())
    return comparison


def _counted(first: RunTemplate, second: RunTemplate, shared: int, since: object) -> CountedPeriods:
    """Scenarios that part over a policy are the same until it starts."""
    last, starts = first.periods, [first.policy_start(), second.policy_start()]
    if not shared:
        burn_in = min(first.burn_in, second.burn_in)
        return CountedPeriods.of(last, burn_in if burn_in < last else 0, starts, since)
    counted = CountedPeriods.of(last, shared, starts, since)
    if since is not None:
        return counted
    steering = set(timing.parameters if (timing := first.economy.view.policy) else ())
    ours, theirs = first.interventions, second.interventions
    differing = [each for each in ours + theirs if ours.count(each) != theirs.count(each)]
    others = [each.period for each in differing if not each.set or each.set.keys() - steering]
    if counted.from_policy and counted.since <= min(others, default=last):
        return counted
    parting = min(others) if counted.from_policy else shared + 1
    return CountedPeriods(parting, last, "from where the scenarios part", counted.notice)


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
