import gc
import weakref

import pytest

from creditnet.model import EarlyWarningModel, FailLargest, InputError, Scenario
from creditnet.viz.frames import status
from creditnet.viz.state.session import Session


@pytest.fixture
def session():
    session = Session(Scenario("early-warning", 3, 120, {"n_firms": 60, "n_banks": 10}))
    session.start()
    return session


def run_on(session, periods):
    end = session.period + periods
    while session.period < end and not session.ended:
        session.step()


def test_a_fork_with_no_change_stays_identical(session):
    session.shock(FailLargest())
    run_on(session, 10)
    session.seek(100)
    session.fork()
    run_on(session, 60)
    original, what_if = (branch.model.series() for branch in session.branches)
    assert len(original) == 160
    assert original.equals(what_if)
    assert all(before == after for _, before, after in status.difference(session)["rows"])


def test_changes_go_to_the_what_if_alone(session):
    session.fork()
    run_on(session, 5)
    session.set({"payout": "0.5"})
    run_on(session, 20)
    untouched = EarlyWarningModel(seed=3, n_firms=60, n_banks=10).run(145).series()
    original, what_if = (branch.model.series() for branch in session.branches)
    assert original.equals(untouched)
    assert what_if[:125].equals(untouched[:125])
    assert session.parting == 125
    label, before, after = status.difference(session)["rows"][0]
    assert "Output" in label
    assert (before, after) == pytest.approx(
        [each.output[125:].mean() for each in (original, what_if)]
    )
    assert before != after


def test_a_fixed_parameter_restarts_the_what_if_from_the_same_seed(session):
    session.fork()
    session.set({"n_banks": 20})
    assert [len(branch.model.banks) for branch in session.branches] == [10, 20]
    assert [branch.period for branch in session.branches] == [120, 120]
    assert session.parting == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n_firms": 2_000_000}, "In the page, n_firms is at most 10,000"),
        ({"n_firms": 10_000, "memory": 400}, "These sizes need"),
        ({"payout": "abc"}, "payout must be a number above 0 and below 1"),
    ],
)
def test_a_refused_value_leaves_the_run_as_it_was(session, changes, message):
    model = session.edited.model
    with pytest.raises(InputError, match=message):
        session.set(changes)
    assert session.edited.model is model
    assert session.edited.interventions == ()


def test_the_papers_values_return_without_a_restart_where_they_can():
    session = Session(Scenario("early-warning", 1, 10, {"payout": 0.5}))
    session.restore_defaults()
    assert (session.period, session.params.payout) == (10, 0.4)
    assert [str(each) for each in session.edited.interventions] == ["payout = 0.4"]


@pytest.mark.filterwarnings("ignore:The economy exploded")
def test_play_pauses_at_a_collapse_and_says_why(session):
    session.set({"fixed_cost": 1})
    session.set_playing(True)
    for _ in range(50):
        if session.playing:
            session.advance()
    assert not session.playing
    assert status.warning(session).startswith("Collapse: most")


def test_play_pauses_once_at_a_runaway_and_for_good_at_an_explosion(session):
    session.set({"margin": 1e4})
    reasons = []
    for _ in range(2):
        session.set_playing(True)
        while session.playing:
            session.advance(50)
        reasons.append(status.warning(session))
    assert reasons[0].startswith("Runaway")
    assert reasons[1].startswith("The economy exploded")
    session.set_playing(True)
    assert not session.playing
    session.seek(100)
    session.set_playing(True)
    assert session.playing
    assert status.warning(session) is None


def test_a_reset_frees_the_old_run(session):
    old = [weakref.ref(each) for each in (session.edited.model, *session.edited.snapshots.kept)]
    session.reset()
    gc.collect()
    assert len(old) > 1
    assert not any(each() for each in old)
