"""A user's series that is undefined in some periods leaves gaps, and spoils no other number."""

import json
from dataclasses import replace
from io import BytesIO

import numpy as np
import pandas as pd
import pytest

from creditnet.model import EarlyWarningModel, Scenario, SeriesTable, register
from creditnet.model.core.plots import plot_run
from creditnet.model.view import Chart
from creditnet.viz.frames import charts, status
from creditnet.viz.frames.packing import pack
from creditnet.viz.sharing.downloads import Downloads
from tests.viz.test_frames import display_of


class Patchy(EarlyWarningModel):
    recorded = SeriesTable(EarlyWarningModel.recorded)
    view = replace(
        EarlyWarningModel.view,
        charts=(Chart("Odd", ("odd",), crises=True), Chart("Late", ("late",))),
        alarm=replace(EarlyWarningModel.view.alarm, series="odd", rival="late"),
        compared=("mean_odd", "mean_late"),
    )


@Patchy.recorded.add("Odd", "periods", int)
def odd(model):
    return model.period if model.period % 2 else np.nan


@Patchy.recorded.add("Late", "periods")
def late(model):
    return model.period if model.period > 20 else np.nan


@pytest.fixture
def display(own_registry):
    register("patchy")(Patchy)
    return display_of(Scenario("patchy", 1, 10, {"n_firms": 30, "n_banks": 5}))


def test_a_frame_keeps_the_gaps_and_averages_the_rest(display):
    display.session.fork()
    for _ in range(6):
        display.session.step()
    frame = display.frame()
    np.testing.assert_array_equal(frame["branches"][1]["series"]["odd"][-3:], [np.nan, 15, np.nan])
    assert "averaged 14.00" in frame["alarm"]["text"]
    assert frame["alarm"]["text"].endswith("Late was undefined.")
    content = pack(frame)[0]
    assert content["difference"]["rows"] == [["Odd: mean", 13, 13], ["Late: mean", None, None]]
    assert "nan" not in json.dumps({**content, "setup": None}, allow_nan=False)


def test_an_alarm_without_a_signal_says_so(display):
    model = display.session.edited.model
    model.datacollector.model_vars["odd"][-4:] = [np.nan] * 4
    assert status.alarm(model, 0) == {
        "on": False,
        "text": "odd was undefined all through the last year.",
    }


def test_no_crisis_is_dated_across_a_gap():
    model = EarlyWarningModel(seed=1)
    yearly = [100, 80, 100, np.nan, 50, 50, 40]
    model.datacollector.model_vars["output"] = np.repeat(yearly, 4).tolist()
    assert charts.crisis_spans(model, 1) == [(5, 8), (25, 28)]


def test_a_downloaded_table_leaves_the_cell_empty(display):
    files = Downloads(display)
    text, _ = files.series(".csv").values()
    (book,) = files.series(".xlsx").values()
    for read, content in ((pd.read_csv, text), (pd.read_excel, book)):
        cells = read(BytesIO(content), keep_default_na=False)["odd"][:3]
        assert [each and float(each) for each in cells] == [1, "", 3]


def test_a_figure_puts_a_dot_on_a_value_between_two_gaps(display):
    model = display.session.edited.model.run(14)
    lone, joined = (axes.lines[0] for axes in plot_run(model).axes)
    assert (lone.get_marker(), lone.get_markevery()) == ("o", [True, False] * 12)
    assert joined.get_marker() == "None"
