"""A picture of a stress test: a row of banks above a row of firms, beside a ranking of each."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..support.blank_figure import new_figure
from ..support.figure_style import INK, MUTED, label_text, styled
from ..support.table_reader.user_table import Floats
from .network_plot import DRAWN_LOANS, draw_ranking, share_colours

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWN_BANKS, _DRAWN_FIRMS, _RANKED = 30, 50, 6


@dataclass(frozen=True, eq=False)
class DrawnAgents:
    """The banks, or the firms, that are drawn, highest share first."""

    names: list[str]
    shares: Floats
    defaulted: NDArray[np.bool_]
    volumes: Floats
    in_all: int


@dataclass(frozen=True, eq=False)
class BankFirmView:
    """The agents that are drawn, and the loans among them. The row is the lender."""

    banks: DrawnAgents
    firms: DrawnAgents
    loans: Floats
    interbank: Floats


def bank_firm_view(
    ids: NDArray[Any], loans: Any, interbank: Any, shares: Floats, defaulted: Any
) -> BankFirmView:
    """As much as a picture can show. `ids`, `shares` and `defaulted` have the banks first."""
    failed = np.zeros(len(ids), bool) if defaulted is None else defaulted

    def top(start: int, volumes: Floats, most: int) -> tuple[Any, DrawnAgents]:
        kept = np.lexsort((-volumes, -shares[start : start + len(volumes)]))[:most]
        at = start + kept
        return kept, DrawnAgents(list(ids[at]), shares[at], failed[at], volumes[kept], len(volumes))

    rows, banks = top(0, loans.sum(axis=1), _DRAWN_BANKS)
    columns, firms = top(loans.shape[0], loans.sum(axis=0), _DRAWN_FIRMS)
    among = loans[rows][:, columns].toarray(), interbank[rows][:, rows].toarray()
    return BankFirmView(banks, firms, *among)


def plot_banks_and_firms(view: BankFirmView, title: str, meaning: str) -> "Figure":
    """The network with each agent coloured by its share, and the highest shares as bars."""
    largest = max(view.banks.shares.max(), view.firms.shares.max())
    with styled():
        figure = new_figure(11, 4.8)
        figure.suptitle(label_text(title, 90), x=0.01, ha="left")
        left, right = figure.add_gridspec(1, 2, width_ratios=(2.2, 1))
        _draw_network(figure.add_subplot(left), view, largest)
        rankings = ("Banks", view.banks, ""), ("Firms", view.firms, meaning)
        places = right.subgridspec(2, 1)
        for at, (name, agents, label) in enumerate(rankings):
            axes = figure.add_subplot(places[at])
            draw_ranking(axes, agents.names[:_RANKED], agents.shares[:_RANKED], largest)
            axes.set(title=name, xlabel=label)
    return figure


def _draw_network(axes: Any, view: BankFirmView, largest: float) -> None:
    from matplotlib.collections import LineCollection

    top, bottom = ((np.arange(count) + 0.5) / count for count in view.loans.shape)
    along = np.linspace(0, 1, 25)
    arch = np.sin(np.pi * along)

    def to_firm(bank: int, firm: int) -> Any:
        return [(top[bank], 1), (bottom[firm], 0)]

    def to_bank(lender: int, borrower: int) -> Any:
        span = top[borrower] - top[lender]
        return np.column_stack([top[lender] + span * along, 1 - (0.05 + 0.3 * abs(span)) * arch])

    heaviest, cut = max(view.loans.max(), view.interbank.max()), False
    for loans, path, style in ((view.loans, to_firm, "-"), (view.interbank, to_bank, (0, (3, 2)))):
        pairs = np.argwhere(loans)[np.argsort(-loans[loans > 0], kind="stable")]
        cut |= len(pairs) > DRAWN_LOANS
        if len(pairs := pairs[:DRAWN_LOANS]):
            sizes = (loans[tuple(pairs.T)] / heaviest) ** 0.5
            lines = [path(*pair) for pair in pairs]
            look = {"linewidths": 0.3 + 1.3 * sizes, "alpha": 0.15 + 0.45 * sizes}
            axes.add_collection(LineCollection(lines, colors=MUTED, linestyles=style, **look))
    _draw_row(axes, view.banks, top, largest, on_top=True)
    _draw_row(axes, view.firms, bottom, largest, on_top=False)

    key = ["Circles are banks, squares firms", "size is loans"]
    key += ["dashes are interbank"] if view.interbank.any() else []
    key += ["a rim is a default"] if view.banks.defaulted.any() | view.firms.defaulted.any() else []
    parts = [
        f"the top {len(agents.names)} of {agents.in_all:,} {kind}"
        for kind, agents in (("banks", view.banks), ("firms", view.firms))
        if len(agents.names) < agents.in_all
    ]
    parts += ["the largest loans"] if cut else []
    axes.set_title(f"The network{': ' if parts else ''}{', '.join(parts)}")
    axes.set(xlim=(-0.01, 1.01), ylim=(-0.42, 1.45), xticks=[], yticks=[], xlabel="; ".join(key))
    axes.spines[:].set_visible(False)


def _draw_row(axes: Any, agents: DrawnAgents, places: Any, largest: float, on_top: bool) -> None:
    room = min(420, (400 / len(places)) ** 2)
    areas = room * (0.25 + 0.75 * agents.volumes / (agents.volumes.max() or 1))
    axes.scatter(
        places,
        np.full(len(places), float(on_top)),
        s=areas,
        c=share_colours(agents.shares, largest),
        marker="o" if on_top else "s",
        edgecolors=[INK if failed else "none" for failed in agents.defaulted],
        linewidths=1.1,
        zorder=3,
    )
    for name, place in zip(agents.names, places, strict=True):
        axes.annotate(
            label_text(name, 11),
            (place, float(on_top)),
            (0, (room**0.5 / 2 + 3) * (1 if on_top else -1)),
            textcoords="offset points",
            ha="center",
            va="bottom" if on_top else "top",
            rotation=90 if len(places) > 7 else 0,
            fontsize=8.5 if len(places) <= _DRAWN_BANKS else 7.5,
        )
