"""`set`, `shock`, `plan` and `fork`."""

import copy
import pickle
from dataclasses import dataclass, field

import numpy as np
import pytest
from pytest import approx

from creditnet.model import CutEquity, Fail, FailLargest, Intervention, Scenario, Shock, register
from tests.core.support import assert_same, refused, small


def test_a_change_acts_from_the_next_period():
    model, plain = small().run(5), small().run(6).series()
    model.set(productivity=0.2)
    series = model.run(1).series()
    assert series[:5].equals(plain[:5])
    assert series["output"][5] == approx(2 * plain["output"][5])


def test_changes_between_two_periods_are_one_intervention():
    model = small().run(5)
    for changes in ({"payout": 0.5}, {"payout": "0.55"}, {"shock_sd": 1}, {"margin": 0.01}, {}):
        model.set(**changes)
    assert model.applied == [Intervention(6, {"payout": 0.55, "margin": 0.01})]


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"n_banks": 7}, "cannot change"), ({"payot": 0.5}, "'payout'"), ({"payout": 2}, "below 1")],
)
def test_a_refused_change_changes_nothing(changes, message):
    model = small().run(5)
    with refused(message):
        model.set(shock_sd=2, **changes)
    assert_same(model.run(5), small().run(10))
    assert model.applied == []


def test_a_change_that_would_spoil_a_planned_one_is_refused():
    model = small()
    model.plan(Intervention(5, {"firm_entry_low": 0.4}))
    with refused("planned for period 5"):
        model.set(firm_entry_high=0.3)
    assert model.run(5).params.firm_entry_low == 0.4


def test_planning_equals_doing_by_hand():
    by_hand = small().run(4)
    by_hand.set(risk_aversion=0.5)
    by_hand.run(3).shock(FailLargest())
    planned, changes = small(), {"risk_aversion": 0.5}
    planned.plan(Intervention(8, shock=FailLargest()), Intervention(5, changes))
    changes["risk_aversion"] = 9
    assert_same(planned.run(12), by_hand.run(5))
    assert (planned.applied, planned.pending) == (by_hand.applied, [])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Intervention(3, {"payout": 0.5}), "has run"),
        (lambda: Intervention(0, {"payout": 0.5}), "period must be"),
        (lambda: Intervention(9, {"n_firms": 5}), "cannot change"),
        (lambda: Intervention(9), "either set or shock"),
        (lambda: Intervention(9, FailLargest()), "set must be"),
        (lambda: Intervention(9, shock=FailLargest), "A shock must be"),
        (lambda: Intervention(9, shock=FailLargest("banks")), "did you mean 'bank'"),
        (lambda: Intervention(9, shock=FailLargest(rank=7)), "from 1 to 6"),
        (lambda: Intervention(9, shock=CutEquity("bank", 30)), "at most 1"),
        (lambda: Intervention(9, shock=CutEquity("bank", 10**400)), "at most 1"),
        (lambda: Intervention(9, shock=Fail("first")), "agent must be"),
        (FailLargest, "Expected such as Intervention"),
    ],
)
def test_bad_plans_are_refused_at_once(make, message):
    model = small().run(3)
    with refused(message):
        model.plan(Intervention(5, {"payout": 0.5}), make())
    assert model.pending == []


def test_a_planned_shock_that_finds_no_agent_leaves_the_model_usable():
    model = small()
    model.plan(Intervention(3, shock=Fail(9999)))
    with refused("no agent 9999"):
        model.run(5)
    assert_same(model.run(3), small().run(5))


def test_a_failed_firms_lenders_bear_its_debt_and_the_next_row_says_so():
    model = small().run(20)
    firm = max(model.firms, key=lambda firm: len(firm.lenders))
    graph, victim = model.graph, firm.unique_id
    losses = {bank: loan["amount"] for bank, loan in graph[victim].items()}
    model.shock(Fail(firm))
    assert losses
    assert victim not in model.graph
    for bank, loss in losses.items():
        assert model.graph.nodes[bank]["equity"] == approx(graph.nodes[bank]["equity"] - loss)
    assert model.credit_market.write_offs["amount"].sum() == approx(sum(losses.values()))
    row = model.run(1).series().iloc[-1]
    assert row["firm_failures"] == len(model.firms.exits) + 1
    written_off = model.credit_market.write_offs["amount"].sum()
    assert row["bad_debt"] == approx(written_off + sum(losses.values()))
    assert model.run(1).series()["firm_failures"].iloc[-1] == len(model.firms.exits)


def test_the_largest_is_by_equity():
    model = small().run(20)
    second = model.banks.sort("equity").get("unique_id")[1]
    model.shock(FailLargest("bank", rank=2))
    assert model.banks.exits["unique_id"].tolist() == [second]


def test_a_cut_takes_its_share_from_one_sector():
    model = small().run(20)
    firms, banks = model.firms.get("equity"), np.array(model.banks.get("equity"))
    model.shock(CutEquity("bank", 0.25))
    assert model.banks.values("equity") == approx(0.75 * banks)
    assert model.firms.get("equity") == firms


def test_a_users_own_shock_goes_into_a_scenario():
    @register("first-firms")
    @dataclass(frozen=True)
    class FirstFirms(Shock):
        count: int = field(default_factory=lambda: 3)

        def losses(self, model):
            return model.firms, 1.0 * (np.arange(len(model.firms)) < self.count)

    model = small().run(5)
    model.shock(FirstFirms(np.int64(3)))
    assert model.firms.exits["row"].tolist() == [0, 1, 2]
    text = model.run(5).to_scenario().to_toml()
    assert_same(model, Scenario.from_toml(text).run())
    assert Shock.from_stored({"shock": "first-firms"}) == FirstFirms(3)


@pytest.mark.parametrize(
    "duplicate", [lambda m: m.fork(), copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
@pytest.mark.parametrize("looked_at", [False, True])
def test_copies_are_independent(duplicate, looked_at):
    def build():
        model = small(risk_aversion=0.2)
        model.plan(Intervention(12, shock=FailLargest()))
        return model.run(8)

    model = build()
    if looked_at:
        assert model.graph
    twin, spoilt = duplicate(model), duplicate(model)
    spoilt.set(payout=0.6)
    spoilt.firms[0].equity = 50
    spoilt.run(8).check()
    assert all(agent.model is twin for agent in twin.agents)
    assert len(twin.agents) == 46
    assert twin.random.random() == model.random.random()
    assert_same(twin.run(8), build().run(8))
    assert_same(model.run(8), twin)


def test_a_fork_meets_the_same_shocks_whatever_is_done_to_it():
    model = small().run(10)
    twin = model.fork()
    twin.set(refusal=0.1, risk_aversion=1)
    twin.shock(CutEquity("firm", 1))
    for each in (model, twin):
        each.run(20).deal_draws()
    assert twin.firms.get("shock") == model.firms.get("shock")
    assert twin.firms.get("equity") != model.firms.get("equity")
