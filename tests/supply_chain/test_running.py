"""Invariants, long runs, endings, shocks and files."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from creditnet import analysis
from creditnet.agents import ChainFirm
from creditnet.agents.core import sector as sector_module
from creditnet.model import AccountingError, CutEquity, EconomyStopped, Scenario, load
from tests.core.support import assert_same, refused, reloaded
from tests.supply_chain.support import NO_CHANCE, chain, fail, grid, history

ANY_SETTINGS = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 1000),
        "levels": st.integers(2, 5),
        "width": st.integers(3, 12),
        "paper_scenario": st.integers(1, 3),
        "payment": st.sampled_from(["delayed", "advance"]),
        "resources": st.sampled_from(["rigid", "adaptive"]),
        "conserve_goods": st.booleans(),
        "price_range": st.floats(0, 1),
        "loss_chance": st.floats(0, 0.5),
        "input_cost": st.floats(0, 0.7),
        "resource_cost": st.floats(0, 0.7),
        "productivity": st.floats(0.1, 5),
        "bankruptcy_loss": st.floats(0.01, 0.97),
        "idle_periods": st.integers(1, 5),
        "entry_share": st.floats(0.01, 2),
    }
)


@settings(derandomize=True, database=None, max_examples=60, deadline=None)
@given(ANY_SETTINGS, st.integers(0, 24))
def test_invariants_hold_for_any_parameters(chosen, shock_at):
    model, failures = chain(**chosen), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EconomyStopped)
        while model.running and model.period < 25:
            if model.period == shock_at:
                fail(model, 2, 1)
            opening = model.firms.total("equity") * 10**model.log_unit
            model.step()
            model.check()
            failures.append(grid(model, "bankrupt").ravel())
            closing = model.firms.total("equity") * 10**model.log_unit
            growth = model.datacollector.model_vars["growth"][-1]
            assert closing == pytest.approx(opening * (1 + growth), abs=1e-12 * opening)
            if chosen["conserve_goods"]:
                assert (grid(model, "output") <= grid(model, "capacity") * (1 + 1e-9)).all()
    assert model.running or "died" in model.stop_reason
    series = model.series()
    tiers = series[["primary_failures", "intermediate_failures", "retail_failures"]].sum(axis=1)
    assert tiers.tolist() == series["firm_failures"].tolist() == np.sum(failures, axis=1).tolist()

    # Avalanches followed period by period are those found in the whole history.
    links = np.column_stack([model.market.loans[end] for end in ("creditor", "debtor")])
    found = analysis.avalanches(failures, links)
    over = found["last"] < len(failures) - 1
    classes = np.log2(found["size"][over]).astype(int).clip(upper=6)
    assert np.bincount(classes, minlength=7).tolist() == model.ended_avalanches.tolist()
    assert series["largest_avalanche"].iloc[-1] == max(found["size"][~over], default=0)


@pytest.mark.parametrize("scenario", [1, 2, 3])
def test_rules_by_column_equal_rules_by_agent(scenario, monkeypatch):
    by_column = chain(4, 12, paper_scenario=scenario, loss_chance=0.05).run(30)
    assert by_column.firms.values("born").any()
    monkeypatch.setattr(sector_module, "runs_by_column", lambda cls, name: False)
    by_agent = chain(4, 12, paper_scenario=scenario, loss_chance=0.05).run(30)
    assert_same(by_column, by_agent)
    assert np.array_equal(grid(by_column, "status"), grid(by_agent, "status"))


def test_the_stock_rules_all_run_by_column():
    model = chain(paper_scenario=3, loss_chance=0.1).run(20)
    assert not model.firms.has_members


@pytest.mark.parametrize(
    ("column", "identity"),
    [("supplies", "invoiced"), ("paid_output", "paid or written off"), ("output", "Eq. 2")],
)
def test_check_notices_a_broken_identity(column, identity):
    model = chain(**NO_CHANCE).run(2)
    model.firms.values(column)[7] *= 1.01
    with pytest.raises(AccountingError, match=identity):
        model.check()


@pytest.mark.slow
def test_100_000_periods_do_not_overflow():
    model = chain(2, 30, paper_scenario=2).run(100_000)
    model.check()
    assert model.period == 100_000
    assert model.series()["log_output"].iloc[-1] > 1000  # a double ends at 308


def test_a_dead_economy_records_its_last_period_and_says_why(tmp_path):
    model = chain(**NO_CHANCE).run(3)
    model.set(input_cost=0.9)
    with pytest.warns(EconomyStopped, match="died in period 4"):
        model.run(10)
    model.check()
    assert (model.running, model.series()["growth"].tolist()[3:]) == (False, [-1])
    assert reloaded(model, tmp_path).stop_reason == model.stop_reason


def test_a_period_without_output_is_flagged_and_the_economy_recovers():
    model = chain(2, 3, **NO_CHANCE, payment="advance", entry_share=1)
    for position in range(3):
        fail(model, 2, position)
    assert model.run(2).flag.startswith("Standstill")
    assert model.run(10).flag is None
    assert np.isfinite(model.series()["log_output"]).all()


def test_mass_failure_is_flagged_but_runs_on():
    model = chain(4, 250, paper_scenario=3, local_feedback=6, global_feedback=6).run(40)
    assert model.running
    assert model.flag.startswith("Collapse")


def test_a_shock_counts_in_the_next_period_and_survives_a_file(tmp_path):
    model = chain(4, 21, conditions="fragile").run(5)
    fail(model, 3, 10)
    twin = reloaded(model, tmp_path)
    assert model.run(4).series()["firm_failures"].tolist()[4:6] == [0, 9]
    assert_same(model, twin.run(4))
    assert_same(model, Scenario.from_toml(model.to_scenario().to_toml()).run())


def test_a_shock_to_an_idle_place_spares_the_entrant():
    model = chain(**NO_CHANCE, idle_periods=1)
    fail(model, 2, 2)
    fail(model.run(1), 2, 2)
    assert not history(model, 1).any()
    assert not grid(model, "doomed").any()


def test_a_partial_cut_lowers_output_and_bankrupts_nobody():
    calm = chain(**NO_CHANCE).run(3)
    hit = calm.fork()
    hit.shock(CutEquity("firm", 0.5))
    gap = hit.run(1).series().iloc[-1] - calm.run(1).series().iloc[-1]
    assert gap[["log_output", "firm_failures"]].tolist() == pytest.approx([np.log10(0.5), 0])


def test_a_fork_under_another_scenario_meets_the_same_shocks():
    model = chain(4, 30).run(10)
    twin = model.fork()
    twin.set(paper_scenario=3)
    assert not model.run(20).series().equals(twin.run(20).series())
    both = (grid(model, "born") < 30) & (grid(twin, "born") < 30)
    assert np.array_equal(grid(model, "price")[both], grid(twin, "price")[both])


@pytest.mark.parametrize("damage", [lambda links: links[:-3], lambda links: links[::-1]])
def test_a_file_with_other_links_is_refused(damage, tmp_path):
    model = chain().run(2)
    model.market.loans = damage(model.market.loans)
    model.save(tmp_path / "run.npz")
    with refused("links are not those of the chain"):
        load(tmp_path / "run.npz")


def test_some_firms_may_follow_a_rule_in_plain_python():
    class Modest(ChainFirm):
        def plan_output(self):
            self.capacity = self.equity / 2 if self.level == 1 else self.equity

    model = chain(2, 4, **NO_CHANCE, firm_class={Modest: 0.25}, placing="first").run(1)
    assert grid(model, "output")[0].tolist() == [0.5, 0.5, 1, 1]
