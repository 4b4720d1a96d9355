"""Where the credit market differs from the early-warning paper's."""

import numpy as np
import pytest
from pytest import approx

from creditnet.model.early_warning.lending import DROPPED


def new_loans(model):
    loans = model.credit_market.loans
    return {(int(x["creditor"]), int(x["debtor"])): x["new"] for x in loans[loans["new"] > 0]}


def trade(model):
    market = model.credit_market
    market.drop_lenders()
    market.renew_loans()
    market.open_new_loans()
    market.count_links()
    return new_loans(model)


def test_no_loan_exceeds_its_share_of_the_opening_supply(economy):
    model = economy({"demand": [50] * 30}, {"supply": [100]})
    assert list(trade(model).values()) == approx([4] * 25)
    assert model.banks[0].n_links == 25
    assert sorted(model.firms.values("n_links")) == [0] * 5 + [1] * 25


def test_a_renewal_is_capped_and_never_topped_up(economy):
    """The firm asks its two lenders for 9 and 3; the first may lend 4, the second has room left."""
    model = economy({"demand": [12]}, {"supply": [100, 200, 50]}, {(0, 0): 3, (1, 0): 1})
    assert trade(model) == approx({(0, 0): 4, (1, 0): 3, (2, 0): 2})


def test_a_short_bank_rations_by_old_loans_but_never_above_a_request(economy):
    previous = {(0, 0): 3, (0, 1): 1}
    model = economy({"demand": [2, 20]}, {"supply": [10]}, previous, largest_share=1)
    assert trade(model) == approx({(0, 0): 2, (0, 1): 2.5})


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_remainders_are_judged_against_the_amounts(economy, scale):
    model = economy({"demand": [scale] * 9}, {"supply": [0.7 * scale]}, largest_share=1 / 7)
    assert len(trade(model)) == 7


@pytest.mark.parametrize("previous", [{}, dict.fromkeys([(0, 0), (0, 1), (1, 0), (1, 1)], 1)])
def test_only_a_restricted_bank_refuses_only_a_barred_firm(economy, previous):
    firms = {"demand": [10, 10], "barred": [True, False]}
    model = economy(firms, {"supply": [25, 25], "restricted": [True, False]}, previous)
    assert trade(model) == approx({(0, 1): 1, (1, 0): 1, (1, 1): 1})


def test_a_dropped_lender_is_not_asked_but_is_still_owed(economy):
    """The firm asks the other lender for its old half only, and a newcomer for the rest."""
    firm = {"demand": [4], "satisfied": True, "drop_draw": 0}
    model = economy(firm, {"supply": [1000] * 3}, {(0, 0): 1, (1, 0): 1})
    assert trade(model) == approx({(1, 0): 2, (2, 0): 2})
    assert model.credit_market.loans["amount"].tolist() == approx([0.5, 2.5, 2])


def test_satisfied_firms_drop_small_lenders_more_often(economy):
    n = 4000
    draws = np.tile((np.arange(n / 2) + 0.5) / (n / 2), 2)
    firms = {"satisfied": np.arange(n) < n / 2, "drop_draw": draws}
    previous = {(bank, firm): (3, 1)[bank] for bank in range(2) for firm in range(n)}
    market = economy(firms, {"supply": [0, 0]}, previous, drop_chance=0.5, memory=1).credit_market
    market.drop_lenders()
    dropped = market.loans[market.loans["answer"] == DROPPED]
    assert sorted(dropped["debtor"]) == list(range(n // 4))
    assert dropped["creditor"].mean() == approx(1 / (1 + np.exp(-0.5)), abs=2e-3)


def test_a_firm_is_satisfied_when_it_got_all_it_asked_for(economy):
    firms = economy({"demand": [3, 3], "new_loans": [3 - 1e-12, 2.99]}).firms
    assert firms.do("note_credit").values("satisfied").tolist() == [True, False]


@pytest.mark.parametrize(("write_off", "lost"), [("outstanding", 6 + 2), ("face-value", 6 + 4)])
def test_a_failing_firm_pays_no_interest(economy, write_off, lost):
    firms = {"demand": [3, 6], "rate": 0.02, "previous_rate": 0.01, "failed": [False, True]}
    model = economy(firms, {"supply": [1000]}, {(0, 0): 2, (0, 1): 4}, write_off=write_off)
    trade(model)
    model.credit_market.collect_interest()
    model.credit_market.write_off_bad_debt()
    assert model.banks[0].interest_income == approx(0.02 * 3 + 0.01 * 1)
    assert model.banks[0].bad_debt == approx(lost)
    assert model.credit_market.surviving() == approx((3, 1))


def test_a_failed_banks_loans_vanish(economy):
    banks = {"supply": [1000, 1000], "failed": [True, False]}
    model = economy({"demand": [8]}, banks, {(0, 0): 3, (1, 0): 1})
    trade(model)
    model.replace_failed()
    firm = model.firms[0]
    assert (firm.new_loans, firm.old_loans, firm.capital) == approx((2, 0.5, 3.5))
    assert model.credit_market.severed["amount"] == approx([7.5])
    model.check()
