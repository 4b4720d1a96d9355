"""One run's charts. They are drawn in `model`, so that a model can plot itself."""

from ..model.plots import charts_of, plot_run

__all__ = ["charts_of", "plot_run"]
