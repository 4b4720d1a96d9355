"""Figs. 1-12: one run, the distributions of size and degree, and the sweeps."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....analysis import mean_interval, tail_curve
from ....support.figure_style import BLUE, GREEN, MUTED, VERMILION
from ..claims import Plate
from ..drawing import report_figure
from ..results import Floats, Results
from . import statistics as stats
from . import sweep_claims as names
from .experiments import CHOICE, PARAMETERS, RANDOM, SWEEPS, SWITCHING, Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PANELS = {
    "Sd of growth": {names.VOLATILITY: None},
    "Skewness of growth": {names.SKEWNESS: None},
    "Kurtosis of growth": {names.KURTOSIS: None},
    "Median bad debt": {names.BAD_DEBT: None},
    "Default correlation": {names.FIRM_CHAIN: "D–U", names.BANK_CHAIN: "U–B"},
    "Default probability": {names.DEFAULTS: "All", names.BANK_DEFAULTS: "Banks"},
}


def _two_runs(results: Results) -> "Figure":
    runs = results[CHOICE]
    figure = report_figure(5)
    by_peak = runs["output"].max(axis=1).argsort()
    shown = {"median": by_peak[len(by_peak) // 2], "highest": by_peak[-1]}
    for panels, (peak, run) in zip(
        figure.subplots(3, 2, sharex=True).T, shown.items(), strict=True
    ):
        titles = {"output": f"Output, {peak} peak", "bad_debt": "Bad debt", "growth": "Growth"}
        for axes, (name, title) in zip(panels, titles.items(), strict=True):
            axes.plot(runs["period"][run], runs[name][run], linewidth=0.7)
            axes.set_title(title)
        panels[1].set_yscale("symlog", linthresh=1)
        panels[-1].set_xlabel("Period")
    return figure


def _tail(axes: "Axes", sample: Floats, label: str, colour: str) -> None:
    curve = tail_curve(sample.ravel(), points=120)
    axes.loglog(*curve, "o", markersize=3, color=colour, label=label)
    axes.set_ylabel("Share at or above")
    axes.legend(loc="lower left")


def _sizes_and_degrees(results: Results) -> "Figure":
    runs = results[CHOICE]
    figure = report_figure(3.4)
    sizes, degrees = figure.subplots(1, 2)
    _tail(sizes, stats.surveyed(runs, "downstream sizes"), "Downstream firms", BLUE)
    _tail(sizes, stats.surveyed(runs, "upstream sizes"), "Upstream firms", VERMILION)
    _tail(degrees, stats.surveyed(runs, "upstream degrees"), "Upstream firms", VERMILION)
    _tail(degrees, stats.surveyed(runs, "bank degrees"), "Banks", GREEN)
    sizes.legend(loc="upper right")
    sizes.set(title="Firm size", xlabel="Net worth", xlim=(0.1, None))
    degrees.set(title="Degree", xlabel="Customers")
    return figure


def _degrees_by_matching(results: Results) -> "Figure":
    figure = report_figure(3.2)
    lenders = {"upstream degrees": "Upstream firms", "bank degrees": "Banks"}
    for axes, (name, title) in zip(figure.subplots(1, 2), lenders.items(), strict=True):
        for matching, colour in ((CHOICE, BLUE), (RANDOM, MUTED)):
            _tail(axes, stats.surveyed(results[matching], name), matching, colour)
        axes.set(title=title, xlabel="Customers")
    return figure


def _sweep(sweep: Sweep, results: Results) -> "Figure":
    values = [value for value in sweep.values if results.runs[sweep.at(value)]]
    figure = report_figure(4.4)
    panels = figure.subplots(2, 3, sharex=True)
    for axes, (title, lines) in zip(panels.flat, PANELS.items(), strict=True):
        for name, label in lines.items():
            means = [mean_interval(each) for each in names.along(sweep, name, results, *values)]
            middle, error = np.transpose([(each.value, each.se) for each in means])
            axes.errorbar(values, middle, error, marker="o", markersize=3.5, label=label)
            if name == names.BAD_DEBT and middle.max() > 100:
                axes.set_yscale("symlog", linthresh=1)
        axes.axvline(PARAMETERS[sweep.name].default, color=MUTED, linewidth=0.7, linestyle=":")
        axes.set_title(title)
        if len(lines) > 1:
            axes.legend()
    for axes in panels[-1]:
        axes.set(xlabel=sweep.symbol, xscale="log" if sweep is SWITCHING else "linear")
    return figure


TWO_RUNS = Plate(
    "Figs. 1, 4 and 5",
    "Two runs with partner choice: those with the median and the highest peak of output. Firm "
    "sizes are so heavy-tailed that one firm sometimes outgrows all the rest. Bad debt is on a log "
    "scale.",
    _two_runs,
)
FIGS_2_3 = Plate(
    "Figs. 2 and 3",
    "Firms' net worth and lenders' customers after the last period, pooled over the runs with "
    "partner choice.",
    _sizes_and_degrees,
)
FIG_6 = Plate("Fig. 6", "Lenders' customers under each matching, pooled.", _degrees_by_matching)
SWEEP_FIGURES = {
    sweep: Plate(
        f"Fig. {number}",
        f"Means and standard errors as {sweep.symbol} varies. The dotted line is its published "
        "value. A correlation is missing where a sector never fails.",
        partial(_sweep, sweep),
    )
    for number, sweep in enumerate(SWEEPS, start=7)
}
