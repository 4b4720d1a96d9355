"""A picture of an interbank network after a stress test, beside a ranking of its banks."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..support.blank_figure import new_figure
from ..support.figure_style import INK, MUTED, label_text, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DRAWN_BANKS, DRAWN_LOANS, RANKED, NAMED = 150, 500, 12, 8


@dataclass(frozen=True, eq=False)
class NetworkView:
    """The banks that are drawn, highest share first, and the loans among them."""

    names: list[str]
    shares: NDArray[np.float64]
    defaulted: NDArray[np.bool_]
    volumes: NDArray[np.float64]
    loans: NDArray[np.float64]
    banks_in_all: int


def network_view(ids: pd.Index, loans: Any, shares: Any, defaulted: Any) -> NetworkView:
    """As much of a network as a picture can show."""
    volumes = loans.sum(axis=0) + loans.sum(axis=1)
    top = np.lexsort((-volumes, -shares))[:DRAWN_BANKS]
    failed = np.zeros(len(top), bool) if defaulted is None else defaulted[top]
    among = loans[top][:, top].toarray()
    return NetworkView(list(ids[top]), shares[top], failed, volumes[top], among, len(ids))


def plot_network(view: NetworkView, title: str, meaning: str) -> "Figure":
    """The network with each bank coloured by its share, and the highest shares as bars."""
    with styled():
        figure = new_figure(11, 4.8)
        figure.suptitle(label_text(title, 90), x=0.01, ha="left")
        network, ranking = figure.subplots(1, 2, width_ratios=(1.55, 1))
        _draw_network(network, view)
        draw_ranking(ranking, view.names[:RANKED], view.shares[:RANKED], view.shares.max())
        ranking.set(title="The ranking", xlabel=meaning)
    return figure


def share_colours(shares: NDArray[np.float64], largest: float) -> Any:
    """From pale for 0 to red for `largest`."""
    from matplotlib.colors import LinearSegmentedColormap

    scale = LinearSegmentedColormap.from_list("share", ["#F2DDB4", "#EE9F3A", "#C8380F"])
    return scale(shares / (largest or 1))


def _places(loans: NDArray[np.float64]) -> Any:
    """Directions from a spring layout, and distances by rank, so no crowd forms in the middle."""
    import networkx as nx

    linked = (loans + loans.T) > 0
    found = nx.spring_layout(nx.from_numpy_array(linked.astype(float)), seed=1, iterations=100)
    x, y = np.array([found[at] for at in range(len(loans))]).T
    if len(loans) <= 8:
        turns = np.arctan2(y, x).argsort().argsort() / len(loans)
        return np.column_stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])
    from scipy.optimize import linear_sum_assignment

    # Each bank takes the nearest free seed of a sunflower, which are evenly spread.
    steps = np.arange(len(loans))
    seeds = np.sqrt((steps + 0.5) / len(loans)) * np.exp(1j * np.pi * (3 - 5**0.5) * steps)
    wanted = np.abs(seeds)[np.hypot(x, y).argsort().argsort()] * np.exp(1j * np.arctan2(y, x))
    taken = seeds[linear_sum_assignment(np.abs(wanted[:, None] - seeds) ** 2)[1]]
    return np.column_stack([np.real(taken), np.imag(taken)])


def _draw_network(axes: Any, view: NetworkView) -> None:
    from matplotlib.patches import FancyArrowPatch

    count = len(view.names)
    lenders, borrowers = np.nonzero(view.loans)
    amounts = view.loans[lenders, borrowers]
    kept = np.argsort(-amounts, kind="stable")[:DRAWN_LOANS]
    drawn = np.zeros_like(view.loans)
    drawn[lenders[kept], borrowers[kept]] = 1
    order = np.argsort(view.names)  # so that a bank keeps its place from one test to the next
    places = _places(drawn[order][:, order])[order.argsort()]
    largest = min(900, 25_000 / count)
    areas: Any = largest * (0.08 + 0.92 * view.volumes / (view.volumes.max() or 1))
    for at in kept.tolist():
        lender, borrower, size = lenders[at], borrowers[at], (amounts[at] / amounts.max()) ** 0.5
        arrow = FancyArrowPatch(
            places[lender],
            places[borrower],
            arrowstyle="-|>",
            connectionstyle="arc3,rad=0.1",
            mutation_scale=5 + 5 * size,
            shrinkA=areas[lender] ** 0.5 / 2,
            shrinkB=areas[borrower] ** 0.5 / 2 + 1,
            linewidth=0.3 + 1.3 * size,
            color=MUTED,
            alpha=0.15 + 0.45 * size,
        )
        axes.add_artist(arrow).set_in_layout(False)
    rims = [INK if failed else "white" for failed in view.defaulted]
    colours = share_colours(view.shares, view.shares.max())
    axes.scatter(*places.T, s=areas, c=colours, edgecolors=rims, linewidths=1.1, zorder=3)
    for at in range(count if count <= 30 else NAMED):
        axes.annotate(
            label_text(view.names[at], 16),
            places[at],
            (0, areas[at] ** 0.5 / 2 + 2),
            textcoords="offset points",
            ha="center",
            va="bottom",
            fontsize=8.5,
            bbox={"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.75},
            zorder=4,
        )
    key = ["Arrows run from lender to borrower", "size is lent plus borrowed"]
    key += ["a ring is a default"] if view.defaulted.any() else []
    part = [f"the top {count} of {view.banks_in_all:,} banks"] if count < view.banks_in_all else []
    part += [f"the {len(kept)} largest loans"] if len(kept) < len(amounts) else []
    axes.set_title(f"The network{': ' if part else ''}{', '.join(part)}")
    axes.set(xlim=(-1.15, 1.15), ylim=(-1.12, 1.2), xticks=[], yticks=[], xlabel="; ".join(key))
    axes.spines[:].set_visible(False)


def draw_ranking(axes: Any, names: list[str], shares: NDArray[np.float64], largest: float) -> None:
    """A bar for each share, coloured as in the network."""
    rows = np.arange(len(shares))
    bars = axes.barh(rows, shares, height=0.68, color=share_colours(shares, largest))
    axes.bar_label(bars, [f"{share:.1%}" for share in shares], padding=3, fontsize=8.5)
    axes.set_yticks(rows, [label_text(name, 20) for name in names], color=INK)
    axes.set(xlim=(0, 1.16 * (shares.max() or 1)), ylim=(max(len(rows), 6) - 0.4, -0.6))
    axes.xaxis.set_major_formatter(lambda share, _: f"{share * 100:.3g}%")
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.grid(True, axis="x")
