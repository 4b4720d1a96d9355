"""Figs. 11-15: k as an alarm, always beside firm leverage."""

from typing import TYPE_CHECKING

import numpy as np

from .... import analysis
from ....support.figure_style import BLUE, GREEN, INK, MUTED, PURPLE, VERMILION
from ..claims import Plate
from ..drawing import report_figure
from ..results import NoRuns, Results, Runs
from . import statistics as stats
from . import warning_measures as measures
from .experiments import BASELINE
from .statistics import CONDITIONED, LEVERAGE, LIVE, K

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = {K: BLUE, LEVERAGE: VERMILION, CONDITIONED: GREEN, LIVE: PURPLE}
LABELS = {
    "Any crisis": stats.crisis_ahead,
    "A crash": stats.crash_ahead,
    "A slump": stats.slump_ahead,
}


def _probabilities(results: Results) -> "Figure":
    runs, levels = results[BASELINE], np.arange(0.2, 0.81, 0.05)
    figure = report_figure(3.4)
    panels = figure.subplots(1, 3, sharey=True)
    curves = (("p(C|alarm)", measures.crisis_given, "-"), ("p(alarm|C)", measures.hit_ratio, "--"))
    for axes, (title, label) in zip(panels, LABELS.items(), strict=True):
        crisis = label(runs)
        for name in (K, LEVERAGE):
            alarms = [stats.alarms(runs, name, level) for level in levels]
            for symbol, ratio, dashes in curves:
                values = [ratio(alarm, crisis) for alarm in alarms]
                axes.plot(levels, values, dashes, color=COLOURS[name], label=f"{symbol}, {name}")
        axes.axhline(crisis.mean(), color=MUTED, linestyle=":", label="Base rate")
        axes.set(title=title, xlabel="Alarm level of k", ylim=(0, 1))
    panels[0].set_ylabel("Probability")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def _roc(axes: "Axes", runs: Runs, title: str, names: tuple[str, ...]) -> None:
    crisis = LABELS[title](runs)
    axes.plot([0, 1], [0, 1], color=MUTED, linestyle=":", linewidth=0.9)
    for name in names:
        signal = stats.signal(runs, name)
        curve = analysis.roc_curve(signal, crisis)
        label = f"{analysis.auroc(signal, crisis):.2f}  {name}"
        axes.plot(curve["false_alarm_ratio"], curve["hit_ratio"], color=COLOURS[name], label=label)
    if names[0] == K:
        marks = analysis.alarm_table(stats.signal(runs, K), crisis, [0.3, 0.4, 0.5, 0.6])
        for level, x, y in marks[["level", "false_alarm_ratio", "hit_ratio"]].to_numpy():
            axes.plot(x, y, "o", color=BLUE, markersize=4)
            axes.annotate(f"{level:g}", (x, y), (5, -8), textcoords="offset points", color=BLUE)
    axes.set(title=title, xlabel="False alarm ratio", xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.grid(axis="x")
    box = {"frameon": True, "framealpha": 1, "edgecolor": "none", "borderpad": 0.1}
    axes.legend(title="AUROC", loc="lower right", fontsize=8, handlelength=1, **box)


def _rocs(results: Results, *names: str) -> "Figure":
    figure = report_figure(3.6)
    for axes, title in zip(figure.subplots(1, 3, sharey=True), LABELS, strict=True):
        _roc(axes, results[BASELINE], title, names)
    figure.axes[0].set_ylabel("Hit ratio")
    return figure


def _after_crashes(results: Results) -> "Figure":
    runs = results[BASELINE]
    degrees = np.concatenate(runs.observed)
    if not len(degrees):
        raise NoRuns("No run has a crash.")
    figure = report_figure(3.1)
    left, right = figure.subplots(1, 2)
    for ranked, when in zip(np.median(degrees, axis=0), ("before", "after"), strict=True):
        ranks = np.flatnonzero(ranked > 0)
        left.loglog(ranks + 1, ranked[ranks], "o", markersize=3.5, label=f"The year {when}")
    left.set(title="Banks' adjusted degree", xlabel="Rank", ylabel="Median over crashes")
    left.set_xticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
    left.legend()
    years = list(stats.k_around_crashes(runs)[0].columns)
    changes = [measures.k_change(int(year))(results) for year in years]
    value, low, high = 100 * np.array([(each.value, each.low, each.high) for each in changes]).T
    right.bar(years, value, width=0.6)
    right.vlines(years, low, high, color=INK)
    right.axhline(0, color=MUTED, linewidth=0.7)
    right.set(title="Change of k", xlabel="Years after the crash", ylabel="% on the year before")
    return figure


def _false_alarms(results: Results) -> "Figure":
    runs = results[BASELINE]
    leverage, crisis = stats.signal(runs, LEVERAGE), stats.crisis_ahead(runs)
    edges = np.linspace(0, np.quantile(leverage, 0.999), 29)
    figure = report_figure(2.6)
    panels = figure.subplots(1, 4, sharex=True, sharey=True)
    for axes, level in zip(panels, (0.3, 0.4, 0.5, 0.6), strict=True):
        alarm = stats.alarms(runs, K, level)
        for name, years, colour in (("False alarms", ~crisis, BLUE), ("Hits", crisis, VERMILION)):
            if (values := leverage[alarm & years]).size:
                density = np.histogram(values, edges)[0] / values.size / edges[1]
                axes.stairs(density, edges, color=colour, fill=True, alpha=0.45, label=name)
                axes.axvline(values.mean(), color=colour, linestyle="--", linewidth=1)
        axes.set(title=f"k ≥ {level}", xlabel="Firm leverage")
    panels[0].set_ylabel("Density")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


FIG_11 = Plate(
    "Fig. 11: the chance of a crisis after an alarm, and of an alarm before a crisis",
    "At each level, the firm-leverage alarm is set to sound in as many years as that of k.",
    _probabilities,
)
FIG_12 = Plate(
    "Fig. 12: hits against false alarms",
    "Dots mark alarm levels of k. The diagonal is chance.",
    lambda results: _rocs(results, K, LEVERAGE),
)
FIG_13 = Plate(
    "Fig. 13: concentration around a crash",
    "On the right, means over crashes with 95% intervals.",
    _after_crashes,
)
FIG_14 = Plate(
    "Fig. 14: firm leverage at hits and at false alarms", "Dashed lines are means.", _false_alarms
)
FIG_15 = Plate(
    "Fig. 15: k conditioned on firm leverage",
    "A conditioned curve ends in a straight line, because all low-leverage years tie at 0.",
    lambda results: _rocs(results, CONDITIONED, LIVE, K, LEVERAGE),
)
