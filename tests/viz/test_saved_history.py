"""A saved run that holds a history, opened in the page."""

import pytest

from creditnet.model import EarlyWarningModel, FailLargest
from creditnet.model.core.saving import load_bytes, saved_bytes
from creditnet.viz.frames.display import Display
from creditnet.viz.sharing.downloads import Downloads
from creditnet.viz.sharing.opening import open_file
from creditnet.viz.state.session import Session


def recorded(periods):
    return EarlyWarningModel(seed=2, n_firms=30, n_banks=5, history=True).run(periods)


@pytest.fixture
def session():
    session = Session()
    open_file(session, "run.npz", saved_bytes(recorded(30)))
    return session


def downloaded(session, branch=-1):
    name, content = Downloads(Display(session), branch).saved_run().popitem()
    return load_bytes(content, name, lambda _: None)


def test_playing_on_adds_no_history_and_the_download_keeps_what_came(session):
    for _ in range(25):
        session.step()
    held = [session.edited.model, *session.edited.snapshots.kept]
    assert [model.history_keeper.size for model in held] == [0, 0, 0]
    model = downloaded(session)
    for table in ("loans", "agents", "failures"):
        assert getattr(model.history, table).equals(getattr(recorded(30).history, table))
    assert list(model.run(1).history.periods) == [*range(1, 31), 56]
    assert "history of periods 1 to 30" in Display(session).frame()["notes"][0]


def test_a_change_in_the_past_cuts_the_history_of_that_branch_alone(session):
    session.seek(10)
    session.fork()
    session.shock(FailLargest())
    for _ in range(20):
        session.step()
    assert downloaded(session).history.loans.equals(recorded(10).history.loans)
    assert downloaded(session, 0).history.loans.equals(recorded(30).history.loans)
    assert "only the history of periods 1 to 10" in Display(session).frame()["notes"][0]


def test_a_restart_says_that_the_history_is_gone(session):
    session.set_opening(5)
    assert not downloaded(session).history_keeper.periods
    assert "does not have the history" in Display(session).frame()["notes"][0]
