"""The figure of a sensitivity analysis."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..support import figure_style as style
from ..support.blank_figure import new_figure
from ..support.figure_style import literal
from .statistics import Statistic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BARS = {
    "morris": {"mu_star": "μ*: mean absolute effect", "sigma": "σ: how much the effect varies"},
    "sobol": {"total": "Total: with its interactions", "first": "First order: alone"},
}
_UNITS = {"morris": "change over the whole range ({unit})", "sobol": "share of variance"}


def sensitivity_figure(
    indices: pd.DataFrame,
    method: str,
    statistic: Statistic,
    ranges: Mapping[str, tuple[float, float]],
    caption: str,
) -> "Figure":
    """Two bars per parameter, the strongest on top, and a line where chance stands."""
    bars = _BARS[method]
    main = next(iter(bars))
    table = indices.sort_values(main)
    labels = [
        f"{name}\n{ends[0]:g} to {ends[1]:g}" if (ends := ranges.get(name)) else name
        for name in table.index
    ]
    y = np.arange(len(table))
    with style.styled():
        figure = new_figure(8, 2.1 + 0.55 * len(table))
        axes = figure.subplots()
        for (name, label), shift, colour in zip(
            bars.items(), (0.18, -0.18), (style.BLUE, style.SKY), strict=True
        ):
            axes.barh(y + shift, table[name], 0.34, color=colour, label=label)
            if f"{name}_low" in table:
                axes.hlines(y + shift, table[f"{name}_low"], table[f"{name}_high"], style.INK)
        chance = float(indices[main].iloc[-1])
        axes.axvline(chance, color=style.VERMILION, linestyle="--", label="Chance alone")
        axes.axvline(0, color=style.MUTED, linewidth=0.7)
        axes.set_yticks(y, [literal(label) for label in labels])
        axes.set_xlabel(literal(_UNITS[method].format(unit=statistic.unit)))
        axes.grid(axis="x")
        axes.grid(False, axis="y")
        axes.set_title(caption, fontweight="normal", fontsize=9.5, color=style.MUTED)
        figure.suptitle(literal(statistic.label), x=0.01, ha="left")
        figure.legend(loc="outside lower center", ncols=3)
    return figure
