"""One number per run, and the estimates that claims make of them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .... import analysis
from ....analysis import Estimate
from ..measures import Context, Measure, Statistic, mean
from ..results import Floats, Results, Runs

SHORT_WINDOW = 100


def trend(values: Floats) -> tuple[Floats, Floats]:
    """Eq. 31 along the last axis: the least-squares slope on time, and the residuals."""
    time = np.arange(values.shape[-1]) - (values.shape[-1] - 1) / 2
    slopes = values @ time / (time @ time)
    return slopes, values - values.mean(axis=-1, keepdims=True) - slopes[..., None] * time


def trend_growth(runs: Runs) -> Floats:
    return 10 ** trend(runs["log_output"])[0] - 1


def detrended_sd(runs: Runs) -> Floats:
    """In log₁₀ units."""
    return trend(runs["log_output"])[1].std(axis=1)


def short_window_sd(runs: Runs) -> Floats:
    """The same, with a trend of its own for each block of 100 periods."""
    blocks = runs["log_output"].reshape(len(runs), -1, SHORT_WINDOW)
    return trend(blocks)[1].std(axis=2).mean(axis=1)


def as_share(statistic: Callable[[Runs], Floats]) -> Statistic:
    """A distance in log₁₀ units as a share of output."""
    return lambda runs: 10 ** statistic(runs) - 1


def growth_sd(runs: Runs) -> Floats:
    return runs["growth"].std(axis=1)


def growth_excess(runs: Runs) -> list[float]:
    return [analysis.excess_variation(each) for each in runs["growth"]]


def failure_rate(runs: Runs) -> Floats:
    """Bankruptcies over active firms."""
    firms = len(runs.observed[0].last_outputs)
    return runs["firm_failures"].sum(axis=1) / runs["active_share"].sum(axis=1) / firms


def seen(name: str) -> Statistic:
    """A number that `watch` noted."""
    return lambda runs: [getattr(each, name) for each in runs.observed]


tail = seen("tail")


def mean_avalanche(runs: Runs) -> list[float]:
    return [each.avalanche_sizes.mean() for each in runs.observed]


def largest_avalanche(runs: Runs) -> list[float]:
    return [each.avalanche_sizes.max() for each in runs.observed]


def observed(pick: Callable[[Any], float], experiment: str) -> Measure:
    """The mean of a number picked from what each run's `conduct` returned."""
    return mean(lambda runs: [pick(each) for each in runs.observed], experiment)


def relative_change(statistic: Statistic, changed: str, baseline: str) -> Measure:
    def measure(results: Results) -> Estimate:
        after, before = results.matched(statistic, changed, baseline)
        return analysis.mean_interval(after / before - 1)

    return measure


def values_in(statistic: Statistic, *experiments: str, label: str = "") -> Context:
    """A claim's context: the means behind it."""

    def context(results: Results) -> str:
        means = (f"{name}: {np.mean(statistic(results[name])):.3g}" for name in experiments)
        return f"{label} {'; '.join(means)}.".strip()

    return context
