"""Payments, networks, and the matching in each market."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.stats import chisquare

from creditnet.model import AccountingError, InterbankModel
from creditnet.model.interbank import interbank_market, labour_market, networks
from creditnet.model.interbank.goods_market import log_factorials, shop
from creditnet.model.interbank.matching import DEAREST, match, safest_first
from tests.interbank.support import economy, small


def floats(*values):
    return np.array(values, float)


def test_a_payment_moves_deposits_and_reserves_together():
    model = economy([10, 10], [5, 5], [1, 1])
    model.payments.pay(model.households, floats(4, 0), model.firms, floats(1, 3))
    assert model.households.values("deposits").tolist() == [6, 10]
    assert model.firms.values("deposits") == approx([6, 8])
    assert model.banks.values("deposits") == approx([12, 18])
    assert model.banks.values("reserves") == approx([13, 19])


def test_a_payment_that_would_make_or_lose_money_is_refused_whole():
    model = economy([10, 10], [5, 5], [1, 1])
    with pytest.raises(AccountingError, match="would pay 4, but the firm sector would receive 5"):
        model.payments.pay(model.households, floats(4, 0), model.firms, floats(2, 3))
    with pytest.raises(ValueError, match="one amount for each agent"):
        model.payments.pay(model.households, floats(4, 0, 0), model.firms, floats(1, 3))
    model.check()


def test_the_nine_networks_have_the_published_number_of_links():
    rng = np.random.default_rng(0)
    drawn = [networks.interbank_network(level, 50, rng) for level in range(1, 10)]
    assert [each.sum() // 2 for each in drawn] == [100, 245, 371, 488, 613, 731, 865, 976, 1096]
    for linked in drawn:
        assert (linked == linked.T).all() and not linked.diagonal().any()


@pytest.mark.parametrize("banks", [2, 3, 7, 120])
@pytest.mark.parametrize("level", [1, 9])
def test_networks_of_other_sizes_are_connected(banks, level):
    linked = networks.interbank_network(level, banks, np.random.default_rng(0))
    assert nx.is_connected(nx.from_numpy_array(linked))


def test_connectivity_changes_nothing_else_at_the_start():
    sparse, dense = small(connectivity=1), small(connectivity=9)
    assert (sparse.credit_network == dense.credit_network).all()
    assert (sparse.firms.values("target_leverage") == dense.firms.values("target_leverage")).all()


def test_the_safest_borrower_takes_the_cheapest_linked_money_first():
    demand = floats(8, 0, 7)
    queue = safest_first(demand, floats(3, 1, 2), floats(0, 0, 0))
    linked = np.array([[1, 1, 1, 1], [1, 1, 1, 1], [1, 1, 0, 1]], bool)
    rates = np.tile(floats(0.03, 0.02, 0.01, np.inf), (2, 1))
    loans = match(queue, demand, floats(4, 5, 3, 99), rates, linked, floats(0, 0, 0))
    assert loans[["creditor", "debtor", "amount"]].tolist() == [
        (1, 2, 5),
        (0, 2, 2),
        (2, 0, 3),
        (0, 0, 2),
    ]
    assert loans["interest"] == approx([0.1, 0.06, 0.03, 0.06])


def test_no_loan_is_made_at_a_rate_that_would_swamp_the_books():
    rates, linked = np.array([[DEAREST * 1.01, DEAREST, np.inf, np.nan]]), np.ones((1, 4), bool)
    loans = match(np.array([0]), np.array([9.0]), np.ones(4), rates, linked, np.zeros(1))
    assert loans["creditor"].tolist() == [1]


def test_ties_give_every_order_of_lenders_the_same_chance():
    market = np.array([0]), floats(2), floats(1, 1, 1), np.zeros((1, 3)), np.ones((1, 3), bool)
    draws = (np.arange(6) + 0.5) / 6
    assert len({tuple(match(*market, floats(draw))["creditor"]) for draw in draws}) == 6


def test_loans_follow_the_networks_and_their_lengths():
    model, lengths = small(shortest_loan=3, longest_loan=5, connectivity=1), set()
    for _ in range(60):
        asking = model.firms.values("debt") == 0
        model.step()
        served = asking & (model.firms.values("debt") > 0)
        lengths |= set(model.firms.values("due")[served] - model.period + 1)
        for linked, loans in (
            (model.credit_network, model.firm_debts.book.loans),
            (model.interbank_network, model.bank_debts.book.loans),
        ):
            assert linked[loans["debtor"], loans["creditor"]].all()
    assert lengths == {3, 4, 5}


def test_scarce_labour_is_shared_by_demand():
    model = economy([0] * 4, [1, 1], [1, 1], job_match=1e-12)
    model.households.values("hours")[:] = 1, 0, 1, 0.5
    model.firms.values("hours_wanted")[:] = 4, 2
    labour_market.hire(model)
    assert model.firms.values("hours") == approx([2, 1])
    assert model.households.values("hours").tolist() == [1, 0, 1, 1]
    assert model.tally["unemployment"] == 0.25


def test_rationing_whole_workers_leaves_nobody_idle():
    model = economy([0] * 4, [1, 1], [1, 1], whole_workers=True)
    model.firms.values("hours_wanted")[:] = 5.9, 2.2  # 4 × 5/7 and 4 × 2/7
    labour_market.hire(model)
    assert model.firms.values("hours").tolist() == [3, 1]


@pytest.mark.parametrize(("whole", "hours"), [(False, [0.5, 1]), (True, [0, 1])])
def test_those_in_work_are_hired_first(whole, hours):
    model = economy([0] * 4, [1, 1], [1, 1], job_match=1, whole_workers=whole)
    model.households.values("hours")[:] = 0, 1, 0, 1
    model.firms.values("hours_wanted")[:] = 1.25, 0.25
    labour_market.hire(model)
    assert sorted(model.households.values("hours")[[1, 3]]) == hours
    assert model.households.total("hours") == sum(hours)


PRICES, OUTPUT = floats(1.2, 1, 0, 1.5, 1.1, 2), floats(1, 2, 0, 3, 0.5, 4)
BUDGETS, SELLERS = floats(3, 1.5, 4), np.array([1, 4, 0, 3, 5])


def shortcut(visits, rng):
    draws = rng.standard_exponential(len(BUDGETS) + len(PRICES))
    return shop(np.arange(3), BUDGETS, SELLERS, PRICES, OUTPUT, visits, log_factorials(6), draws)


def explicit(samples):
    spent, stock = np.zeros(3), OUTPUT.copy()
    for shopper, sample in enumerate(samples):
        for firm in sorted((firm for firm in sample if OUTPUT[firm]), key=PRICES.item):
            bought = min(stock[firm], (BUDGETS[shopper] - spent[shopper]) / PRICES[firm])
            stock[firm] -= bought
            spent[shopper] += bought * PRICES[firm]
    return spent, OUTPUT - stock


@pytest.mark.parametrize("visits", [1, 2, 4, 6])
def test_the_shopping_shortcut_has_the_distribution_of_explicit_sampling(visits):
    def outcome(result):
        return tuple(np.concatenate(result).round(8).tolist())

    samples = list(combinations(range(6), visits))
    exact = Counter(outcome(explicit(each)) for each in product(samples, repeat=3))
    rng, trials = np.random.default_rng(1), 10_000
    seen = Counter(outcome(shortcut(visits, rng)) for _ in range(trials))
    assert seen.keys() <= exact.keys()
    if len(exact) > 1:
        expected = [count * trials / len(samples) ** 3 for count in exact.values()]
        assert chisquare([seen[each] for each in exact], expected).pvalue > 0.001


def interbank_session(**settings):
    """Bank 0 has 47 to spare and a buffer of 7; banks 1 and 2 each want 30."""
    model = economy([50, 0, 0], [50, 0, 0], [2, 1, 2], [(1, 1, 6), (2, 2, 6)], **settings)
    banks = model.banks.values
    banks("reserves")[:] = 0.03 * banks("deposits") + floats(47, 0, 0)
    banks("buffer")[:] = 7, 30, 30
    banks("leverage_cap")[0], banks("expected_shortfall")[0] = 100, 1
    model.interbank_network[:] = True
    interbank_market.lend(model)
    return model


def test_the_more_leveraged_bank_is_rationed_and_marked_short():
    model = interbank_session(shortfall_weight=0)
    assert model.banks.values("debt") == approx([0, 10, 30])
    assert model.banks.values("short").tolist() == [False, True, False]
    assert (model.tally["hoarding"], model.tally["buffer_share"]) == approx((7 / 47, 7 / 47))


def test_a_lender_without_capital_hoards_more_than_its_buffer():
    model = interbank_session(shortfall_weight=0.1)
    assert (model.tally["hoarding"], model.tally["buffer_share"]) == approx((27 / 47, 7 / 47))


def test_the_corridor_refuses_dear_loans():
    # The rates are 0.0415 at leverage 3, and 0.0750 at leverage 6.
    assert interbank_session(shortfall_weight=0, corridor=True).banks.values("debt") == approx(
        [0, 0, 30]
    )


@pytest.mark.parametrize(("outflow", "drawn"), [("principal", 6), ("deposits", 10)])
def test_what_falls_due_next_period(outflow, drawn):
    model = economy([0, 0], [4, 4], [1, 1], [(1, 0, 6), (1, 1, 5)], outflow=outflow)
    model.firms[0].due = 1
    interbank_market.set_buffers(model)
    assert model.banks.values("maturing_out") == approx([drawn, 0])
    assert model.banks.values("maturing_in") == approx([0, 6])


def test_the_graph_tells_firm_loans_from_interbank_loans():
    model = InterbankModel(seed=1).run(30)
    graph, totals = model.graph, Counter()
    for *ends, loan in graph.edges(data=True):
        kinds = sorted(graph.nodes[end]["kind"] for end in ends)
        assert kinds == {"loan": ["bank", "firm"], "interbank loan": ["bank", "bank"]}[loan["kind"]]
        totals[loan["kind"]] += loan["amount"]
    assert totals["loan"] == approx(model.firms.total("debt"))
    assert totals["interbank loan"] == approx(model.banks.total("debt")) != 0
