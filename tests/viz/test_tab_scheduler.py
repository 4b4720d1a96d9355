"""How tabs share the server, on a clock that the tests move."""

import threading
from types import SimpleNamespace

import pytest

from creditnet.model import Scenario
from creditnet.viz import stage_widget as stage_module
from creditnet.viz.server import tab_scheduler as crowd_module
from creditnet.viz.server.tab_scheduler import (
    GONE_SECONDS,
    LINGER_SECONDS,
    LONGEST_REST,
    TabScheduler,
)
from creditnet.viz.stage_widget import Stage
from creditnet.viz.state import timeline as timeline_module
from creditnet.viz.state.session import Session

TABS = [object() for _ in range(30)]


class Clock:
    worked = rested = 0.0

    def thread_time(self):
        return self.worked

    def monotonic(self):
        return self.worked + self.rested

    def sleep(self, seconds):
        self.rested += seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(crowd_module, "time", clock := Clock())
    return clock


@pytest.fixture
def crowd(monkeypatch):
    crowd = TabScheduler()
    for module in (stage_module, timeline_module):
        monkeypatch.setattr(module, "scheduler", crowd)
    return crowd


def play(crowd, count):
    for tab in TABS[:count]:
        crowd.note(tab, playing=True)


@pytest.mark.parametrize(("tabs", "rest"), [(0, 0), (1, 0), (2, 0), (30, 0.09)])
def test_a_frame_is_followed_by_a_rest_only_in_a_crowd(crowd, clock, tabs, rest):
    play(crowd, tabs)
    assert crowd.rest_after_frame(0.01) == pytest.approx(rest)


def test_no_rest_is_long_and_paused_or_silent_tabs_do_not_count(crowd, clock):
    play(crowd, 30)
    assert crowd.rest_after_frame(20) == LONGEST_REST
    crowd.note(TABS[0], playing=False)
    assert crowd.playing == 30
    clock.sleep(LINGER_SECONDS + 0.1)
    assert crowd.playing == 29
    clock.sleep(GONE_SECONDS + 0.1)
    assert crowd.playing == 0


@pytest.mark.parametrize(("tabs", "share"), [(0, 1), (3, 1), (30, 1 / 10)])
def test_a_long_command_keeps_to_its_share_and_says_how_far_it_is(crowd, clock, tabs, share):
    reports = []
    with crowd.command(reports.append):
        for period in range(1000):
            play(crowd, tabs)
            clock.worked += 0.003
            crowd.give_way(period)
    assert clock.worked / clock.monotonic() == pytest.approx(share, rel=0.01)
    turn = 0.021 / share  # a report waits for the first turn that ends after a second
    assert clock.monotonic() // (1 + turn) <= len(reports) <= clock.monotonic()


def test_long_commands_split_one_share(crowd, clock):
    def command(then=lambda: None):
        with crowd.command(lambda _: None):
            clock.worked, clock.rested = clock.worked + 0.1, 0
            crowd.give_way(1)
            then()

    def another():
        thread = threading.Thread(target=command)
        thread.start()
        thread.join()

    play(crowd, 30)
    command(another)
    assert clock.rested == pytest.approx(1.9)
    command()
    assert clock.rested == pytest.approx(0.9)


def test_in_a_crowd_a_frame_covers_fewer_periods(crowd, clock):
    stage = Stage(Session(Scenario("early-warning", 1, 0, {"n_firms": 20})))
    sent = []
    stage.send = lambda message, *_: sent.append(message)
    play(crowd, 29)
    for command, value in (("hello", None), ("toggle", None), ("tick", 16)):
        stage._receive(None, {"do": command, "value": value}, None)
    assert sent[-1]["frame"]["period"] == 1
    assert crowd.playing == 30
    stage.close()
    assert crowd.playing == 29


def test_a_long_command_ends_when_its_tab_has_gone(crowd, monkeypatch):
    stage = Stage(Session(Scenario("early-warning", 1, 5, {"n_firms": 20})))
    stage.session.start()
    sent = []
    stage.send = lambda message, *_: sent.append(message)
    for name in ("SLICE_SECONDS", "REPORT_SECONDS"):
        monkeypatch.setattr(crowd_module, name, -1)
    gone = SimpleNamespace(session=SimpleNamespace(websockets=set()))
    with monkeypatch.context() as patch:
        patch.setattr(stage.comm, "kernel", gone, raising=False)
        stage.act(lambda: stage.session.set_opening(5000))
    assert sent[0] == {"notice": "Running: period 0…"}
    assert "connection was lost" in sent[-1]["frame"]["warning"]
    assert stage.session.period == 5
