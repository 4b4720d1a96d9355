"""Figs. 2-10: impulse responses, cross-correlations, caution, and the network in a crash."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from ....analysis import mean_interval
from ....model.style import BLUE, CRISIS, INK, MUTED, VERMILION, new_figure
from ..claims import Plate
from ..results import NoRuns, Results, Runs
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
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 9.6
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
    figure = new_figure(WIDTH, 4.4)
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
    figure = new_figure(WIDTH, 5.6)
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


def _correlograms(pairs: Pairs, experiment: str = BASELINE) -> Callable[[Results], "Figure"]:
    def draw(results: Results) -> "Figure":
        rows = len(pairs) // 4
        figure = new_figure(WIDTH, 0.5 + 2 * rows)
        panels = figure.subplots(rows, 4, sharex=True, sharey=True, squeeze=False)
        for axes, (x, y) in zip(panels.flat, pairs, strict=True):
            means = stats.correlations(results[experiment], x, y).mean()
            colours = np.where(np.abs(means) >= SIGNIFICANT, BLUE, PALE_BLUE)
            axes.bar(means.index, means, color=colours)
            axes.axhline(0, color=MUTED, linewidth=0.7)
            if experiment != BASELINE:
                axes.plot(stats.correlations(results[BASELINE], x, y).mean(), color=VERMILION)
            axes.set_title(f"X: {NAMES[x]}\nY: {NAMES[y]}", fontsize=9.5)
            axes.set_xticks([-8, -4, 0, 4, 8])
        for axes in panels[:, 0]:
            axes.set_ylabel("Correlation")
        figure.supxlabel("Lag of X in quarters: left of 0, X leads Y", fontsize=9.5, color=MUTED)
        return figure

    return draw


def _risks(
    results: Results, values: Sequence[float], name: Callable[..., str], label: str
) -> "Figure":
    figure = new_figure(WIDTH, 2.8)
    for axes, (title, statistic) in zip(figure.subplots(1, 2), RISKS.items(), strict=True):
        means = [mean_interval(each) for each in results.matched(statistic, *map(name, values))]
        axes.errorbar(
            [f"{value:g}" for value in values],
            [each.value for each in means],
            [each.high - each.value for each in means],
            marker="o",
            capsize=3,
        )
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


def _first_crash(runs: Runs) -> tuple[int, int]:
    """The seed and year, counted from 0, of the first crash in the first run that has one."""
    for run, year in np.argwhere(stats.crashes(runs))[:1]:
        return runs.seeds[run], int(year)
    raise NoRuns("No run has a crash.")


def _network(results: Results) -> "Figure":
    runs = results[BASELINE]
    seed, year = _first_crash(runs)
    model = replace(runs.scenario, seed=seed).build()
    figure = new_figure(WIDTH, 4.4)
    dots = None
    for axes, when, offset in zip(figure.subplots(1, 2), ("Before", "After"), (-1, 1), strict=True):
        middle = model.burn_in + model.periods_per_year * (year + offset) + 2
        last = model.run(middle - model.period).series().iloc[-1]
        dots = _draw_graph(axes, model.graph)
        axes.set_title(
            f"{when}: quarter {model.period}\noutput {last['output']:.0f}, k {last['k']:.2f}, "
            f"firm leverage {last['firm_leverage']:.1f}",
            fontsize=9.5,
        )
    assert dots is not None
    figure.colorbar(dots, ax=figure.axes, label="Leverage", shrink=0.6, extend="max")
    figure.supxlabel(f"Seed {seed}", fontsize=9.5, color=MUTED)
    return figure


def _draw_graph(axes: "Axes", graph: nx.Graph) -> Any:
    from matplotlib.collections import LineCollection

    linked = graph.edge_subgraph(graph.edges)
    tied = nx.Graph(linked.edges)
    # A slack tie to one unseen hub keeps small islands from flying off and shrinking the rest.
    tied.add_edges_from((("hub", node) for node in linked), weight=0.02)
    place = nx.spring_layout(tied, k=0.09, iterations=100, seed=0)
    lines = [(place[a], place[b]) for a, b in linked.edges]
    axes.add_collection(LineCollection(lines, colors=MUTED, linewidths=0.3, zorder=1))
    axes.set_axis_off()
    dots = None
    for kind, marker, size in (("firm", "o", 14), ("bank", "s", 55)):
        nodes = [node for node in linked if graph.nodes[node]["kind"] == kind]
        x, y = np.reshape([place[node] for node in nodes], (-1, 2)).T
        leverage = [graph.nodes[node]["leverage"] for node in nodes]
        dots = axes.scatter(
            x, y, size, leverage, marker=marker, cmap="YlOrRd", vmin=0, vmax=8, ec=INK, lw=0.3
        )
    return dots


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
FIG_9 = Plate(
    "Fig. 9: the credit network a year before and a year after a crash",
    "The first crash in these runs, whatever it looks like. Squares are banks and circles firms; "
    "agents with no loan are left out.",
    _network,
)
FIG_10 = Plate("Fig. 10: k and the cycle", PALE, _correlograms(K_PAIRS))
