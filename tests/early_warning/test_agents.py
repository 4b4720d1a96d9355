"""Each equation of firms and banks, against a case worked on paper."""

import numpy as np
import pytest
from pytest import approx

from creditnet.model import EarlyWarningModel


def test_strategies_run_from_0_to_7_and_none_counts_as_7(economy):
    firms = economy({"strategy": [0, 1, 6, 14, -1]}).firms
    assert firms.values("target_leverage").tolist() == [0, 0.5, 3, 7, 7]


def test_mean_revenue_follows_its_ingredients():
    model = EarlyWarningModel(seed=0)
    assert model.params.mean_revenue == approx(0.334333, abs=1e-6)
    model.set(risk_premium=0.01, base_rate=0.03, productivity=0.2, margin=0.05)
    assert model.params.mean_revenue == approx(0.55)


def test_loans_enter_their_second_quarter(economy):
    columns = {"new_loans": [4], "rate": [0.02], "orphan_loans": [1]}
    model = economy(columns, {"new_loans": [3]}, carry_over=0.25)
    firm, bank = model.firms.do("carry_loans")[0], model.banks.do("carry_loans")[0]
    assert (firm.previous_loans, firm.previous_rate) == (4, 0.02)
    assert (firm.new_loans, firm.old_loans, firm.orphan_debt) == (0, 1, 0.25)
    assert (bank.new_loans, bank.old_loans) == (0, 0.75)


def test_demand_rate_and_chance_of_refusal(economy):
    columns = {"equity": [2, 2, 1], "old_loans": [1, 0, 9], "strategy": [6, 0, -1]}
    firms = economy(columns, refusal=0.1).firms.do("plan_borrowing")
    assert firms.values("demand") == approx([5, 0, 0])
    assert firms.values("rate")[:2] == approx([0.02, 0.01])
    assert firms.values("refusal_chance")[:2] == approx([0.3, 0])


def test_supply(economy):
    columns = {"equity": [5, 5, 1], "old_loans": [4, 0, 9], "strategy": [4, 0, -1]}
    assert economy(banks=columns).banks.do("plan_lending").values("supply") == approx([11, 5, 0])


def test_output_and_profit_of_a_firm(economy):
    columns = {
        **{"equity": [2], "new_loans": [5], "old_loans": [1]},
        **{"rate": [0.02], "previous_rate": [0.03], "shock": [0.25]},
    }
    model = economy(columns, risk_premium=0.01, margin=0.2, shock_sd=2)  # m = 1, so u = 1.5
    firm = model.firms.do("produce").do("earn")[0]
    assert (firm.debt, firm.capital, firm.leverage) == (6, 8, 3)
    assert firm.output == approx(0.8)
    assert firm.profit == approx(1.2 - 0.02 - 0.1 - 0.03 - 0.01)


def test_degree_and_profit_of_a_bank(economy):
    columns = {
        **{"equity": [5], "new_loans": [16], "old_loans": [4]},
        **{"interest_income": [0.5], "bad_debt": [2], "n_borrowers": [3]},
    }
    bank = economy({"equity": [1] * 4}, columns).banks.do("measure_degree").do("earn")[0]
    assert (bank.loan_book, bank.deposits, bank.leverage) == (20, 15, 4)
    assert bank.adjusted_degree == approx(3 / 4 * 4 * 20)
    assert bank.profit == approx(0.5 - 2 - 0.2 - 0.01)


@pytest.mark.parametrize("kind", ["firms", "banks"])
def test_profits_are_shared_and_losses_borne_in_full(economy, kind):
    model = economy(**{kind: {"equity": [1, 1, 1, 1], "profit": [1, -0.5, -1, -3]}})
    sector = getattr(model, kind).do("update_equity")
    assert sector.values("equity") == approx([1.6, 0.5, 0, -2])
    assert sector.values("opening_equity").tolist() == [1] * 4
    assert sector.values("failed").tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("reading", "mean", "expected"),
    [
        ("capped-mean", 0.3, [0.1, 0.15, 0.25]),
        ("capped-mean", 0.9, [0.1, 0.2, 0.4]),
        ("capped-mean", 0.05, [0.1, 0.1, 0.1]),
        ("capped-draw", 0.9, [0.1, 0.3, 0.5]),
        ("fixed", 0.3, [0.1, 0.2, 0.4]),
        ("uncapped", 0.9, [0.1, 0.3, 0.7]),
    ],
)
def test_equity_of_an_entering_firm(economy, reading, mean, expected):
    firms = economy({"entry_draw": [0, 0.25, 0.75]}, entry_size=reading).firms
    assert firms.do("enter", mean).values("equity") == approx(expected)


def test_equity_of_an_entering_bank(economy):
    banks = economy(banks={"entry_draw": [0, 0.5]}).banks
    assert banks.do("enter", 40.0).values("equity") == approx([1, 3])


def test_entrants_are_sized_by_the_survivors_and_start_blank(economy):
    equity = np.array([0.2, 0.4, *[-5] * 300])
    model = economy({"equity": equity, "failed": equity < 0, "scores": 1, "profit": 1})
    model.replace_failed()
    firms = model.firms
    assert firms.values("equity")[:2].tolist() == [0.2, 0.4]
    assert firms.values("equity")[2:] == approx(0.1 + 0.2 * firms.values("entry_draw")[2:])
    assert np.ptp(firms.values("equity")[2:]) > 0.19
    assert firms.values("scores").sum(axis=1).tolist() == [15, 15, *[0] * 300]
    assert firms.values("profit").sum() == 2


def test_with_no_survivor_entrants_are_the_smallest(economy):
    model = economy({"equity": [-1, -1], "failed": True}, {"equity": [-1], "failed": True})
    model.replace_failed()
    assert model.agents.get("equity") == [0.1, 0.1, 1]
