"""A new figure. matplotlib is slow to import, so it loads only once one is asked for.

with styled():
    figure = new_figure(8, 4)
    figure.subplots().plot(x, y)
save_figure(figure, "chart.png")
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(width: float, height: float) -> "Figure":
    """An empty figure of this size in inches, which lays itself out."""
    from .notebook_figure import NotebookFigure

    return NotebookFigure(figsize=(width, height), layout="constrained", facecolor="white")
