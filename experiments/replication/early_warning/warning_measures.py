"""How each claim on k is measured: pooled over runs, and shown for firm leverage too."""

from collections.abc import Callable

import numpy as np

from .... import analysis
from ....analysis import Estimate
from ..measures import Context, Measure, pooled
from ..results import Floats, Results, Runs
from . import statistics as stats
from .experiments import BASELINE
from .statistics import ALARM, LEVERAGE, Flags, K

Label = Callable[[Runs], Flags]


def peak_context(results: Results) -> str:
    k = stats.yearly(results[BASELINE], "k")
    reached = (k.max(axis=1) >= ALARM).mean()
    return f"Mean k is {k.mean():.2f}, and {reached:.0%} of runs reach {ALARM}."


def crisis_given(alarm: Flags, crisis: Flags) -> float:
    """p(C|k), which is NaN if the alarm never sounds."""
    return _mean_where(crisis, alarm)


def hit_ratio(alarm: Flags, crisis: Flags) -> float:
    """p(k|C)."""
    return _mean_where(alarm, crisis)


def _mean_where(values: Floats | Flags, chosen: Flags) -> float:
    return float(values[chosen].mean()) if chosen.any() else np.nan


def _gap(values: Floats | Flags, first: Flags, other: Floats | Flags, second: Flags) -> Estimate:
    """The pooled mean of `values` where `first`, less that of `other` where `second`."""
    totals = (each.sum(axis=1) for each in (values * first, first, other * second, second))
    return pooled(lambda a, m, b, n: a.sum() / m.sum() - b.sum() / n.sum(), *totals)


def probability_rise(low: float, high: float) -> Measure:
    def measure(results: Results) -> Estimate:
        runs = results[BASELINE]
        crisis = stats.crisis_ahead(runs)
        return _gap(crisis, stats.alarms(runs, K, high), crisis, stats.alarms(runs, K, low))

    return measure


def probability_context(low: float, high: float) -> Context:
    def context(results: Results) -> str:
        runs = results[BASELINE]
        crisis = stats.crisis_ahead(runs)
        k, rival = (
            " to ".join(
                f"{crisis_given(stats.alarms(runs, name, level), crisis):.2f}"
                for level in (low, high)
            )
            for name in (K, LEVERAGE)
        )
        return (
            f"It goes from {k}; for a firm-leverage alarm that sounds as often, from {rival}. "
            f"The base rate is {crisis.mean():.3f}."
        )

    return context


def hits_over_false_alarms(results: Results) -> Estimate:
    runs = results[BASELINE]
    alarm, crisis = stats.alarms(runs, K, ALARM), stats.crisis_ahead(runs)
    return _gap(alarm, crisis, alarm, ~crisis)


def hits_context(results: Results) -> str:
    runs = results[BASELINE]
    crisis = stats.crisis_ahead(runs)
    k, rival = (
        f"{hit_ratio(alarm, crisis):.2f} and {hit_ratio(alarm, ~crisis):.2f}"
        for alarm in (stats.alarms(runs, name, ALARM) for name in (K, LEVERAGE))
    )
    return f"They are {k}; for a firm-leverage alarm that sounds as often, {rival}."


def leverage_at_hits(results: Results) -> Estimate:
    runs = results[BASELINE]
    alarm, crisis = stats.alarms(runs, K, ALARM), stats.crisis_ahead(runs)
    leverage = stats.signal(runs, LEVERAGE)
    return _gap(leverage, alarm & crisis, leverage, alarm & ~crisis)


def leverage_context(results: Results) -> str:
    runs = results[BASELINE]
    alarm, crisis = stats.alarms(runs, K, ALARM), stats.crisis_ahead(runs)
    hits, false = (_mean_where(stats.signal(runs, LEVERAGE), alarm & c) for c in (crisis, ~crisis))
    return f"They are {hits:.2f} and {false:.2f}."


def auroc(name: str) -> Measure:
    def measure(results: Results) -> Estimate:
        runs = results[BASELINE]
        return analysis.auroc_interval(stats.signal(runs, name), stats.crisis_ahead(runs))

    return measure


def auroc_gain(name: str, rival: str, label: Label = stats.crisis_ahead) -> Measure:
    def measure(results: Results) -> Estimate:
        runs = results[BASELINE]
        signals = stats.signal(runs, name), stats.signal(runs, rival)
        return analysis.auroc_difference(*signals, label(runs))

    return measure


def aurocs(*names: str, label: Label = stats.crisis_ahead) -> Context:
    def context(results: Results) -> str:
        runs = results[BASELINE]
        scores = {name: analysis.auroc(stats.signal(runs, name), label(runs)) for name in names}
        return f"AUROC: {', '.join(f'{name} {score:.3f}' for name, score in scores.items())}."

    return context


def k_change(year: int) -> Measure:
    def measure(results: Results) -> Estimate:
        sums, counts = stats.k_around_crashes(results[BASELINE])
        return pooled(lambda total, count: total.sum() / count.sum(), sums[year], counts)

    return measure


def crash_context(results: Results) -> str:
    _, counts = stats.k_around_crashes(results[BASELINE])
    return (
        f"There are {counts.sum():.0f} crashes; in the crash year itself the change is "
        f"{k_change(0)(results).value:.3f}."
    )
