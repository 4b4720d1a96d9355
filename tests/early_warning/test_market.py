"""Renewal, rationing, the open market and settlement, against cases worked on paper."""

from collections import Counter

import pytest
from pytest import approx


def by_pair(rows, field="amount"):
    return {(row["creditor"], row["debtor"]): row[field] for row in rows if row[field] > 0}


def renewed(model):
    model.credit_market.renew_loans()
    return by_pair(model.credit_market.loans, "new")


def opened(model):
    model.credit_market.renew_loans()
    model.credit_market.open_new_loans()
    model.credit_market.check()
    return by_pair(model.credit_market.loans, "new")


def test_a_link_ends_a_quarter_after_its_last_loan(economy):
    market = economy({"demand": [1, 0]}, {"supply": [9]}, {(0, 0): 4, (0, 1): 2}).credit_market
    market.renew_loans()
    assert by_pair(market.loans) == {(0, 0): 3, (0, 1): 1}
    market.carry_loans()
    assert by_pair(market.loans) == {(0, 0): 0.5}


def test_demand_is_spread_over_old_lenders(economy):
    model = economy({"demand": [8]}, {"supply": [9, 9]}, {(0, 0): 1, (1, 0): 3})
    assert renewed(model) == {(0, 0): 2, (1, 0): 6}
    assert model.agents.get("new_loans") == [8, 2, 6]


def test_a_failed_banks_part_of_demand_is_not_renewed(economy):
    model = economy({"demand": [8], "previous_loans": [4]}, {"supply": [9]}, {(0, 0): 1})
    assert renewed(model) == {(0, 0): 2}


@pytest.mark.parametrize(
    ("reading", "grants"), [("printed", [6, 2]), ("capped", [1, 2]), ("by-request", [0.5, 7.5])]
)
def test_rationing(economy, reading, grants):
    firms = {"demand": [1, 15, 5, 0], "refusal_chance": [0, 0, 1, 0]}
    previous = {(0, 0): 3, (0, 1): 1, (0, 2): 7, (0, 3): 7}
    model = economy(firms, {"supply": [8]}, previous, rationing=reading)
    assert renewed(model) == approx({(0, 0): grants[0], (0, 1): grants[1]})


def test_what_a_cap_leaves_is_lent_on_the_open_market(economy):
    model = economy(
        {"demand": [1, 15]}, {"supply": [8]}, {(0, 0): 3, (0, 1): 1}, rationing="capped"
    )
    assert opened(model) == approx({(0, 0): 1, (0, 1): 7})


@pytest.mark.parametrize("linked", [True, False])
def test_a_bank_draws_for_a_refusal_once(economy, linked):
    """A second draw after a refused renewal would leave 9% without credit, not 30%."""
    size = 4000
    previous = {(0, firm): 1 for firm in range(size)} if linked else None
    model = economy({"demand": [1] * size, "refusal_chance": 0.3}, {"supply": [1e6]}, previous)
    assert 1 - len(opened(model)) / size == approx(0.3, abs=0.025)


def test_a_renewed_loan_is_topped_up_without_a_draw(economy):
    model = economy({"demand": [8], "previous_loans": [4]}, {"supply": [9]}, {(0, 0): 1})
    assert renewed(model) == {(0, 0): 2}
    model.firms[0].refusal_chance = 1
    model.credit_market.open_new_loans()
    assert by_pair(model.credit_market.loans, "new") == {(0, 0): 8}
    assert len(model.credit_market.loans) == 1


@pytest.mark.parametrize("search", ["banks", "firms"])
@pytest.mark.parametrize(("supply", "lent"), [([2, 1, 0.5], 3.5), ([20, 1, 4], 10)])
def test_the_short_side_is_served_in_full(economy, search, supply, lent):
    model = economy({"demand": [1, 2, 3, 4, 0]}, {"supply": supply}, search=search)
    assert sum(opened(model).values()) == approx(lent)
    assert (model.firms.values("new_loans") <= model.firms.values("demand")).all()


def test_negligible_amounts_make_no_link(economy):
    assert opened(economy({"demand": [1e-10, 1]}, {"supply": [5, 1e-10]})) == {(0, 1): 1}


@pytest.mark.parametrize(
    ("search", "demand", "supply"),
    [
        ("banks", [1, 1, 1], [1]),
        ("banks", [1], [1, 1, 1]),
        ("firms", [1, 1, 1], [1]),
        ("firms", [1], [1, 1, 1]),
        ("one-bank", [1], [1, 1, 1]),
    ],
)
def test_nobody_is_favoured_by_their_row(economy, search, demand, supply):
    winners = Counter()
    for seed in range(300):
        (pair,) = opened(economy({"demand": demand}, {"supply": supply}, seed=seed, search=search))
        winners[pair] += 1
    assert sorted(winners.values()) == approx([100] * 3, abs=28)


def test_the_side_that_searches_goes_on_until_it_is_done(economy):
    """One bank drawn from four has money in one case out of four."""
    columns = {"demand": [1] * 2000}, {"supply": [1e6, 0, 0, 0]}
    assert len(opened(economy(*columns, search="firms"))) == 2000
    assert len(opened(economy(*columns, search="one-bank"))) == approx(500, abs=70)


@pytest.fixture
def lent_out(economy):
    """Firm 0 has new loans of 2 and 6, on top of 1 and 3 last quarter; firm 1 has 4, on 2."""

    def build(**parameters):
        firms = {"demand": [8, 4], "rate": [0.02, 0.03], "previous_rate": [0.04, 0.01]}
        previous = {(0, 0): 1, (1, 0): 3, (1, 1): 2}
        model = economy(firms, {"supply": [20, 20]}, previous, **parameters)
        assert renewed(model) == {(0, 0): 2, (1, 0): 6, (1, 1): 4}
        return model

    return build


@pytest.mark.parametrize(
    ("reading", "income"),
    [("outstanding", [0.04 + 0.02, 0.24 + 0.07]), ("printed", [0.04 + 0.04, 0.24 + 0.14])],
)
def test_interest_counts_failing_firms_too(lent_out, reading, income):
    model = lent_out(old_loan_interest=reading)
    model.firms[0].failed = True
    model.credit_market.collect_interest()
    assert model.banks.values("interest_income") == approx(income)
    assert model.banks.get("n_borrowers") == [1, 2]


@pytest.mark.parametrize(
    ("reading", "equity", "losses"),
    [
        ("outstanding", -2, [2.5, 7.5]),
        ("face-value", -2, [3, 9]),
        ("shortfall", -2, [0.5, 1.5]),
        ("shortfall", -50, [2.5, 7.5]),
    ],
)
def test_bad_debt(lent_out, reading, equity, losses):
    model = lent_out(write_off=reading)
    model.firms[0].equity, model.firms[0].failed = equity, True
    model.credit_market.write_off_bad_debt()
    assert model.banks.values("bad_debt") == approx(losses)
    assert by_pair(model.credit_market.write_offs) == approx({(0, 0): losses[0], (1, 0): losses[1]})


def test_a_failed_firm_leaves_the_banks_books(lent_out):
    model = lent_out()
    model.firms[0].failed = True
    model.replace_failed()
    assert by_pair(model.credit_market.loans) == {(1, 1): 5}
    assert model.banks.get(["new_loans", "old_loans"]) == [[0, 0], [4, 1]]
    assert model.firms.get("debt") == [0, 5]


def test_a_firm_keeps_what_a_failed_bank_lent_it(lent_out):
    model = lent_out()
    model.banks[1].failed = True
    model.replace_failed()
    assert by_pair(model.credit_market.loans) == {(0, 0): 2.5}
    assert by_pair(model.credit_market.severed) == {(1, 0): 7.5, (1, 1): 5}
    assert model.firms.get(["debt", "orphan_debt"]) == [[10, 7.5], [5, 5]]
    assert model.banks.get("loan_book") == [2.5, 0]
    assert model.firms.do("carry_loans").get("previous_loans") == [8, 4]
