"""The ROC curves and coefficients of an early-warning logit."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis import PanelLogit, roc_curve
from ..support.blank_figure import new_figure
from ..support.figure_style import BLUE, MUTED, PALETTE, VERMILION, label_text, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_warning(fit: PanelLogit, title: str) -> "Figure":
    """The ROC curves in and out of sample, beside each lag's coefficient."""
    with styled():
        figure = new_figure(11, 4.8)
        figure.suptitle(label_text(title, 90), x=0.01, ha="left")
        curves, coefficients = figure.subplots(1, 2)
        _draw_curves(curves, fit)
        _draw_coefficients(coefficients, fit)
    return figure


def _draw_curves(axes: Any, fit: PanelLogit) -> None:
    axes.plot([0, 1], [0, 1], color=MUTED, linestyle=":", linewidth=1, label="Chance: 0.5")
    later = f"Out of sample, from {fit.forecast_from}"
    for column, area, label, colour, dashes in (
        ("log_odds", fit.auroc, "In sample", BLUE, "-"),
        ("forecast", fit.auroc_out_of_sample, later, VERMILION, "--"),
    ):
        if not math.isnan(area):
            rows = fit.predictions.dropna(subset=[column])
            curve = roc_curve(np.nan_to_num(rows[column]), rows["outcome"])
            x, y = curve["false_alarm_ratio"], curve["hit_ratio"]
            axes.plot(x, y, color=colour, lw=1.8, ls=dashes, label=f"{label}: {area:.3f}")
    axes.set(xlim=(0, 1), ylim=(0, 1.01), title="ROC curve")
    axes.set(xlabel="Share of calm years with an alarm", ylabel="Share of crises foreseen")
    axes.legend(loc="lower right", title="Area under the curve", alignment="left")


def _draw_coefficients(axes: Any, fit: PanelLogit) -> None:
    from matplotlib.ticker import MaxNLocator

    predictors = fit.table().reset_index().groupby("predictor", sort=False)
    drawn = []
    for at, (_, rows) in enumerate(predictors):
        shift = 0.5 * (at - (predictors.ngroups - 1) / 2) / predictors.ngroups
        x, y, colour = rows["lag"] + shift, rows["coefficient"], PALETTE[at % len(PALETTE)]
        drawn.append(axes.errorbar(x, y, 1.96 * rows["se"], fmt="o", color=colour, capsize=3))
    axes.axhline(0, color=MUTED, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(title="Coefficients, with 95% intervals", xlabel="Lag", ylabel="Change in log odds")
    axes.legend(drawn, [label_text(str(name), 30) for name, _ in predictors])
