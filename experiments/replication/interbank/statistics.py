"""What is measured in each run. A statistic maps runs to one value per run."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....analysis import Estimate
from ....model.interbank.collapse_flags import SLUMPS
from ..measures import Context, Statistic, mean, pooled
from ..results import Floats, Results, Runs, shared
from ..table import rounded
from .experiments import BASELINE

CYCLE_SMOOTHING, LONGEST_CYCLE = 50, 500
SLUMP_SMOOTHING, SHORTEST_SLUMP = 20, 30
ONSET = 20  # a slump's first periods
LONGEST_LAG = 120  # under half a cycle, so that a lag is not taken for a lead


def smoothed(values: Floats, periods: int) -> Floats:
    """The centred moving mean, over fewer periods at the ends."""
    window = np.ones(periods)
    return np.convolve(values, window, "same") / np.convolve(np.ones(len(values)), window, "same")


def covariances(first: Floats, second: Floats) -> Floats:
    """Σ first(t)·second(t + lag) about their means, for lags from 1 − n to n − 1."""
    return np.correlate(second - second.mean(), first - first.mean(), "full")


def autocorrelation(unemployment: Floats) -> Floats:
    """Of smoothed unemployment, from lag 0."""
    smooth = smoothed(unemployment, CYCLE_SMOOTHING)
    found = covariances(smooth, smooth)[len(smooth) - 1 :]
    return found / (found[0] or 1.0)


def cycle_length(unemployment: Floats) -> float:
    """The lag of the highest autocorrelation within 500 lags of the first negative one."""
    found = autocorrelation(unemployment)
    if not (found < 0).any():
        return np.nan
    first = int(np.argmax(found < 0))
    return float(first + found[first : first + LONGEST_CYCLE].argmax())


def whole_slumps(unemployment: Floats) -> list[tuple[int, int]]:
    """The start and end of each long spell of high unemployment that is seen from end to end."""
    high = SLUMPS.among(smoothed(unemployment, SLUMP_SMOOTHING))
    spells = np.flatnonzero(np.diff(high, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(a, b) for a, b in spells if b - a >= SHORTEST_SLUMP and a > 0 and b < len(high)]


@shared
def slumps(runs: Runs) -> list[list[tuple[int, int]]]:
    return [whole_slumps(each) for each in runs["unemployment"]]


def cycle_lengths(runs: Runs) -> list[float]:
    return [cycle_length(each) for each in runs["unemployment"]]


def over_slumps(name: str, measure: Callable[[Floats], Any]) -> Statistic:
    """Each run's mean, over its whole slumps, of a measure of one series within the slump."""

    def statistic(runs: Runs) -> list[Any]:
        return [
            np.mean([measure(values[a:b]) for a, b in spells] or np.nan)
            for values, spells in zip(runs[name], slumps(runs), strict=True)
        ]

    return statistic


def mean_of(name: str) -> Statistic:
    return lambda runs: runs[name].mean(axis=1)


def ratio_of(part: str, whole: str) -> Statistic:
    return lambda runs: _divided(runs[part].sum(axis=1), runs[whole].sum(axis=1))


def unmet_demand(runs: Runs) -> Floats:
    return 1 - ratio_of("interbank_volume", "interbank_demand")(runs)


def in_phase(name: str, slump: bool) -> Statistic:
    """The mean over slump periods, or over the others. Periods with no interbank rate are out."""

    def statistic(runs: Runs) -> Floats:
        counted = SLUMPS.among(runs["unemployment"]) == slump
        if name == "interbank_rate":
            counted &= runs["interbank_volume"] > 0
        return _divided((runs[name] * counted).sum(axis=1), counted.sum(axis=1))

    return statistic


def slump_gap(name: str) -> Statistic:
    return lambda runs: in_phase(name, True)(runs) - in_phase(name, False)(runs)


def boom_markup(runs: Runs) -> Floats:
    return in_phase("markup", False)(runs) / in_phase("markup", True)(runs) - 1


def failures_together(runs: Runs) -> list[float]:
    pairs = zip(runs["firm_failures"], runs["bank_failures"], strict=True)
    return [np.corrcoef(firms, banks)[0, 1] for firms, banks in pairs]


def shortfall_lag(runs: Runs) -> list[int]:
    """The lag behind unemployment at which expected shortfall agrees with it best."""
    lags = []
    for leader, follower in zip(runs["unemployment"], runs["expected_shortfall"], strict=True):
        zero = len(leader) - 1
        near = covariances(leader, follower)[zero - LONGEST_LAG : zero + LONGEST_LAG + 1]
        lags.append(int(near.argmax()) - LONGEST_LAG)
    return lags


def credit_to_output(runs: Runs) -> Floats:
    return _divided(runs["credit"], runs["price"] * runs["output"])


@shared
def booms_and_busts(runs: Runs) -> list[Floats]:
    """For each run, rows of: a boom's peak of credit over output, and the next of unemployment."""
    return [
        np.reshape(
            [
                (credit[boom:start].max(), unemployment[start:end].max())
                for (_, boom), (start, end) in pairwise(spells)
            ],
            (-1, 2),
        )
        for credit, unemployment, spells in zip(
            credit_to_output(runs), runs["unemployment"], slumps(runs), strict=True
        )
    ]


def boom_predicts_bust(results: Results) -> Estimate:
    pairs = booms_and_busts(results[BASELINE])

    def correlation(chosen: NDArray[np.intp]) -> float:
        rows = np.concatenate([pairs[run] for run in chosen])
        return np.corrcoef(rows.T)[0, 1] if len(rows) > 2 else np.nan

    return pooled(correlation, np.arange(len(pairs)))


def stays_bounded(runs: Runs) -> list[bool]:
    """Runs that stopped count too, as unbounded."""
    return [not (each.flag or each.stop_reason) for each in runs.outcomes]


def told(sentence: str, *statistics: Statistic, experiment: str = BASELINE) -> Context:
    """A claim's context: the sentence, with each statistic's mean in place of a {}."""
    return lambda results: sentence.format(
        *(rounded(mean(each, experiment)(results).value) for each in statistics)
    )


def _divided(top: Any, bottom: Any) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)
