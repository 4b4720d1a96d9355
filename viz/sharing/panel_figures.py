"""The page's distributions and pictures in matplotlib, from the arrays that the page draws."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model import Economy
from ...support import figure_style as style
from ...support.blank_figure import new_figure
from ..frames.distributions import distributions
from ..frames.layouts import drawn_sectors
from ..state.picture_lines import BLANK, FAILED, TOP_SHADE
from .network_figure import LOSS, title_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HATCHES, MARKERS = ("", "////", "...."), "os^D"
FAILURE = "#992038"
CATEGORIES = (style.GRID, "#AACDE9", "#8C95A1", LOSS, style.INK, style.GREEN, style.PURPLE)


def distributions_figure(model: Economy, tails: bool) -> "Figure":
    """Shares of agents by bin, or with `tails` on log-log axes."""
    panels, kinds = distributions(model, tails), list(map(style.literal, drawn_sectors(model)))
    with style.styled():
        figure = new_figure(11, 3.8)
        row = figure.subplots(1, len(panels), squeeze=False)[0]
        for axes, panel in zip(row, panels, strict=True):
            (_draw_tails if "tails" in panel else _draw_bars)(axes, panel, kinds)
            axes.set_title(panel["title"])
        row[0].legend()
        figure.suptitle(title_of(model, model.period), x=0.012, ha="left")
    return figure


def _draw_bars(axes: Any, panel: dict[str, Any], kinds: list[str]) -> None:
    slots, width = np.arange(len(panel["labels"])), 0.85 / len(kinds)
    for at, (kind, shares, hatch) in enumerate(zip(kinds, panel["groups"], cycle(HATCHES))):
        left = slots + (at - len(kinds) / 2) * width
        axes.bar(left, shares, width, align="edge", label=kind, hatch=hatch, ec="white", lw=0)
    every = 1 + len(slots) // 13
    axes.set_xticks(slots[::every], panel["labels"][::every], fontsize=8)
    axes.set_ylabel("Share of agents")


def _draw_tails(axes: Any, panel: dict[str, Any], kinds: list[str]) -> None:
    for kind, tail, marker in zip(kinds, panel["tails"], cycle(MARKERS)):
        axes.plot(tail["x"], tail["y"], marker, markersize=3.5, label=kind)
    axes.set(xlabel="log₁₀ of the value", ylabel="log₁₀ share at or above")


def picture_figure(model: Economy, setup: dict[str, Any], frame: dict[str, Any]) -> "Figure":
    """`setup` and `frame` are a picture's, from `OwnPanels`."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize, to_rgba
    from matplotlib.patches import Patch

    shades = colormaps["Blues"](np.linspace(0.05, 0.65, TOP_SHADE + 1))
    palette = np.zeros((BLANK + 1, 4))
    palette[: TOP_SHADE + 1], palette[FAILED] = shades, to_rgba(FAILURE)
    keys = dict(zip(setup["categories"], cycle(CATEGORIES)))
    for code, colour in enumerate(keys.values()):
        palette[code] = to_rgba(colour)
    last = frame["period"] + 0.5
    extent = (0, frame["places"], last, last - setup["periods"])
    with style.styled():
        figure = new_figure(9, 6)
        bands: Any = figure.subplots(len(frame["bands"]), sharex=True, squeeze=False)[:, 0]
        for axes, name, codes in zip(bands, frame["bands"], frame["codes"], strict=True):
            axes.imshow(palette[codes], aspect="auto", interpolation="none", extent=extent)
            axes.set_ylabel(style.literal(name))
            axes.locator_params(axis="y", integer=True, nbins=3)
            axes.grid(False)
        bands[0].set_title(style.literal(setup["title"]))
        bands[-1].set_xlabel("Place; periods run downwards")
        if not keys:
            scale = ScalarMappable(Normalize(*setup["range"]), ListedColormap(shades))
            figure.colorbar(scale, ax=bands, label=style.literal(setup["layer"]), shrink=0.5)
        keys = keys or {"failed": FAILURE}
        patches = [Patch(color=colour, label=style.literal(name)) for name, colour in keys.items()]
        figure.legend(handles=patches, loc="outside lower center", ncols=len(patches))
        figure.suptitle(title_of(model, model.period), x=0.012, ha="left")
    return figure
