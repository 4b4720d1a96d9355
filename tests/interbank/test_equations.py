"""Each agent's rules, on cases worked on paper."""

import math

import numpy as np
import pytest
from pytest import approx

from creditnet.model import InterbankModel
from tests.core.support import refused
from tests.interbank.support import given, small


def bank(settings=None, **values):
    return given(small(**settings or {}).banks[0], **values)


def test_transfers_buy_the_output_of_full_employment():
    assert InterbankModel.parameter_class().transfers == approx(732.81, abs=0.005)


def test_eq_3_budget():
    household = given(small().households[0], hours=0.5, opening_equity=10)
    household.earn(2.0)
    household.plan_spending()
    assert (household.pay, household.tax) == (1, 0.4)
    assert household.budget == approx(0.8 * (0.6 + 732.8125 / 750) + 2)


@pytest.mark.parametrize(
    ("hours", "draw", "employable"), [(0.1, 0.99, True), (0, 0.47, True), (0, 0.49, False)]
)
def test_who_is_employable(hours, draw, employable):
    household = given(small().households[0], hours=hours, search_draw=draw)
    household.look_for_work()
    assert household.employable is employable


@pytest.mark.parametrize(("indexation", "wage"), [(0, 1.96), (1, 1.98)])
def test_eq_4_wage(indexation, wage):
    # û goes from 0.1 to 0.2, so wages lose 0.05 × 0.1 + 0.15 × 0.1; π̂ is 0.01.
    union = small(union_memory=4, indexation=indexation).union[0]
    union.set_wage(0.5, 0.04)
    assert union.wage == approx(wage)


def test_eqs_5_and_6_bills_and_the_central_banks_profit():
    model = small()
    central = given(model.central_bank[0], advances=100, bills=1000, firm_interest=3)
    central.earn(1100)
    assert (central.profit, central.equity) == approx((5 + 10 - 11, 7))
    government = given(model.government[0], bills=1000, cash=-25)
    government.issue_bills()
    assert (government.bills, government.equity) == (1025, -1025)


@pytest.mark.parametrize(
    ("reserves", "advances", "change"), [(-7, 4, 10), (5, 4, -2), (30, 4, -4), (30, 0, 0)]
)
def test_eq_7_advances(reserves, advances, change):
    assert bank(deposits=100, reserves=reserves, advances=advances).advance_needed == approx(change)


def test_eqs_9_to_16_a_firms_period():
    firm = given(small().firms[0], equity=4, target_leverage=2.5, opening_deposits=4)
    firm.plan_borrowing()
    assert firm.demand == 10
    given(firm, debt=10, interest_due=0.5).plan_borrowing()
    assert firm.demand == 0
    firm.plan_hiring(2.0)
    assert firm.hours_wanted == 5
    given(firm, hours=4).produce(2.0)
    firm.set_price()
    assert (firm.output, firm.price) == approx((8, 1.1 * 8.5 / 8))
    given(firm, sales=9.46).earn()
    firm.share_profit()
    assert (firm.profit, firm.tax, firm.dividend, firm.equity) == approx((1, 0.4, 0.3, 4.3))


def test_a_loss_is_neither_taxed_nor_shared():
    firm = given(small().firms[0], equity=4, profit=-1)
    firm.share_profit()
    assert (firm.tax, firm.dividend, firm.equity) == (0, 0, 3)


def test_eq_12_markup_waits_for_a_share_to_compare():
    firm = given(small().firms[0], sold=10)
    firm.update_markup(100.0)
    assert firm.markup == 0.1
    given(firm, sold=30).update_markup(100.0)
    assert firm.markup == approx(0.12)


def test_eqs_19_to_22_loan_rate():
    lender = bank(deposits=70, advances=20, debt=10, interest_due=0.3, expected_shortfall=0.25)
    lender.plan_lending()
    assert lender.cost_of_funds == approx((0.7 + 1 + 0.3) / 100)
    risk = 1 - math.exp(-0.07)
    assert lender.quote_firm(2.0) == approx((1.02 - risk / 2) / (1 - risk) - 1)


@pytest.mark.parametrize(("capped", "recovery"), [(True, 1), (False, 2)])
def test_expected_recovery_from_a_firm_with_little_debt(capped, recovery):
    lender = bank({"cap_recovery": capped}, cost_of_funds=0.01, expected_shortfall=1)
    risk = 1 - math.exp(-0.07)
    assert lender.quote_firm(0.5) == approx((1.01 - risk * recovery) / (1 - risk) - 1)


@pytest.mark.parametrize(
    ("reading", "profit", "equity"), [("before-tax", 2, 10.6), ("after-tax", 3, 9.9)]
)
def test_eqs_23_and_24_bank_profit(reading, profit, equity):
    earner = bank({"interbank_interest": reading}, equity=10, opening_reserves=50)
    given(earner, firm_interest=4, interbank_income=0.5, advances=20, opening_deposits=100)
    given(earner, interest_due=1).earn()
    earner.share_profit()
    assert (earner.profit, earner.equity) == approx((profit, equity))


@pytest.mark.parametrize(
    ("state", "supply"),
    [
        ({}, 240 - 60),
        ({"expected_shortfall": 0.1}, 100 - 60),
        ({"expected_shortfall": 0.1, "leverage_cap": 8}, 80 - 60),
        ({"expected_shortfall": 0.5}, 0),
        ({"short": True}, 0),
        ({"failed": True}, 0),
    ],
)
def test_eq_26_credit_supply(state, supply):
    lender = bank(equity=10, firm_loans=50, interbank_loans=10, **state)
    lender.plan_lending()
    assert lender.credit_supply == approx(supply)


def test_expected_shortfall_is_the_mean_of_the_worst_three_in_a_hundred_and_forgets():
    learner = bank(at_risk=50)
    seen = {}
    for period in range(1, 105):
        learner.model.period = period
        given(learner, written_off={1: 5, 2: 80, 3: 10, 4: 15}.get(period, 0)).learn_from_losses()
        seen[period] = learner.expected_shortfall
    assert [seen[p] for p in (1, 4, 101, 102, 104)] == approx([0.1 / 3, 0.5, 0.5, 0.5 / 3, 0])


@pytest.mark.parametrize(
    ("reserves", "buffer", "demand", "supply"),
    [(10, 23.9, 16.9, 0), (40, 23.6, 0, 13.4), (100, 23, 0, 20)],
)
def test_eqs_27_to_29_buffer_demand_and_supply(reserves, buffer, demand, supply):
    # Out: 0.21 × 100 + 13. In: 2 + 0.8 × 10 + 1% of reserves. Room: 5 × 10 − 30.
    planner = bank(deposits=100, reserves=reserves, expected_shortfall=0.2, equity=10)
    given(planner, maturing_out=13, maturing_in=10, firm_interest=2, firm_loans=30).set_buffer()
    planner.plan_interbank()
    assert (planner.buffer, planner.demand, planner.interbank_supply) == approx(
        (buffer, demand, supply)
    )


@pytest.mark.parametrize(("floored", "buffer"), [(True, 0), (False, 21 - 30)])
def test_the_buffer_covers_advances_and_has_a_floor(floored, buffer):
    planner = bank({"floor_buffer": floored}, deposits=0, reserves=0, advances=20, maturing_in=30)
    planner.set_buffer()
    assert planner.buffer == approx(buffer)


def test_eqs_30_and_31_interbank_rate():
    risk = 1 - math.exp(-0.05)
    assert bank(expected_shortfall=0.25).quote_bank(10) == approx(
        (1.01 - risk / 2) / (1 - risk) - 1
    )
    assert bank(equity=0, firm_loans=1).leverage == 100


def test_adjusted_degree_counts_loans_to_firms_at_open_banks():
    lender = bank(equity=10, firm_loans=50, interbank_loans=99, n_borrowers=6)
    lender.measure_degree()
    assert lender.adjusted_degree == approx(6 / 30 * 5 * 50)
    given(lender, failed=True).measure_degree()
    assert lender.adjusted_degree == 0


def test_the_first_loans_hire_everyone():
    model = InterbankModel(seed=1)
    firms, banks = model.firms.values, model.banks.values
    assert (firms("target_leverage") * firms("equity")).sum() == approx(2 * 750)
    np.testing.assert_allclose(banks("equity") / banks("reserves"), 0.08)
    thin = InterbankModel(seed=1, max_leverage=10)
    assert 10 * thin.banks.total("equity") == approx(0.75 * 1500)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"connectivity": 10}, "connectivity must be a whole number from 1 to 9"),
        ({"n_firms": 800}, r"n_firms \(800\) must be at most n_households"),
        ({"n_banks": 300}, "at most n_firms"),
        ({"shortest_loan": 31}, "at most longest_loan"),
        ({"advance_rate": 0.005}, "at most advance_rate"),
        ({"spend_wealth": 0.01}, "must be above deposit_rate"),
        ({"spend_wealth": 0.011}, "no room for transfers"),
    ],
)
def test_values_that_do_not_fit_are_refused(settings, message):
    with refused(message):
        InterbankModel(**settings)


def test_values_that_the_thesis_does_not_give_say_so():
    declared = InterbankModel.parameter_class.declared()
    for name in ("first_markup", "natural_unemployment", "fire_sale_price", "median_leverage"):
        assert "†" in declared[name].label and "not given" in declared[name].meaning
    assert "†" not in declared["tax"].label + declared["tax"].meaning
