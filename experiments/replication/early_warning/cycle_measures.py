"""How each claim on the cycle is measured, and the numbers shown beside it."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from .... import analysis
from ....analysis import Estimate, mean_interval
from .. import measures
from ..correlations import correlation
from ..measures import Context, Measure, Statistic
from ..results import Results
from . import statistics as stats
from .experiments import BASELINE, CAUTIOUS, at_aversion

mean = partial(measures.mean, experiment=BASELINE)


def means_along(
    statistic: Statistic, symbol: str, values: Sequence[float], name: Callable[..., str]
) -> Context:
    def context(results: Results) -> str:
        samples = results.matched(statistic, *map(name, values))
        means = ", ".join(f"{np.nanmean(sample):.3f}" for sample in samples)
        return f"At {symbol} = {', '.join(f'{value:g}' for value in values)} it is {means}."

    return context


def output_lead(name: str) -> Statistic:
    before, after = (correlation("output", name, lag) for lag in (-2, 2))
    return lambda runs: before(runs) - after(runs)


def response(shock: str, name: str, year: int) -> Measure:
    return mean(lambda runs: np.asarray(stats.responses(runs)[shock, name, year]))


def demand_lead_when_cautious(results: Results) -> Estimate:
    return mean_interval(correlation("excess_demand", "output", -3)(results[at_aversion(CAUTIOUS)]))


def opening_ratio(results: Results) -> Estimate:
    supply, demand = stats.opening_supply_and_demand(results[BASELINE])
    return mean_interval(supply / demand)


def opening_context(results: Results) -> str:
    supply, demand = stats.opening_supply_and_demand(results[BASELINE])
    return f"Supply is {supply.mean():,.0f} and demand {demand.mean():,.0f}."


def median_output(results: Results) -> str:
    periods = np.array([1, 100, 300, 500])
    medians = np.median(results[BASELINE].whole("output")[:, periods - 1], axis=0)
    shown = ", ".join(f"{each:.0f}" for each in medians)
    return f"Median output in quarters {', '.join(map(str, periods))} is {shown}."


def quarterly_autocorrelation(results: Results) -> str:
    value = analysis.growth_autocorrelation(results[BASELINE]["output"]).mean()
    return f"For quarterly growth it is {value:.2f}."
