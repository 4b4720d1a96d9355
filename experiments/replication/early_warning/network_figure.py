"""Fig. 9: the credit network before and after a crash."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from ....support.figure_style import INK, MUTED
from ..claims import Plate
from ..drawing import footer, report_figure
from ..results import NoRuns, Results, Runs
from . import statistics as stats
from .experiments import BASELINE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _first_crash(runs: Runs) -> tuple[int, int]:
    """The seed and year, counted from 0, of the first crash in the first run that has one."""
    for run, year in np.argwhere(stats.crashes(runs))[:1]:
        return runs.seeds[run], int(year)
    raise NoRuns("No run has a crash.")


def _network(results: Results) -> "Figure":
    runs = results[BASELINE]
    seed, year = _first_crash(runs)
    model = replace(runs.scenario, seed=seed).build()
    figure = report_figure(4.4)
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
    footer(figure, f"Seed {seed}")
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


FIG_9 = Plate(
    "Fig. 9: the credit network a year before and a year after a crash",
    "The first crash in these runs, whatever it looks like. Squares are banks and circles firms; "
    "agents with no loan are left out.",
    _network,
)
