"""Whatever is done to a timeline, it stays the run that its scenario describes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from creditnet.model import CutEquity, FailLargest, InputError, Scenario, economies
from creditnet.viz.state import snapshots
from creditnet.viz.state.timeline import TRAIL, Timeline

SMALL = Scenario("early-warning", seed=5, parameters={"n_firms": 30, "n_banks": 6})
BUILT_IN = [name for name, cls in economies().items() if cls.__module__.startswith("creditnet.")]

actions = st.one_of(
    st.tuples(st.just("seek"), st.integers(0, 160)),
    st.tuples(st.just("set"), st.fixed_dictionaries({"risk_aversion": st.sampled_from([0, 0.4])})),
    st.tuples(st.just("set"), st.fixed_dictionaries({"payout": st.sampled_from([0.4, 0.5])})),
    st.tuples(st.just("shock"), st.sampled_from([FailLargest(), CutEquity("firm", 0.5)])),
    st.tuples(st.just("remove"), st.integers(0, 5)),
    st.tuples(st.just("branch"), st.none()),
)


@pytest.mark.slow
@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(actions, min_size=4, max_size=14))
def test_any_sequence_of_actions_gives_the_table_of_its_scenario(sequence):
    timelines = [Timeline(SMALL)]
    for name, value in sequence:
        timeline = timelines[-1]
        if name == "branch":
            timelines.append(timeline.branch())
        elif name != "remove":
            getattr(timeline, name)(value)
        elif timeline.interventions:
            timeline.remove(timeline.interventions[value % len(timeline.interventions)])
    for timeline in timelines:
        whole = (
            Scenario.from_toml(replace(timeline.scenario(), periods=170).to_toml()).run().series()
        )
        for period in (timeline.period, 70, 170, 100):
            timeline.seek(period)
            timeline.model.check()
            assert timeline.scenario().periods == period
            assert timeline.model.series().equals(whole[:period])


@pytest.mark.parametrize("economy", BUILT_IN)
def test_rewinding_shows_the_state_of_that_period_and_the_same_future(economy):
    timeline = Timeline(Scenario(economy, seed=2))
    timeline.seek(120)
    whole = timeline.model.series()
    timeline.seek(97)
    then = Scenario(economy, seed=2, periods=97).run()
    for kind, sector in then.sectors.items():
        assert np.array_equal(
            sector.values("equity"), timeline.model.sectors[kind].values("equity")
        )
    assert [period for period, _ in timeline.now.trail] == list(range(98 - TRAIL, 98))
    timeline.seek(119)
    assert timeline.model.series().equals(whole[:119])


def test_a_change_in_the_past_keeps_the_later_ones():
    timeline = Timeline(SMALL)
    timeline.seek(60)
    timeline.shock(FailLargest())
    timeline.seek(20)
    timeline.set({"payout": 0.5})
    assert [each.period for each in timeline.interventions] == [21, 61]
    assert timeline.head.model.period == 20


def test_a_change_that_a_later_one_rules_out_loses_nothing():
    timeline = Timeline(SMALL)
    timeline.seek(60)
    timeline.set({"firm_entry_low": 0.4})
    timeline.seek(20)
    with pytest.raises(InputError, match="firm_entry_low"):
        timeline.set({"firm_entry_high": 0.2})
    assert timeline.head.model.period == 60
    assert timeline.model.params.firm_entry_high == 0.5


def test_snapshots_stay_within_their_budget_and_span_the_run(monkeypatch):
    monkeypatch.setattr(snapshots, "SNAPSHOT_BYTES", 1_000_000)
    timeline = Timeline(SMALL)
    for period in range(100, 3001, 100):
        timeline.seek(period)
        assert timeline.snapshots.size <= 1_000_000
    periods = [each.period for each in timeline.snapshots.kept]
    assert np.diff([0, *periods, 3000]).max() <= 400
    assert all(len(each.series()) == 0 for each in timeline.snapshots.kept)
