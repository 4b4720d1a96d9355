"""The charts that `--plot` draws."""

import matplotlib
import numpy as np
import pytest

from creditnet.model import EarlyWarningModel, FailLargest
from creditnet.model.core.plots import plot_run
from creditnet.support.figure_files import figure_bytes, save_figure


def shaded(axes, label):
    (band,) = [each for each in axes.collections if each.get_label() == label]
    return [tuple(path.get_extents().intervalx) for path in band.get_paths()]


def test_every_declared_chart_draws_its_series_and_marks_interventions():
    settings = dict(matplotlib.rcParams)
    model = EarlyWarningModel(seed=1).run(10)
    model.shock(FailLargest())
    figure = plot_run(model.run(10))
    for axes, chart in zip(figure.axes, model.view.charts, strict=True):
        for line, name in zip(axes.lines, chart.series, strict=False):
            np.testing.assert_array_equal(line.get_ydata(), model.series()[name])
        assert list(axes.lines[-1].get_xdata()) == [10.5, 10.5]
    assert "Before period 11: the largest bank fails" in figure.get_supxlabel()
    assert figure.canvas.manager is None  # pyplot has never heard of it
    assert dict(matplotlib.rcParams) == settings


def test_crises_are_shaded_by_year_after_the_burn_in():
    model = EarlyWarningModel(seed=1, n_firms=20).run(142)
    # A fall in the burn-in, then one of 30% as the sixth year after it starts.
    model.datacollector.model_vars["output"][:] = [200.0] * 40 + [100.0] * 80 + [70.0] * 22
    output = plot_run(model).axes[0]
    assert shaded(output, "Burn-in") == [(0.5, 100.5)]
    assert shaded(output, "Crash year") == [(120.5, 124.5)]
    assert shaded(output, "Slump") == [(112.5, 132.5)]


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_a_run_of_no_periods_still_draws(tmp_path):
    figure = plot_run(EarlyWarningModel(seed=1))
    save_figure(figure, tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert b"a &lt; b" in figure_bytes(figure, ".svg", "a < b")
