"""The paper's equations, on cases small enough to work out on paper."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from creditnet.agents import ChainFirm, rule
from tests.supply_chain.support import NO_CHANCE, amounts, chain, fail, grid, history

pytestmark = pytest.mark.filterwarnings("ignore::creditnet.model.EconomyStopped")


def with_equity(rows, **settings):
    model = chain(len(rows), len(rows[0]), **{**NO_CHANCE, **settings})
    model.firms.values("equity")[:] = np.ravel(rows)
    return model


def fated(prices=None, lost=()):
    """A firm class whose prices and lost output are fixed by row."""

    class Fated(ChainFirm):
        def meet_chance(self):
            self.price = (prices or {}).get(self.row, 1.0)
            self.spared = self.row not in lost

    return Fated


def test_a_firm_trades_with_three_positions_around_the_ring():
    model = chain()
    firm = model.firms[5]
    assert (firm.level, firm.position) == (2, 0)
    assert [(each.level, each.position) for each in firm.lenders] == [(1, 0), (1, 1), (1, 4)]
    assert [(each.level, each.position) for each in firm.borrowers] == [(3, 0), (3, 1), (3, 4)]
    assert model.graph.number_of_edges() == 2 * 5 * 3


def test_even_orders_are_capped_by_capacity_and_shared_equally():
    # Retailers want 2, 4 and 6, so each supplier is asked for 4.
    model = with_equity([[1, 3, 5], [1, 2, 3]], productivity=2).run(1)
    assert_allclose(amounts(model, "desired_output"), [[2, 4, 4], [2, 4, 6]])
    assert_allclose(amounts(model, "output"), [[2, 4, 4], [10 / 3] * 3])


def test_orders_by_equity():
    # The 12 wanted are split 1 : 3 : 8, and Eq. 19 gives every customer a third of each.
    model = with_equity([[2, 6, 16], [2, 4, 6]], orders="by-equity").run(1)
    assert_allclose(amounts(model, "output"), [[1, 3, 8], [4, 4, 4]])


def test_conserving_goods_delivers_by_quantity_and_makes_only_what_arrives():
    rows, settings = [[2, 6, 16], [2, 4, 6]], {"orders": "by-equity", "firm_class": fated(lost=[1])}
    printed = with_equity(rows, **settings).run(1)
    assert_allclose(amounts(printed, "output"), [[1, 0, 8], [4, 4, 4]])
    conserving = with_equity(rows, **settings, conserve_goods=True).run(1)
    assert_allclose(amounts(conserving, "expected_output")[1], [2, 4, 6])
    assert_allclose(amounts(conserving, "output")[1], [1.5, 3, 4.5])


def test_costs_profit_and_net_worth():
    fate = fated({0: 1.2, 1: 0.9, 3: 1.1}, lost=[2])
    model = chain(2, 3, firm_class=fate, input_cost=0.3, resource_cost=0.4).run(1)
    retail_cost = 0.3 * (1.2 + 0.9) / 3 + 0.4  # nothing is paid for what never came
    assert_allclose(amounts(model, "cost"), [[0.7] * 3, [retail_cost] * 3])
    assert_allclose(amounts(model, "profit"), [[0.5, 0.2, -0.7], [0.49, 0.39, 0.39]])
    assert_allclose(amounts(model, "equity"), [[1.47, 1.17, 0], [1.46, 1.36, 1.36]])
    assert_allclose(grid(model, "growth"), [[0.47, 0.17, -1], [0.46, 0.36, 0.36]])
    row = model.series().iloc[0]
    assert row["log_output"] == pytest.approx(np.log10(5))
    assert row["growth"] == pytest.approx(6.82 / 6 - 1)
    assert row[["firm_failures", "primary_failures", "retail_failures"]].tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("payment", "profit", "lost"), [("delayed", -1 / 30, 1), ("advance", 0.3, 0)]
)
def test_a_bankrupt_customer_pays_only_in_advance(payment, profit, lost):
    model = chain(2, 3, **NO_CHANCE, payment=payment)
    fail(model, 2, 0)
    model.step()
    assert_allclose(amounts(model, "profit")[0], profit)
    assert model.market.write_offs["amount"].sum() == pytest.approx(lost)


@pytest.mark.parametrize(("resources", "idle_cost"), [("rigid", 0.35 / 3), ("adaptive", 0)])
def test_rigid_resources_await_an_idle_suppliers_last_delivery(resources, idle_cost):
    model = chain(2, 3, **NO_CHANCE, resources=resources)
    fail(model, 1, 0)
    model.run(2)
    assert_allclose(amounts(model, "cost")[1], 0.7 * 1.27 * 2 / 3 + idle_cost)


def test_feedback_raises_costs_by_the_shares_of_output_lost():
    plain = chain(2, 5, **NO_CHANCE, resources="adaptive")
    fail(plain, 1, 2)
    dear = plain.run(1).fork()
    dear.set(local_feedback=1.25, global_feedback=0.75)
    factor = grid(dear.run(1), "cost")[1] / grid(plain.run(1), "cost")[1]
    # It used to make 1. The other four suppliers make 1.27 each, and retailers as much again.
    nearby, everywhere = 1 / (1 + 2 * 1.27), 1 / (1 + 8 * 1.27)
    assert_allclose(factor, 1 + 0.75 * everywhere + 1.25 * nearby * np.array([0, 1, 1, 1, 0]))


@pytest.mark.parametrize("idle_periods", [1, 3])
def test_an_entrant_produces_from_t_plus_tau_plus_one(idle_periods):
    model = chain(2, 5, **NO_CHANCE, idle_periods=idle_periods, payment="advance")
    firm = model.firms[0]
    founder = firm.unique_id
    fail(model, 1, 0)
    assert history(model, idle_periods, "status")[:, 0, 0].tolist() == [3] + [2] * (
        idle_periods - 1
    )
    assert (firm.unique_id, firm.equity) == (founder, 0)
    model.step()
    assert (firm.output, firm.born) == (0, idle_periods + 1)
    assert firm.unique_id != founder
    assert firm.equity == pytest.approx(0.1 * (model.firms.total("equity") - firm.equity) / 10)
    model.step()
    assert firm.output > 0
    assert model.series()["active_share"].tolist() == [1] + [0.9] * idle_periods + [1]


@pytest.mark.parametrize(("input_cost", "growth"), [(0.35, 0.27), (0.62, 0), (0.7, -0.08)])
def test_eq_24_growth_is_rho_less_the_costs(input_cost, growth):
    series = chain(2, 10, **NO_CHANCE, input_cost=input_cost).run(50).series()
    assert_allclose(series["growth"], growth, atol=1e-12)
    assert_allclose(series["log_output"], np.log10(20) + np.arange(50) * np.log10(1 + growth))


@pytest.mark.parametrize(("spread", "chance"), [(0.6, 1 / 12), (0.8, 0.1875), (1, 0.25)])
def test_eq_27_the_chance_of_bankruptcy(spread, chance):
    model = chain(2, 5000, price_range=spread, loss_chance=0, payment="advance").run(1)
    primary = grid(model, "bankrupt")[0]
    assert np.array_equal(primary, grid(model, "price")[0] < 0.5)
    assert primary.mean() == pytest.approx(chance, abs=4 * np.sqrt(chance * (1 - chance) / 5000))


def test_eq_29_no_price_is_low_enough_without_linkage():
    model = chain(4, 250, loss_chance=0, payment="advance", resources="adaptive").run(500)
    assert model.series()["firm_failures"].sum() == 0


@pytest.mark.parametrize(("input_cost", "failures"), [(0.84, 0), (0.86, 15)])
def test_eq_30_all_fail_at_once(input_cost, failures):
    model = chain(**NO_CHANCE, input_cost=input_cost).run(1)
    assert model.series()["firm_failures"].tolist() == [failures]


@pytest.mark.parametrize(
    ("payment", "resources", "by_level", "positions", "last_period"),
    [
        ("advance", "adaptive", [0, 0, 1, 0, 0], 1, 1),
        ("delayed", "adaptive", [5, 3, 1, 0, 0], 5, 1),
        ("advance", "rigid", [0, 0, 2, 4, 3], 3, None),
        ("delayed", "rigid", [54, 54, 52, 36, 3], 41, 10),
    ],
)
def test_the_regime_decides_where_one_bankruptcy_spreads(
    payment, resources, by_level, positions, last_period
):
    model = chain(5, 41, conditions="fragile", payment=payment, resources=resources)
    fail(model, 3, 20)
    failures = history(model, 10)
    assert failures.sum(axis=(0, 2)).tolist() == by_level
    assert failures.any(axis=(0, 1)).sum() == positions
    assert last_period in (None, failures.nonzero()[0].max() + 1)


@pytest.mark.parametrize("payment", ["advance", "delayed"])
@pytest.mark.parametrize("resources", ["adaptive", "rigid"])
def test_at_the_published_margins_it_spreads_nowhere(payment, resources):
    model = chain(5, 41, **NO_CHANCE, payment=payment, resources=resources)
    fail(model, 3, 20)
    assert history(model, 10).sum() == 1


def test_write_offs_are_dated_by_the_round_in_which_the_debtor_fell():
    model = chain(5, 41, conditions="fragile")
    fail(model, 3, 20)
    losses = model.run(1).market.write_offs
    debtors = model.market.levels[losses["debtor"]]
    assert sorted(zip(losses["round"], debtors, strict=True)) == [(1, 3)] * 3 + [(2, 2)] * 9
    row = model.series().iloc[0]
    assert row[["unpaid_failures", "intermediate_failures", "largest_avalanche"]].tolist() == [
        8,
        4,
        9,
    ]


def test_a_users_rule_for_bankruptcy_is_the_one_that_counts():
    class Tough(ChainFirm):
        @rule
        def face_losses(self):
            self.bankrupt = self.profit < -0.9 * self.equity

    model = chain(5, 41, conditions="fragile", firm_class=Tough)
    fail(model, 3, 20)
    assert history(model, 2).sum() == 1
