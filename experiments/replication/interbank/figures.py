"""The thesis's figures, redrawn from our runs."""

import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ....analysis import mean_interval
from ....model import InterbankModel
from ....support.figure_style import BLUE, CRISIS, MUTED, VERMILION
from ..claims import Plate
from ..drawing import report_figure
from ..measures import Statistic
from ..results import Results
from . import statistics as stats
from .experiments import (
    BASELINE,
    FIRE_SALE_PRICES,
    FLAT_CAP,
    LEVELS,
    PRINTED_WAGES,
    at_level,
    at_price,
)
from .statistics import mean_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN = 1000  # periods of one run
SERIES = InterbankModel.recorded


def _one_run(panels: Mapping[str, Sequence[str]], results: Results) -> "Figure":
    runs, figure = results[BASELINE], report_figure(5.4)
    first = InterbankModel.burn_in + 1
    grid = figure.subplots(3, 2, sharex=True)
    for axes, (title, names) in zip(grid.flat, panels.items(), strict=True):
        for start, end in stats.slumps(runs)[0]:
            axes.axvspan(first + start, first + end, color=CRISIS, linewidth=0)
        for name in names:
            values = stats.smoothed(runs[name][0], 10)[:SHOWN]
            axes.plot(first + np.arange(len(values)), values, label=SERIES[name].label)
        axes.set(title=title, xlim=(first, first + SHOWN))
        if len(names) > 1:
            axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    for axes in grid[-1]:
        axes.set_xlabel("Period")
    return figure


def _cycle(results: Results) -> "Figure":
    figure = report_figure(3)
    correlations, booms, wages = figure.subplots(1, 3)
    runs = results[BASELINE]
    for unemployment in runs["unemployment"]:
        correlations.plot(stats.autocorrelation(unemployment)[:700], color=BLUE, alpha=0.4)
    correlations.axvline(290, color=MUTED, linestyle=":")
    correlations.set(title="Unemployment's autocorrelation", xlabel="Lag")
    booms.scatter(*np.concatenate(stats.booms_and_busts(runs)).T, s=12)
    booms.set(
        title="Booms and busts", xlabel="Peak credit / output", ylabel="Next peak of unemployment"
    )
    for name, colour, label in ((PRINTED_WAGES, VERMILION, "Printed"), (BASELINE, BLUE, "Default")):
        wages.plot(results.runs[name].outcomes[0].series["wage"], color=colour, label=label)
    wages.set(title="The wage under Eq. 4", xlabel="Period", yscale="log")
    wages.legend()
    return figure


def _compared(
    panels: Mapping[str, Statistic], experiments: Mapping[str, str], joined: bool, results: Results
) -> "Figure":
    rows = len(panels) // 4
    figure = report_figure(0.4 + 1.8 * rows)
    made = {at: results[name] for at, name in enumerate(experiments.values()) if results.runs[name]}
    grid: Any = figure.subplots(rows, 4, sharex=True)
    for axes, (title, statistic) in zip(grid.flat, panels.items(), strict=True):
        found = [mean_interval(statistic(runs)) for runs in made.values()]
        values, errors = [each.value for each in found], [each.se for each in found]
        axes.errorbar(list(made), values, errors, fmt="o-" if joined else "o", markersize=3.5)
        axes.set_title(textwrap.fill(title, 20), fontsize=10)
        axes.set_xticks(range(len(experiments)), list(experiments), fontsize=8)
    return figure


def _panels(*names: str) -> dict[str, Statistic]:
    return {SERIES[name].label: mean_of(name) for name in names}


REAL_SIDE = Plate(
    "Figs. 2-3: the business cycle",
    "The first run, as means over 10 periods. Whole slumps are shaded.",
    partial(
        _one_run,
        {
            "Output": ["output"],
            "Unemployment": ["unemployment"],
            "Wage and prices": ["wage", "price"],
            "Bad debt": ["bad_debt"],
            "Firm failures": ["firm_failures"],
            "Bank failures": ["bank_failures"],
        },
    ),
)
CYCLE = Plate(
    "Fig. 5, and chapter 2's Fig. 12",
    "Left: each run, with the published length dotted. Middle: each whole slump against the boom "
    "before it. Right: one seed with and without the inflation term.",
    _cycle,
)
FINANCIAL_SIDE = Plate(
    "Figs. 4, 6 and 7: the financial side",
    "The same run, as means over 10 periods.",
    partial(
        _one_run,
        {
            "Expected shortfall": ["expected_shortfall"],
            "Leverage limit": ["leverage_limit"],
            "Rates": ["loan_rate", "interbank_rate"],
            "Hoarding": ["hoarding"],
            "Credit": ["credit_demand", "credit_supply"],
            "Market": ["interbank_demand", "interbank_volume"],
        },
    ),
)
BY_CONNECTIVITY = Plate(
    "Figs. 11-20: connectivity",
    "Means per period, with one standard error, from d1 to d9.",
    partial(
        _compared,
        {
            **_panels("hoarding", "buffer_share", "expected_shortfall"),
            "Unmet interbank demand": stats.unmet_demand,
            **_panels("active_firms", "firm_profit", "firm_failures", "lenders_per_firm"),
            **_panels("bad_debt", "bank_failures", "bank_failures_income"),
            **_panels("bank_failures_interbank", "advances", "loan_rate", "output", "unemployment"),
        },
        {str(level): at_level(level) for level in LEVELS},
        True,
    ),
)
BY_LIQUIDATION = Plate(
    "Liquidation",
    "Means per period, with one standard error: without liquidation, at each fire-sale price γ, "
    "and at γ = 0.8 with a flat leverage cap of 25. The thesis has no such figure.",
    partial(
        _compared,
        {
            **_panels("bank_failures", "bank_failures_interbank", "deposit_losses", "hoarding"),
            **_panels("fire_sale_losses", "firm_failures", "active_firms"),
            "Cycle length": stats.cycle_lengths,
        },
        {"off": BASELINE, **{f"{p:g}": at_price(p) for p in FIRE_SALE_PRICES}, "flat": FLAT_CAP},
        False,
    ),
)
