"""The paper's statistics, each with one value or one row per run."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .... import analysis
from ..results import Floats, Runs, shared

Flags = NDArray[np.bool_]

HORIZON = 3  # years that an alarm looks ahead
ALARM = 0.5
SIGNIFICANT = 1.96 / 400**0.5  # the 5% level for one run's correlation over its 400 quarters
VAR_ORDER = ("output", "bank_leverage", "adjusted_degree")

K, LEVERAGE, CONDITIONED, LIVE = "k", "firm leverage", "conditioned k", "live conditioned k"

NAMES = {
    "output": "output",
    "k": "k",
    "firm_leverage": "firm leverage",
    "bank_leverage": "bank leverage",
    "adjusted_degree": "adjusted degree",
    "excess_demand": "excess credit demand",
    "bad_debt": "bad debt",
    "firm_failures": "firm failures",
    "firm_target_leverage": "firms' strategy",
    "bank_target_leverage": "banks' strategy",
}


@shared
def yearly(runs: Runs, name: str) -> Floats:
    return analysis.annual(runs[name])


def growth_sd(runs: Runs) -> Floats:
    return analysis.growth_sd(yearly(runs, "output"))


def century_ratio(runs: Runs) -> Floats:
    """Mean output in the last ten years over that in the first ten."""
    output = yearly(runs, "output")
    return output[:, -10:].mean(axis=1) / output[:, :10].mean(axis=1)


def opening_supply_and_demand(runs: Runs) -> tuple[Floats, Floats]:
    """In period 1 all firms have one equity and no debt, so Eq. 6 holds for their mean strategy."""
    demand = runs.whole("firm_target_leverage")[:, 0] * runs.whole("firm_equity")[:, 0]
    return demand - runs.whole("excess_demand")[:, 0], demand


def crashes(runs: Runs) -> Flags:
    return analysis.crash_years(yearly(runs, "output"))


def crisis_ahead(runs: Runs) -> Flags:
    return analysis.crisis_ahead(yearly(runs, "output"))


def crash_ahead(runs: Runs) -> Flags:
    """A crash in one of the next three years."""
    windows = np.lib.stride_tricks.sliding_window_view(crashes(runs)[:, 1:], HORIZON, axis=1)
    return np.asarray(windows.any(axis=-1))


def slump_ahead(runs: Runs) -> Flags:
    return analysis.slump_starts(yearly(runs, "output"))[:, :-HORIZON]


def crisis_probability(runs: Runs) -> Floats:
    return crisis_ahead(runs).mean(axis=1)


@shared
def signal(runs: Runs, name: str) -> Floats:
    """An indicator in the years that have a label."""
    k, leverage = yearly(runs, "k"), yearly(runs, "firm_leverage")
    signals = {
        K: k,
        LEVERAGE: leverage,
        CONDITIONED: analysis.conditioned_k(k, leverage),
        LIVE: analysis.live_conditioned_k(k, leverage),
    }
    return signals[name][:, :-HORIZON]


def alarms(runs: Runs, name: str, level: float) -> Flags:
    """The years when k is at `level` or above; for another signal, as many of its highest years."""
    sounding = signal(runs, K) >= level
    if name == K or not sounding.any():
        return sounding
    values = signal(runs, name)
    return values >= np.sort(values, axis=None)[-sounding.sum()]


@shared
def responses(runs: Runs) -> pd.DataFrame:
    """Footnote 14: a VAR(1) on annual log differences."""
    growth = {name: analysis.growth(yearly(runs, name)) for name in VAR_ORDER}
    return analysis.impulse_responses(growth, steps=6)


@shared
def k_around_crashes(runs: Runs) -> tuple[pd.DataFrame, Floats]:
    """Each run's summed relative changes of k, by year from the crash, and its count of crashes."""
    pairs = zip(yearly(runs, "k"), crashes(runs), strict=True)
    tables = [analysis.around_crashes(k, crashed) for k, crashed in pairs]
    sums = pd.DataFrame([table["change"] * table["crashes"] for table in tables]).fillna(0)
    return sums, np.array([table["crashes"].iloc[0] for table in tables], dtype=float)
