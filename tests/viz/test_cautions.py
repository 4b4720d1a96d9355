"""Warnings and edits by hand reach the person at the page, and nobody else."""

from threading import Thread

import pytest

from creditnet.model import EarlyWarningModel, Scenario, UsageWarning, register
from creditnet.model.core.saving import saved_bytes
from creditnet.support.errors import on_warning, warn_user
from creditnet.viz.sharing.opening import open_file
from creditnet.viz.stage_widget import Stage
from creditnet.viz.state.session import Session

pytestmark = pytest.mark.filterwarnings("ignore::creditnet.model.UsageWarning")

SIZES = {"n_firms": 30, "n_banks": 5}


class Careless(EarlyWarningModel):
    def populate(self):
        super().populate()
        if self.seed == 1:
            warn_user("Built carelessly.")

    def step(self):
        super().step()
        if self.period > 2:
            warn_user(f"Careless in year {self.period // 4}.")


class Tab:
    def __init__(self, economy):
        self.session = Session(Scenario(economy, 1, 2, SIZES))
        self.stage, self.sent = Stage(self.session), []
        self.stage.send = lambda message, *_: self.sent.append(message)

    def after(self, action, *arguments):
        self.stage.act(lambda: action(*arguments))
        return self.sent[-1]["frame"]["cautions"]


def test_a_tab_shows_the_warnings_of_its_own_run_until_it_restarts(own_registry):
    register("careless")(Careless)
    tab, other = Tab("careless"), Tab("early-warning")
    with pytest.warns(UsageWarning, match="Built carelessly"):  # the server's log has it too
        assert tab.after(tab.session.start) == ["Warning: Built carelessly."]
    assert tab.after(tab.session.step)[1:] == ["Warning: Careless in year 0."]
    assert other.after(other.session.step) == []
    for _ in range(12):
        shown = tab.after(tab.session.step)
    assert shown[2:] == [
        "Warning: Careless in year 1.",
        "There are more warnings in the server's log.",
    ]
    assert tab.after(lambda: tab.session.reset(seed=2, periods=2)) == []


def test_a_listener_hears_its_own_thread_within_its_block():
    heard = []
    with on_warning(heard.append):
        (thread := Thread(target=warn_user, args=["theirs"])).start()
        thread.join()
        warn_user("ours")
    warn_user("later")
    assert heard == ["ours"]


def test_an_edited_run_and_its_scenario_each_say_what_became_of_the_edits():
    model = EarlyWarningModel(seed=1, **SIZES).run(5)
    model.firms[0].equity = 2
    tab = Tab("early-warning")
    (line,) = tab.after(open_file, tab.session, "run.npz", saved_bytes(model.run(3)))
    assert line.startswith("This saved run was edited by hand after period 5.")
    assert tab.session.edited.model.series().equals(model.series())
    scenario = tab.session.edited.scenario()
    assert tab.after(tab.session.reset) == []
    (line,) = tab.after(open_file, tab.session, "run.toml", scenario.to_toml().encode())
    assert line.endswith("edited by hand after period 5. It runs here without those edits.")
    assert tab.session.edited.scenario().edited_by_hand is None  # it does repeat what is shown
