"""The ways to measure a claim, and to put other numbers beside it, that every study shares."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...analysis import Estimate, mean_interval
from .results import Results, Runs

Statistic = Callable[[Runs], Any]  # one value per run
Measure = Callable[[Results], Estimate]
Context = Callable[[Results], str]

RESAMPLES = 1000


def mean(statistic: Statistic, experiment: str) -> Measure:
    """The statistic's mean over one experiment's runs."""
    return lambda results: mean_interval(statistic(results[experiment]))


def change(statistic: Statistic, before: str, after: str) -> Measure:
    """The statistic's change from one experiment to another, seed by seed."""
    return lambda results: results.paired(statistic, after, before)


def pooled(statistic: Callable[..., float], *tables: ArrayLike) -> Estimate:
    """`statistic(*tables)`, with a percentile bootstrap that draws whole runs.

    Each table has one row, or one value, per run. Draws where the statistic is undefined are
    left out.
    """
    arrays = [np.asarray(table) for table in tables]
    runs = len(arrays[0])
    picks = np.random.default_rng(0).integers(runs, size=(RESAMPLES, runs))
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(statistic(*arrays))
        draws = np.array([statistic(*(array[pick] for array in arrays)) for pick in picks], float)
    draws = draws[np.isfinite(draws)]
    if runs < 2 or len(draws) < 2:
        return Estimate(value, math.nan, math.nan, math.nan, runs)
    low, high = np.quantile(draws, [0.025, 0.975]).tolist()
    return Estimate(value, float(draws.std(ddof=1)), low, high, runs)


def exact(value: float, runs: int = 1) -> Estimate:
    """A value that no chance enters."""
    return Estimate(float(value), 0.0, float(value), float(value), runs)
