"""What the figures of every study share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from ...analysis import Estimate
from ...support.blank_figure import new_figure
from ...support.figure_style import MUTED
from .results import Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Drawing = Callable[[Results], "Figure"]

WIDTH = 9.6  # inches: the report's column


def report_figure(height: float) -> "Figure":
    """An empty figure as wide as the report."""
    return new_figure(WIDTH, height)


def footer(figure: "Figure", text: str) -> None:
    """One label under all the panels."""
    figure.supxlabel(text, fontsize=9.5, color=MUTED)


def draw_intervals(axes: "Axes", at: Sequence[Any], means: Sequence[Estimate], **look: Any) -> None:
    """Means with their 95% intervals."""
    values = [each.value for each in means]
    axes.errorbar(at, values, [each.high - each.value for each in means], capsize=3, **look)


def label_correlograms(figure: "Figure", names: Sequence[tuple[str, str]]) -> None:
    """For panels of corr(X[t+j], Y[t]) against the lag j, given each one's X and Y."""
    for axes, (x, y) in zip(figure.axes, names, strict=True):
        axes.set_title(f"X: {x}\nY: {y}", fontsize=9.5)
        axes.set_xticks([-8, -4, 0, 4, 8])
        if (place := axes.get_subplotspec()) and place.is_first_col():
            axes.set_ylabel("Correlation")
    footer(figure, "Lag of X in quarters: left of 0, X leads Y")
