"""What is measured for chapter 2: banks' scores over time, crises, and outcomes under a rule."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....analysis import Estimate
from ....model.interbank.collapse_flags import SLUMPS
from ..measures import Measure, Statistic, pooled
from ..results import Floats, Results, Runs, shared
from . import statistics as stats
from .risk_experiments import BURN_IN, under

LAGS = 40
SHORTEST_SPELL = 3
REACH = 40  # periods on either side of a peak in bank failures

Samples = Callable[[Runs], Any]
"""Maps runs to one array of observations per run."""

# Banks' scores over time


def _series_of(scores: Floats) -> list[Floats]:
    """Each bank's series, but for any that never moves."""
    return [each for each in scores.T if np.ptp(each) > 0]


@shared
def rank_persistence(runs: Runs, measure: str, lag: int) -> Floats:
    """By run: the mean over banks of Kendall's τ of rank and lagged rank; the share of p > 0.01."""
    from scipy.stats import kendalltau, rankdata

    found = []
    for observed in runs.observed:
        ranks = _series_of(rankdata(observed[measure], axis=1))
        tests: Any = [kendalltau(each[lag:], each[:-lag]) for each in ranks]
        taus, p_values = np.reshape(tests, (-1, 2)).T
        found.append((np.nanmean(taus), np.mean(~(p_values <= 0.01))))
    return np.array(found)


@shared
def correlograms(runs: Runs, measure: str, differences: int, partial: bool) -> list[Floats]:
    """For each run, a row per bank of its ACF or PACF from lag 0."""
    from statsmodels.tsa.stattools import acf, pacf

    def of(series: Floats) -> Any:
        return pacf(series, LAGS, "ldb") if partial else acf(series, nlags=LAGS)

    return [
        np.array([of(each) for each in _series_of(np.diff(observed[measure], differences, 0))])
        for observed in runs.observed
    ]


def unit_roots_rejected(runs: Runs, measure: str, differences: int) -> Floats:
    """The share of banks for which the augmented Dickey-Fuller test rejects at 5%."""
    from statsmodels.tsa.stattools import adfuller

    def rejects(series: Floats) -> bool:
        with warnings.catch_warnings():
            # Recent releases announce another type of result; older ones lack the switch for it.
            warnings.simplefilter("ignore", FutureWarning)
            result: Any = adfuller(series, autolag=None)  # pyright: ignore[reportArgumentType]
        return bool((result[1] if isinstance(result, tuple) else result.pvalue) < 0.05)

    tables = (np.diff(observed[measure], differences, 0) for observed in runs.observed)
    shares = [np.mean([rejects(each) for each in _series_of(table)]) for table in tables]
    return np.array(shares, np.float64)


def alternations(correlogram: Floats, lags: int) -> float:
    """The share of the steps from lag 0 to `lags` at which the sign changes, over all banks."""
    return float(np.diff(correlogram[:, : lags + 1] > 0).mean())


def last_significant_lag(correlogram: Floats, periods: int) -> float:
    """The median over banks of the lag before the first that lies within ±1.96/√periods."""
    outside = np.abs(correlogram[:, 1:]) > 1.96 / np.sqrt(periods)
    return float(np.median(outside.cumprod(axis=1).sum(axis=1)))


def first_autocorrelation(name: str) -> Statistic:
    return lambda runs: np.array([np.corrcoef(each[1:], each[:-1])[0, 1] for each in runs[name]])


# Crises


def spells(unemployment: Floats) -> NDArray[np.intp]:
    """Rows of the start and end of three or more periods in a row with unemployment above 5%."""
    edges = np.flatnonzero(np.diff(SLUMPS.among(unemployment), prepend=False, append=False))
    found = edges.reshape(-1, 2)
    return found[found[:, 1] - found[:, 0] >= SHORTEST_SPELL]


@shared
def around_peaks(runs: Runs, name: str, whole_slumps: bool) -> list[Floats]:
    """For each run, a row per spell: the series within `REACH` of its peak in bank failures."""
    found = []
    for values, unemployment, failures in zip(
        runs[name], runs["unemployment"], runs["bank_failures"], strict=True
    ):
        spans = (stats.whole_slumps if whole_slumps else spells)(unemployment)
        peaks = [start + failures[start:end].argmax() for start, end in spans]
        inside = [peak for peak in peaks if REACH <= peak < len(values) - REACH]
        rows = [values[peak - REACH : peak + REACH + 1] for peak in inside]
        found.append(np.reshape(rows, (-1, 2 * REACH + 1)))
    return found


def near_peak(
    name: str, span: tuple[int, int], summary: Any = np.mean
) -> Callable[[Runs, bool], Floats]:
    """Each run's mean over spells of a summary of these periods, counted from the peak."""
    columns = slice(REACH + span[0], REACH + span[1] + 1)
    return lambda runs, whole_slumps: np.array(
        [
            summary(rows[:, columns], axis=1).mean() if len(rows) else np.nan
            for rows in around_peaks(runs, name, whole_slumps)
        ]
    )


# Outcomes under a rule


def contagious_firms(runs: Runs) -> Floats:
    return runs["firm_failures_deposits"]


def contagious_banks(runs: Runs) -> Floats:
    return runs["bank_failures_firms"] + runs["bank_failures_interbank"]


def contagious(runs: Runs) -> Floats:
    """Defaults that the agent's own negative profit did not cause."""
    return contagious_firms(runs) + contagious_banks(runs)


def firm_default_rate(runs: Runs) -> Floats:
    return runs["firm_failures"] / runs.scenario.build().params.n_firms


def bank_default_rate(runs: Runs) -> Floats:
    """Failures over the banks that were in business."""
    closed = runs.whole("closed_banks")[:, BURN_IN - 1 : -1]
    return runs["bank_failures"] / np.maximum(runs.scenario.build().params.n_banks - closed, 1)


def unemployment(runs: Runs) -> Floats:
    return runs["unemployment"]


def spell_lengths(runs: Runs) -> list[Floats]:
    return [np.diff(spells(each)).ravel().astype(float) for each in runs["unemployment"]]


def spell_counts(runs: Runs) -> list[list[int]]:
    return [[len(each)] for each in spell_lengths(runs)]


def median_cap(runs: Runs) -> Floats:
    return np.array([observed["caps"][50] for observed in runs.observed])


def peak_gap(unemployment: Floats) -> float:
    """The mean gap between the autocorrelation's peaks: one per positive stretch, from lag 0.

    The last third of the lags rests on too few periods, and is left out.
    """
    found = stats.autocorrelation(unemployment)[: 2 * len(unemployment) // 3]
    edges = np.flatnonzero(np.diff(found > 0))[1:] + 1
    stretches = edges[: len(edges) // 2 * 2].reshape(-1, 2)
    if not len(stretches):
        return np.nan
    start, end = stretches[-1]
    return float(start + found[start:end].argmax()) / len(stretches)


def peak_gaps(runs: Runs) -> Floats:
    return np.array([peak_gap(each) for each in runs["unemployment"]])


def tail(values: Floats) -> float:
    """The mean of the 99th and 99.9th percentiles."""
    return float(np.percentile(values, [99, 99.9]).mean())


def notch_gap(first: Floats, second: Floats) -> float:
    """The gap between two medians, over the sum of their notches, 1.57·IQR/√count."""
    gap = np.median(first) - np.median(second)
    notches = sum(
        1.57 * np.ptp(np.percentile(each, [25, 75])) / np.sqrt(each.size)
        for each in (first, second)
    )
    return float(gap / max(notches, 1e-3))  # a gap between two boxes without height is wide


def quartile_gap(first: Floats, second: Floats) -> float:
    """The largest gap between like quartiles, with its sign, over the second's IQR."""
    ours, theirs = (np.percentile(each, [25, 50, 75]) for each in (first, second))
    gaps = ours - theirs
    return float(gaps[np.abs(gaps).argmax()] / np.ptp(theirs))


def over_pooled(compare: Callable[..., Any], samples: Samples, *rules: str) -> Measure:
    """A claim's measure: `compare` of each rule's observations, pooled over the shared seeds."""

    def measure(results: Results) -> Estimate:
        experiments = [results[under(rule)] for rule in rules]
        by_seed = [dict(zip(runs.seeds, samples(runs), strict=True)) for runs in experiments]
        seeds = [seed for seed in by_seed[0] if all(seed in each for each in by_seed)]

        def statistic(chosen: NDArray[np.int64]) -> float:
            pools = [np.concatenate([each[seed] for seed in chosen] or [[]]) for each in by_seed]
            return compare(*pools) if all(len(pool) for pool in pools) else np.nan

        return pooled(statistic, seeds)

    return measure
