"""A preset and the switches that it sets combine alike by every route."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from creditnet.cli.options import scenario_from
from creditnet.experiments.run_template import RunTemplate
from creditnet.model import Scenario, SupplyChainModel
from creditnet.viz.state.session import Session
from tests.core.support import assert_same, refused
from tests.supply_chain.support import chain

Parameters = SupplyChainModel.parameter_class
S1, S2 = ("even", "rigid", 0, 0), ("by-equity", "adaptive", 0, 0)
S3 = ("by-equity", "adaptive", 1.25, 0.75)


def switches(params):
    return params.orders, params.resources, params.local_feedback, params.global_feedback


@pytest.mark.parametrize(
    ("scenario", "expected"), [(1, S1), (2, S2), (3, S3), ("3", S3), (3.0, S3), (np.int64(3), S3)]
)
def test_each_scenario_sets_its_switches(scenario, expected):
    assert switches(chain(paper_scenario=scenario).params) == expected


def test_the_defaults_are_those_of_the_default_presets():
    assert Parameters() == Parameters(paper_scenario=1, conditions="paper")


@pytest.mark.parametrize("scenario", [0, 4, 1.5, "two", True, None, [1]])
def test_any_other_scenario_is_refused(scenario):
    with refused("paper_scenario must be a whole number from 1 to 3"):
        chain(paper_scenario=scenario)


def test_a_fatal_loss_above_retention_is_refused():
    with refused("bankruptcy_loss .* must be at most retention"):
        chain(retention=0.1)
    assert chain(retention=0.1, conditions="fragile").params.bankruptcy_loss == 0.05


def test_a_switch_given_with_a_scenario_wins_and_otherwise_the_latest_word():
    model = chain(local_feedback=0, paper_scenario=3)
    assert switches(model.params) == ("by-equity", "adaptive", 0, 0.75)
    model.set(orders="even", payment="advance")
    assert switches(model.params) == ("even", "adaptive", 0, 0.75)
    model.set(paper_scenario=3)
    assert (switches(model.params), model.params.payment) == (S3, "advance")


def test_a_change_of_scenario_is_recorded_as_just_that():
    model = chain().run(2)
    model.set(orders="by-equity")
    model.set(paper_scenario=3)
    assert [each.set for each in model.applied] == [{"paper_scenario": 3}]


CHANGES = st.fixed_dictionaries(
    {},
    optional={
        "paper_scenario": st.integers(1, 3),
        "orders": st.sampled_from(["even", "by-equity"]),
        "local_feedback": st.sampled_from([0, 1.25]),
        "conditions": st.sampled_from(["paper", "fragile"]),
        "price_range": st.sampled_from([0, 0.2]),
    },
)


@pytest.mark.filterwarnings("ignore::creditnet.model.EconomyStopped")
@settings(derandomize=True, database=None, max_examples=40, deadline=None)
@given(CHANGES, st.lists(st.tuples(st.integers(0, 1), CHANGES), max_size=5))
def test_any_changes_are_alike_in_the_api_the_page_and_a_scenario(first, later):
    first = {"n_levels": 2, "firms_per_level": 6, "loss_chance": 0, **first}
    model = SupplyChainModel(seed=1, **first)
    session = Session(Scenario("supply-chain", 1, 0, first))
    session.start()
    for periods, changes in [*later, (1, {})]:
        assume(model.run(periods).running)  # a change after the end never acts
        model.set(**changes)
        session.edited.seek(model.period)
        session.set(changes)
        assert session.params == model.params
    assert_same(model, Scenario.from_toml(model.to_scenario().to_toml()).run())
    assert_same(model, session.edited.scenario().run())


def test_a_scenario_given_over_a_file_that_spells_out_every_switch(tmp_path):
    spelled_out = chain().run(1).to_scenario()
    spelled_out.write(tmp_path / "s.toml")
    flagged = scenario_from(str(tmp_path / "s.toml"), settings=["paper_scenario=3"])
    assert switches(flagged.build().params) == S3
    assert switches(RunTemplate.of(spelled_out, params={"paper_scenario": 3}).build(1).params) == S3
    assert switches(RunTemplate.of(spelled_out).build(1, {"paper_scenario": 2}).params) == S2
