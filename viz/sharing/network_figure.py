"""The credit network in matplotlib, from the arrays that the page draws it from."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...model import Economy
from ...support import figure_style as style
from ...support.blank_figure import new_figure
from ..frames.network import credit_kinds, first_nodes, style_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Scales = dict[str, tuple[str, tuple[float, float]]]
"""By kind of agent, what its colour shows and the two ends of the scale."""

MARKERS = {"circle": "o", "square": "s", "triangle": "^"}
LINKS = ((style.MUTED, "-"), (style.BLUE, (0, (4, 2))), (style.GREEN, (0, (1, 1.5))))
LOSS, LOSS_DASHES = "#D11F3C", (0, (5, 1.5, 1, 1.5))
MARKS = {"ring": (style.ORANGE, "-"), "dashed": (style.PURPLE, ":"), "bar": (style.PURPLE, "-")}


def usual_scales(model: Economy) -> Scales:
    styles = {kind: style_of(model, kind) for kind in first_nodes(model)}
    return {kind: (each.colour, each.colour_range) for kind, each in styles.items()}


def title_of(model: Economy, period: int) -> str:
    name = model.title or type(model).__name__
    return style.literal(f"{name}, seed {model.seed}, period {period:,}")


def network_figure(model: Economy, network: dict[str, Any], scales: Scales) -> "Figure":
    """`network` is what `frames.network` gives for the model."""
    with style.styled():
        figure = new_figure(7.5, 7.5)
        axes = figure.subplots()
        draw_network(axes, model, network, scales)
        add_key(axes, model, scales)
        figure.suptitle(title_of(model, model.period), x=0.012, ha="left")
        note = "Area follows equity within a kind of agent, and width follows the amount owed."
        if hidden := network["hiddenLinks"]:
            note += f" The {hidden:,} smallest links are left out."
        figure.supxlabel(note, x=0.012, ha="left", fontsize=8.5, color=style.MUTED)
    return figure


def draw_network(
    axes: "Axes", model: Economy, network: dict[str, Any], scales: Scales, zoom: float = 1
) -> None:
    """`zoom` scales the nodes, for axes of another size than a figure's own."""
    from matplotlib.patches import Circle

    points = np.column_stack([network["x"], -network["y"]])
    axes.set(xlim=(-1.06, 1.06), ylim=(-1.06, 1.06))
    axes.set_axis_off()
    for name, radius in model.view.zones.items():
        axes.add_patch(Circle((0, 0), radius, color=style.MUTED, alpha=0.08, linewidth=0))
        axes.text(0, -radius, style.literal(name), ha="center", va="bottom", zorder=5)
    _draw_links(axes, points, network)
    areas, shapes = np.zeros(len(points)), np.empty(len(points), "U1")
    unit = np.clip(zoom * 66 / np.sqrt(len(points)), 0.6, 5)
    for (kind, first), size in zip(first_nodes(model).items(), network["sizes"], strict=True):
        nodes, look = slice(first, first + size), style_of(model, kind)
        equity = np.abs(network["equity"][nodes].astype(float))
        typical = look.size * unit * min((max(network["sizes"]) / size) ** 0.3, 2.2)
        areas[nodes] = (2 * typical) ** 2 * np.clip(equity / (equity.mean() or 1), 0.36, 10)
        shapes[nodes] = MARKERS[look.shape]
        low, high = scales[kind][1]
        colours = _colour_map()((network["colour"][nodes] - low) / (high - low))
        axes.scatter(
            *points[nodes].T, s=areas[nodes], c=colours, marker=MARKERS[look.shape], lw=0, zorder=2
        )
    for mark, nodes in zip(model.view.marks, network["marks"], strict=True):
        widths = np.sqrt(areas[nodes]) + 4
        _draw_mark(axes, mark.style, points[nodes], widths**2)
    failed = network["failed"]
    crosses = np.maximum(areas[failed], 18 * zoom)
    axes.scatter(*points[failed].T, s=crosses, c=LOSS, marker="x", linewidths=1.3, zorder=4)


def _draw_mark(axes: "Axes", look: str, points: NDArray[Any], areas: Any, **more: Any) -> Any:
    colour, dashes = MARKS[look]
    marker: Any = [(-1, 1), (1, 1), (1, 0.85), (-1, 0.85), (-1, 1)] if look == "bar" else "o"
    return axes.scatter(
        *points.T,
        s=areas * (1.5 if look == "ring" else 1),
        marker=marker,
        facecolors="none",
        edgecolors=colour,
        linestyles=dashes,
        linewidths=1.6 if look == "ring" else 1,
        zorder=3,
        **more,
    )


def _draw_links(axes: "Axes", points: NDArray[Any], network: dict[str, Any]) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba_array

    links, losses = network["links"], network["writeOffs"]
    amounts = links["amount"] if len(links["amount"]) else losses["amount"]
    mean = (amounts.mean(dtype=float) if len(amounts) else 0) or 1

    def draw(table: dict[str, Any], chosen: Any, colour: str, dashes: Any, few: int) -> None:
        size = np.sqrt(table["amount"][chosen].clip(0) / mean)
        if not len(size):
            return
        crowding = np.clip(np.sqrt(few / len(size)), 0.3, 2)
        ends = np.stack([points[table[role][chosen]] for role in ("creditor", "debtor")], axis=1)
        lines = LineCollection(
            list(ends),
            colors=to_rgba_array(colour, np.clip((0.1 + 0.17 * size) * crowding, 0, 0.85)),
            linewidths=np.clip(0.6 * size, 0.4, 2.2),
            linestyles=[dashes],
            zorder=1,
        )
        axes.add_collection(lines, autolim=False)

    for kind in np.unique(links["kind"]):
        draw(links, links["kind"] == kind, *LINKS[kind % len(LINKS)], few=450)
    draw(losses, slice(None), LOSS, LOSS_DASHES, few=150)


def add_key(axes: "Axes", model: Economy, scales: Scales, columns: int = 5) -> None:
    """A legend under the axes, and beside them a bar for each scale of colours."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize
    from matplotlib.lines import Line2D

    def key(label: str, colour: str, marker: str = "", dashes: Any = "") -> Line2D:
        return Line2D([], [], color=colour, marker=marker, ls=dashes, label=style.literal(label))

    listed = {ledger.kind for ledger in model.ledgers if ledger.lists_links}
    keys = [key(kind, style.MUTED, MARKERS[style_of(model, kind).shape]) for kind in scales]
    for at, kind in enumerate(credit_kinds(model)):
        colour, dashes = LINKS[at % len(LINKS)]
        keys += [key(kind, colour, dashes=dashes)] * (kind in listed)
    keys += [key("written off", LOSS, dashes=LOSS_DASHES), key("just failed", LOSS, "x")]
    keys += [
        _draw_mark(axes, mark.style, np.empty((0, 2)), 60, label=style.literal(mark.label))
        for mark in model.view.marks
    ]
    axes.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns)
    users: dict[Any, list[str]] = {}
    for kind, (name, ends) in scales.items():
        users.setdefault((name, tuple(ends)), []).append(kind)
    for at, ((name, ends), kinds) in enumerate(users.items()):
        label = f"{', '.join(kinds)}: {name}" if len(users) > 1 else name
        share = 1 / max(len(users), 2)
        bottom = 0.5 + (at - len(users) / 2 + 0.1) * share
        bar = axes.inset_axes((1.01, bottom, 0.02, 0.8 * share))
        scale = ScalarMappable(Normalize(*ends), _colour_map())
        axes.figure.colorbar(scale, bar, label=style.literal(label), extend="max")


def _colour_map() -> Any:
    """The page's: viridis from light to dark, without the yellow that white would swallow."""
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap

    return ListedColormap(colormaps[style.SEQUENTIAL](np.linspace(0.86, 0, 12)))
