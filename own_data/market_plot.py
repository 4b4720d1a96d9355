"""Who is vulnerable, who is dangerous, and who would lack capital."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..support.blank_figure import new_figure
from ..support.figure_style import BLUE, GREEN, MUTED, VERMILION, label_text, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_BARS = 25
_PANELS = {
    "lrmes": ("Vulnerable: LRMES", "Share of its equity lost in a crisis", BLUE),
    "delta_covar": ("Dangerous: ΔCoVaR", "Extra market loss when it is in distress", GREEN),
    "srisk": ("Short of capital: SRISK", "Shortfall in a crisis; below 0, to spare", VERMILION),
}


def plot_market_risk(table: pd.DataFrame, title: str) -> "Figure":
    """A bar per institution and measure, in the order of SRISK, or without it of LRMES."""
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    measures = [name for name in _PANELS if name in table]
    order = [name for name in ("srisk", "lrmes") if name in table]
    rows = table.sort_values(order, ascending=False).head(MOST_BARS)
    rest = f" (the top {MOST_BARS})" if len(table) > MOST_BARS else ""
    with styled():
        figure = new_figure(11, max(3.2, 1.6 + 0.27 * len(rows)))
        figure.suptitle(label_text(title, 80) + rest, x=0.01, ha="left")
        panels = figure.subplots(1, len(measures), sharey=True)
        for axes, name in zip(panels, measures, strict=True):
            heading, meaning, colour = _PANELS[name]
            bars = axes.barh(range(len(rows)), rows[name].fillna(0), 0.65, color=colour)
            for bar, converged in zip(bars, rows["converged"], strict=True):
                bar.set_alpha(1 if converged else 0.4)
            for at in np.flatnonzero(rows[name].isna()):
                axes.text(0, at, " not known", color=MUTED, va="center")
            axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axes.axvline(0, color=MUTED, linewidth=0.8)
            axes.set(title=heading, xlabel=meaning)
            axes.grid(axis="x")
            axes.grid(False, axis="y")
            axes.tick_params(axis="y", length=0)
            if name != "srisk":
                axes.xaxis.set_major_formatter(PercentFormatter(1))
        names = [
            label_text(name, 28) + ("" if converged else " (no fit)")
            for name, converged in zip(rows["institution"], rows["converged"], strict=True)
        ]
        panels[0].set_yticks(range(len(rows)), names)
        panels[0].invert_yaxis()
    return figure
