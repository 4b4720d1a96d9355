"""The pictures and tables that an economy declares."""

import numpy as np
import pytest

from creditnet.model import InputError, Scenario
from creditnet.viz.frames.display import Display
from creditnet.viz.state.picture_lines import BLANK, FAILED, MAX_PLACES, TOP_SHADE
from creditnet.viz.state.session import Session
from creditnet.viz.state.timeline import TRAIL

TITLE = "Position against time"


def display_of(period, **parameters):
    parameters = {"firms_per_level": 20, **parameters}
    session = Session(Scenario("supply-chain", 1, period, parameters))
    session.start()
    display = Display(session)
    display.panels.choose_layer([TITLE, "Status"])
    return display


def panels(display, branch=0):
    return display.frame()["branches"][branch]["panels"]


def assert_shows_its_own_run(display, branch=0):
    scenario = display.session.branches[branch].scenario()
    model = scenario.build()
    lines = [np.full(len(model.firms), BLANK)] * TRAIL
    lines += [model.run(1).firms.values("status") for _ in range(scenario.periods)]
    picture, table = panels(display, branch)
    expected = np.reshape(lines[-TRAIL:], (TRAIL, 4, -1)).swapaxes(0, 1)
    assert np.array_equal(picture["codes"], expected)
    assert table["rows"][1] == ("Ended so far", model.ended_avalanches.tolist())


def test_the_picture_is_right_after_any_jump():
    display = display_of(300)
    for period in (300, 299, 120, 125, 200, 10, 1, 420):
        display.session.edited.seek(period)
        assert_shows_its_own_run(display)
    display.session.seek(0)
    assert (panels(display)[0]["codes"] == BLANK).all()


def test_each_branch_of_a_fork_has_its_own_picture():
    display = display_of(100)
    session = display.session
    session.fork()
    session.set({"paper_scenario": 3})
    for period in (115, 105, 90, 115):
        for branch in session.branches:
            branch.seek(period)
        assert_shows_its_own_run(display, 0)
        assert_shows_its_own_run(display, 1)
    assert not np.array_equal(panels(display, 0)[0]["codes"], panels(display, 1)[0]["codes"])
    session.remove_intervention(session.edited.interventions[0])
    assert np.array_equal(panels(display, 0)[0]["codes"], panels(display, 1)[0]["codes"])


def test_shades_follow_the_range_and_failed_places_stand_apart():
    display = display_of(30)
    display.panels.choose_layer([TITLE, "Growth"])
    firms = display.session.edited.model.firms
    shades = np.rint((firms.values("growth").clip(-0.1, 0.1) + 0.1) / 0.2 * TOP_SHADE)
    expected = np.where(firms.values("failed"), FAILED, shades)
    assert np.array_equal(panels(display)[0]["codes"][:, -1].ravel(), expected)


def test_a_wide_band_is_thinned_without_losing_a_failure():
    display = display_of(1, firms_per_level=2 * MAX_PLACES)
    status = display.session.edited.model.firms.values("status").reshape(4, MAX_PLACES, 2)
    assert np.array_equal(panels(display)[0]["codes"][:, -1], status.max(axis=2))


def test_failing_a_firm_runs_the_period_in_which_it_falls():
    display = display_of(5, conditions="fragile")
    display.select(2 * 20 + 10)
    display.fail_selected()
    assert (display.session.period, display.selection) == (6, None)
    picture, table = panels(display)
    assert (picture["codes"][:, -1] >= 3).sum(axis=1).tolist() == [5, 3, 1, 0]
    assert table["rows"][0] == ("Under way", [0, 0, 0, 1, 0, 0, 0])
    display.select(2 * 20 + 10)
    with pytest.raises(InputError, match="failed already"):
        display.fail_selected()


@pytest.mark.parametrize(
    "choice", [None, "Status", [TITLE, "Colour"], ["Other", "Status"], [[], 1]]
)
def test_an_unknown_layer_is_refused(choice):
    with pytest.raises(InputError):
        display_of(0).panels.choose_layer(choice)
