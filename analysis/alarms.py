"""How well an indicator warns of crises: alarm tables, ROC curves and the area under them.

`indicator` and `crisis` have the same shape: one series, or one row per run. Runs are pooled.
A ratio with nothing to count, such as the hit ratio where no crisis comes, is NaN.
"""

import math
from dataclasses import asdict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..support.errors import warn_user
from ._inputs import Flags, Floats, flags, numbers, same_shape, share, whole
from ._ratios import ratio_or_nan
from .estimates import Difference, Estimate

MOST_LEFT_OUT = 0.1  # of a bootstrap's draws; more go if only a run or two have a crisis


def alarm_table(indicator: ArrayLike, crisis: ArrayLike, levels: ArrayLike) -> pd.DataFrame:
    """One row per level, for an alarm that sounds when the indicator is at or above it.

    The counts are `hits`, `misses`, `false_alarms` and `quiet` (no alarm, no crisis). The ratios
    are `crisis_probability` = P(crisis | alarm), `hit_ratio` = P(alarm | crisis) and
    `false_alarm_ratio` = P(alarm | no crisis).
    """
    scores, labels = _labelled(indicator, crisis)
    return _table(scores, labels, np.atleast_1d(numbers(levels, "levels", (0, 1))))


def roc_curve(indicator: ArrayLike, crisis: ArrayLike) -> pd.DataFrame:
    """The alarm table at every distinct level, from never sounding (level ∞) to always.

    The curve is `hit_ratio` against `false_alarm_ratio`.
    """
    scores, labels = _labelled(indicator, crisis)
    return _table(scores, labels, np.append(np.inf, np.unique(scores)[::-1]))


def auroc(indicator: ArrayLike, crisis: ArrayLike) -> float:
    """The chance that a crisis year outranks a calm one, with ties counting one half."""
    scores, labels = _labelled(indicator, crisis)
    scores, labels = np.atleast_2d(scores), np.atleast_2d(labels)
    return _Ranking(scores, labels).auroc(np.ones(len(scores)))


def auroc_interval(
    indicator: ArrayLike,
    crisis: ArrayLike,
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 0,
) -> Estimate:
    """The pooled AUROC, with a percentile bootstrap that draws whole runs.

    Years of one run are far from independent, so drawing single years would overstate precision.
    Draws that hold no crisis, or no calm year, are left out, with a warning if they are many.
    """
    share(confidence, "confidence")
    scores, labels = _labelled(indicator, crisis, ndim=(2,))
    value, draws = _bootstrap(scores, labels, resamples, seed)
    _warn_of_left_out(len(draws), resamples)
    return _percentile_estimate(value, draws, confidence, len(labels))


def auroc_difference(
    first: ArrayLike,
    second: ArrayLike,
    crisis: ArrayLike,
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 0,
) -> Difference:
    """The AUROC of `first` minus that of `second`, both scored on the same draws of whole runs.

    The p-value is twice the share of draws on the rarer side of zero, counting one extra draw
    there so that it is never 0.
    """
    share(confidence, "confidence")
    a, labels = _labelled(first, crisis, "first", (2,))
    b, _ = _labelled(second, crisis, "second", (2,))
    value_a, draws_a = _bootstrap(a, labels, resamples, seed)
    value_b, draws_b = _bootstrap(b, labels, resamples, seed)
    draws = draws_a - draws_b
    _warn_of_left_out(len(draws), resamples)
    estimate = _percentile_estimate(value_a - value_b, draws, confidence, len(labels))
    rarer = int(min((draws <= 0).sum(), (draws >= 0).sum()))
    p_value = math.nan if math.isnan(estimate.se) else min(1.0, 2 * (rarer + 1) / (len(draws) + 1))
    return Difference(**asdict(estimate), p_value=p_value)


class _Ranking:
    """Crisis years placed among the calm ones once, so that reweighting runs needs no new sort."""

    def __init__(self, scores: Floats, labels: Flags) -> None:
        calm = scores[~labels]
        order = np.argsort(calm)
        self.calm_runs = np.nonzero(~labels)[0][order]
        self.crisis_runs = np.nonzero(labels)[0]
        self.below = np.searchsorted(calm[order], scores[labels], side="left")
        self.below_or_tied = np.searchsorted(calm[order], scores[labels], side="right")

    def auroc(self, copies: np.ndarray) -> float:
        """The Mann-Whitney statistic when run i counts `copies[i]` times."""
        calm = np.append(0, copies[self.calm_runs].cumsum())
        crises = copies[self.crisis_runs]
        pairs = crises.sum() * calm[-1]
        if not pairs:
            return math.nan
        return float(crises @ (calm[self.below] + calm[self.below_or_tied]) / (2 * pairs))


def _bootstrap(scores: Floats, labels: Flags, resamples: int, seed: int) -> tuple[float, Floats]:
    whole(resamples, "resamples", 2)
    whole(seed, "seed", 0)
    ranking, runs = _Ranking(scores, labels), len(scores)
    rng = np.random.default_rng(seed)
    copies = (np.bincount(rng.integers(runs, size=runs), minlength=runs) for _ in range(resamples))
    draws = np.array([ranking.auroc(drawn) for drawn in copies])
    return ranking.auroc(np.ones(runs)), draws[~np.isnan(draws)]


def _warn_of_left_out(kept: int, resamples: int) -> None:
    """With fewer than two draws the interval is NaN, which speaks for itself."""
    if 2 <= kept < (1 - MOST_LEFT_OUT) * resamples:
        warn_user(
            f"{resamples - kept:,} of {resamples:,} bootstrap draws are left out, because they "
            "hold no crisis or no calm year. The AUROC's interval rests on very few runs and is "
            "probably too narrow; use more runs."
        )


def _percentile_estimate(value: float, draws: Floats, confidence: float, runs: int) -> Estimate:
    if runs < 2 or len(draws) < 2:
        return Estimate(value, math.nan, math.nan, math.nan, runs)
    low, high = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2]).tolist()
    return Estimate(value, float(draws.std(ddof=1)), low, high, runs)


def _labelled(
    indicator: ArrayLike, crisis: ArrayLike, name: str = "indicator", ndim: tuple[int, ...] = (1, 2)
) -> tuple[Floats, Flags]:
    scores, labels = numbers(indicator, name, ndim), flags(crisis, "crisis", ndim)
    same_shape(**{name: scores, "crisis": labels})
    return scores, labels


def _table(scores: Floats, labels: Flags, levels: Floats) -> pd.DataFrame:
    crises, calm = np.sort(scores[labels]), np.sort(scores[~labels])
    misses, quiet = np.searchsorted(crises, levels), np.searchsorted(calm, levels)
    hits, false_alarms = len(crises) - misses, len(calm) - quiet
    return pd.DataFrame(
        {
            "level": levels,
            "hits": hits,
            "misses": misses,
            "false_alarms": false_alarms,
            "quiet": quiet,
            "crisis_probability": ratio_or_nan(hits, hits + false_alarms),
            "hit_ratio": ratio_or_nan(hits, len(crises)),
            "false_alarm_ratio": ratio_or_nan(false_alarms, len(calm)),
        }
    )
