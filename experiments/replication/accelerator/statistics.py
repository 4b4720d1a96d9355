"""The statistics of Table 3, each with one value per run. There is no burn-in."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .... import analysis
from ..results import Floats, Runs, shared
from .experiments import PARAMETERS

SECTOR_SIZES = {"downstream": "n_downstream", "upstream": "n_upstream", "bank": "n_banks"}


def growth(runs: Runs) -> Floats:
    """GR: log growth of output, from period 2."""
    return runs["growth"][:, 1:]


def bad_debt(runs: Runs) -> Floats:
    """BD."""
    return runs["bad_debt"]


def surveyed(runs: Runs, *names: str) -> Floats:
    """Cross-sections from the end of each run, side by side."""
    return np.array([np.concatenate([each[name] for name in names]) for each in runs.observed])


def sizes(runs: Runs) -> Floats:
    """FSD: the net worth of firms of both kinds."""
    return surveyed(runs, "downstream sizes", "upstream sizes")


def degrees(runs: Runs) -> Floats:
    """NDD: the customers of suppliers and of banks, zeros included."""
    return surveyed(runs, "upstream degrees", "bank degrees")


def default_probability(kinds: tuple[str, ...], runs: Runs) -> Floats:
    """Failures per agent and period."""
    names = [SECTOR_SIZES[kind] for kind in kinds]
    agents = sum(runs.scenario.parameters.get(name, PARAMETERS[name].default) for name in names)
    return np.sum([runs[f"{kind}_failures"].mean(axis=1) for kind in kinds], axis=0) / agents


def default_correlation(first: str, second: str, runs: Runs) -> Floats:
    """Between two sectors' numbers of failures in the same period; NaN if either is constant."""
    failures = runs[f"{first}_failures"], runs[f"{second}_failures"]
    return analysis.cross_correlation(*failures, max_lag=0, smoothing=None).to_numpy()[:, 0]


def _of(measure: Callable[..., Any], sample: Callable[[Runs], Floats]) -> Callable[[Runs], Floats]:
    return lambda runs: measure(sample(runs))


_median = partial(np.median, axis=1)

STATISTICS: dict[str, Callable[[Runs], Floats]] = {
    "mean growth": _of(partial(np.mean, axis=1), growth),
    "median growth": _of(_median, growth),
    "sd of growth": _of(partial(np.std, axis=1, ddof=1), growth),
    "median deviation of growth": _of(analysis.median_deviation, growth),
    "skewness of growth": _of(analysis.skewness, growth),
    "robust skewness of growth": _of(analysis.robust_skewness, growth),
    "kurtosis of growth": _of(analysis.kurtosis, growth),
    "robust kurtosis of growth": _of(analysis.robust_kurtosis, growth),
    "median bad debt": _of(_median, bad_debt),
    "median deviation of bad debt": _of(analysis.median_deviation, bad_debt),
    "robust skewness of bad debt": _of(analysis.robust_skewness, bad_debt),
    "robust kurtosis of bad debt": _of(analysis.robust_kurtosis, bad_debt),
    "robust skewness of firm size": _of(analysis.robust_skewness, sizes),
    "robust kurtosis of firm size": _of(analysis.robust_kurtosis, sizes),
    "robust skewness of degree": _of(analysis.robust_skewness, degrees),
    "robust kurtosis of degree": _of(analysis.robust_kurtosis, degrees),
    "default correlation D–U": partial(default_correlation, "downstream", "upstream"),
    "default correlation D–B": partial(default_correlation, "downstream", "bank"),
    "default correlation U–B": partial(default_correlation, "upstream", "bank"),
    "overall default probability": partial(default_probability, tuple(SECTOR_SIZES)),
    "downstream default probability": partial(default_probability, ("downstream",)),
    "upstream default probability": partial(default_probability, ("upstream",)),
    "bank default probability": partial(default_probability, ("bank",)),
}


@shared
def statistic(runs: Runs, name: str) -> Floats:
    """A row of Table 3, run by run."""
    return STATISTICS[name](runs)


def comparable(runs: Runs, name: str) -> Floats:
    """As `statistic`, but amounts of bad debt as ln(1 + x): they span many orders of magnitude."""
    values = statistic(runs, name)
    return np.log1p(values) if is_amount(name) else values


def is_amount(name: str) -> bool:
    return name in ("median bad debt", "median deviation of bad debt")


def scale_of(name: str) -> str:
    """The words for what `comparable` gives."""
    return f"ln(1 + {name})" if is_amount(name) else name


def sentence(words: str) -> str:
    """With a capital first, and the rest left alone."""
    return words[0].upper() + words[1:]
