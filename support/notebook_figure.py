"""A matplotlib figure that a notebook can show."""

from matplotlib.figure import Figure

from .figure_files import figure_bytes


class NotebookFigure(Figure):
    """IPython learns to show a plain `Figure` only once pyplot has drawn one."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return figure_bytes(self), {"width": round(self.get_figwidth() * 90)}
