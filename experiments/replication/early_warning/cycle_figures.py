"""Figs. 2-8 and 10: impulse responses, cross-correlations and caution."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ....analysis import mean_interval
from ....support.figure_style import BLUE, CRISIS, MUTED, VERMILION
from ..claims import Plate
from ..correlations import correlations
from ..drawing import Drawing, draw_intervals, label_correlograms, report_figure
from ..results import Results
from . import statistics as stats
from .cycle_claims import RISKS
from .experiments import (
    AVERSIONS,
    BASELINE,
    CAUTIOUS,
    MEMORIES,
    MEMORY_AVERSION,
    at_aversion,
    at_memory,
)
from .statistics import ALARM, NAMES, SIGNIFICANT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PALE_BLUE = "#B5D5E8"
Pairs = Sequence[tuple[str, str]]

OUTPUT_PAIRS = (
    ("output", "bank_leverage"),
    ("excess_demand", "output"),
    ("output", "firm_leverage"),
    ("output", "adjusted_degree"),
)
RISK_PAIRS = (
    ("firm_leverage", "bad_debt"),
    ("firm_leverage", "firm_failures"),
    ("output", "firm_target_leverage"),
    ("output", "bank_target_leverage"),
)
K_PAIRS = [("k", y) for y in ("output", "bank_leverage", "firm_leverage", "adjusted_degree")]


def _first_run(results: Results) -> "Figure":
    runs = results[BASELINE]
    figure = report_figure(4.4)
    crises = stats.crisis_ahead(runs)[0]
    panels = figure.subplots(3, sharex=True)
    for axes, name in zip(panels, ("output", "k", "firm_leverage"), strict=True):
        values = stats.yearly(runs, name)[0]
        for year in np.flatnonzero(crises) + 1:
            axes.axvspan(year - 0.5, year + 0.5, color=CRISIS, linewidth=0)
        axes.plot(np.arange(1, len(values) + 1), values)
        axes.set_title("Concentration k" if name == "k" else NAMES[name].capitalize())
        axes.margins(x=0)
    panels[1].axhline(ALARM, color=MUTED, linestyle=":")
    panels[-1].set_xlabel(f"Years after the burn-in, seed {runs.seeds[0]}")
    return figure


def _responses(results: Results) -> "Figure":
    responses = stats.responses(results[BASELINE])
    figure = report_figure(5.6)
    panels = figure.subplots(3, 3, sharex=True, sharey="col")
    for row, shock in zip(panels, stats.VAR_ORDER, strict=True):
        for axes, name in zip(row, stats.VAR_ORDER, strict=True):
            paths = responses[shock][name]
            years = np.arange(paths.shape[1])
            axes.fill_between(years, *np.nanquantile(paths, [0.05, 0.95], axis=0), color=PALE_BLUE)
            axes.axhline(0, color=MUTED, linewidth=0.7)
            axes.plot(years, paths.mean(), marker="o", markersize=3)
            title = f"{NAMES[shock]} → {NAMES[name]}".replace("adjusted ", "")
            axes.set_title(title.capitalize(), fontsize=9.5)
    panels[-1, 1].set_xlabel("Years after the shock")
    panels[1, 0].set_ylabel("Response of annual growth")
    return figure


def _correlograms(pairs: Pairs, experiment: str = BASELINE) -> Drawing:
    def draw(results: Results) -> "Figure":
        rows = len(pairs) // 4
        figure = report_figure(0.5 + 2 * rows)
        panels = figure.subplots(rows, 4, sharex=True, sharey=True, squeeze=False)
        for axes, (x, y) in zip(panels.flat, pairs, strict=True):
            means = correlations(results[experiment], x, y).mean()
            colours = np.where(np.abs(means) >= SIGNIFICANT, BLUE, PALE_BLUE)
            axes.bar(means.index, means, color=colours)
            axes.axhline(0, color=MUTED, linewidth=0.7)
            if experiment != BASELINE:
                axes.plot(correlations(results[BASELINE], x, y).mean(), color=VERMILION)
        label_correlograms(figure, [(NAMES[x], NAMES[y]) for x, y in pairs])
        return figure

    return draw


def _risks(
    results: Results, values: Sequence[float], name: Callable[..., str], label: str
) -> "Figure":
    figure = report_figure(2.8)
    for axes, (title, statistic) in zip(figure.subplots(1, 2), RISKS.items(), strict=True):
        means = [mean_interval(each) for each in results.matched(statistic, *map(name, values))]
        draw_intervals(axes, [f"{value:g}" for value in values], means, marker="o")
        axes.set(title=title.capitalize(), xlabel=label)
    return figure


def _caution(results: Results) -> "Figure":
    figure = _risks(results, AVERSIONS, at_aversion, "Risk aversion ψ")
    for axes in figure.axes:
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    return figure


def _memory(results: Results) -> "Figure":
    figure = _risks(results, MEMORIES, at_memory, "Memory W, in quarters")
    for axes, statistic in zip(figure.axes, RISKS.values(), strict=True):
        without = results.matched(statistic, BASELINE, at_memory(MEMORIES[0]))[0].mean()
        axes.axhline(without, color=VERMILION, linestyle="--", label="W = 1, the same as ψ = 0")
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    figure.axes[0].legend(loc="lower left")
    return figure


PALE = "Means over runs; a pale bar would not be significant at 5% in one run."

FIRST_RUN = Plate(
    "The first run",
    "Annual values. A year is shaded when a crisis follows within three years; the dotted line is "
    "the alarm at k = 0.5.",
    _first_run,
)
FIG_2 = Plate(
    "Fig. 2: impulse responses",
    "Shock → response, for one-sd shocks in each run's VAR. The line is the mean, and the band "
    "holds 90% of runs.",
    _responses,
)
FIG_3 = Plate("Fig. 3: output, leverage and connectivity", PALE, _correlograms(OUTPUT_PAIRS))
FIG_4 = Plate("Fig. 4: failures and strategies", PALE, _correlograms(RISK_PAIRS))
FIG_5 = Plate("Fig. 5: risk aversion", "Means over the same seeds, with 95% intervals.", _caution)
FIG_6 = Plate(
    "Fig. 6: memory",
    f"Means at ψ = {MEMORY_AVERSION} over the same seeds, with 95% intervals.",
    _memory,
)
FIGS_7_8 = Plate(
    "Figs. 7 and 8: cross-correlations under risk aversion",
    f"Bars are at ψ = {CAUTIOUS}, and the orange line at ψ = 0. {PALE}",
    _correlograms((*OUTPUT_PAIRS, *RISK_PAIRS), at_aversion(CAUTIOUS)),
)
FIG_10 = Plate("Fig. 10: k and the cycle", PALE, _correlograms(K_PAIRS))
