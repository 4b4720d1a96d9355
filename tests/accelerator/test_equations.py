"""The paper's equations, on cases worked on paper."""

import math

import numpy as np
import pytest

from creditnet.agents import DownstreamFirm
from creditnet.model import AcceleratorModel, CutEquity, Fail


class Priced(DownstreamFirm):
    """Meets the price draw that the test gives it."""

    luck = 0.5

    def earn(self):
        self.price_draw = self.luck
        super().earn()


def chain(luck=0.5, equity=(0.25, 0.25, 1), **parameters):
    """One firm, one supplier and one bank. With α = β = 1/2, every power is a square root.

    The firm makes Y = 8√0.25 = 4, so Q = 1, W = 1.25 and B = 1; its leverages are 4 and 4.
    The supplier pays W = 1.25 and borrows B = 1. Base rates: supplier 1, bank 0.5. Every premium
    is 0.5√4 = 1, so trade credit costs 2 and each loan 1.5.
    """
    model = AcceleratorModel(
        seed=1,
        downstream_class=Priced,
        **{
            "n_downstream": 1,
            "n_upstream": 1,
            "n_banks": 1,
            "output_scale": 8,
            "returns_to_scale": 0.5,
            "interest": 0.5,
            "min_price": 0,
            "input_share": 0.25,
            "downstream_labour": 0.3125,
            "upstream_labour": 1.25,
            **parameters,
        },
    )
    agents = [sector[0] for sector in model.sectors.values()]
    for agent, each in zip(agents, equity, strict=True):
        agent.equity = each
    agents[0].luck = luck
    model.step()
    model.check()
    return model, *agents


def last(model, *names):
    return model.series().iloc[-1][list(names)].tolist()


FAILURES = ("downstream_failures", "upstream_failures", "bank_failures")


def test_a_period_in_which_everyone_pays():
    model, firm, supplier, bank = chain(luck=0.75)
    assert (firm.output, firm.trade_credit, firm.wage_bill, firm.loan) == (4, 1, 1.25, 1)
    assert (supplier.output, supplier.wage_bill, supplier.loan) == (1, 1.25, 1)
    assert (firm.trade_rate, firm.loan_rate, supplier.loan_rate) == (2, 1.5, 1.5)
    assert firm.price == 1.5
    assert firm.profit == 6 - 1.25 - 1.5 - 3
    assert supplier.profit == 3 - 1.25 - 1.5
    assert bank.profit == 1.5 + 1.5
    assert (firm.equity, supplier.equity, bank.equity) == (0.5, 0.5, 4)
    assert (firm.leverage, supplier.leverage, bank.leverage) == (8, 4, 2)
    assert bank.adjusted_degree == 1 * 2 * 2
    assert last(model, "output", "trade_credit", "bank_credit", "bad_debt") == [4, 1, 2, 0]
    assert set(firm.lenders) == {supplier, bank}
    assert list(model.firms) == [firm, supplier]


def test_a_self_financed_firm_borrows_nothing_and_still_pays_wages():
    _, firm, _, bank = chain(luck=0.75, equity=(16, 64, 1))
    assert (firm.output, firm.wage_bill, firm.loan, firm.cash) == (32, 10, 0, 6)
    assert firm.loan_rate == 0.5  # no premium
    assert firm.trade_rate == pytest.approx(0.5 / 8 + 0.5 * math.sqrt(0.5))
    assert firm.profit == pytest.approx(48 - 10 - (1 + firm.trade_rate) * 8)
    assert (bank.n_borrowers, bank.profit) == (0, 0)


def test_net_worth_of_exactly_zero_is_failure():
    assert last(chain(luck=5.5 / 8)[0], "downstream_failures") == [1]
    assert last(chain(luck=5.51 / 8)[0], "downstream_failures") == [0]


def test_a_failure_passes_to_the_supplier_and_on_to_the_bank():
    model, *agents = chain(luck=0)
    assert last(model, *FAILURES) == [1, 1, 1]
    assert last(model, "upstream_bad_debt", "bank_bad_debt", "bad_debt") == [3, 5, 8]
    losses = [market.write_offs[["amount", "round"]].tolist() for market in model.markets]
    assert losses == [[(3, 1)], [(2.5, 1)], [(2.5, 2)]]
    assert all(0 < agent.equity <= 2 and agent.born == 1 for agent in agents)
    assert model.graph.number_of_edges() == 0


@pytest.mark.parametrize(
    ("once", "profits"), [(False, (-1.25 - 2.125, -2.125)), (True, (-1.25, -1))]
)
def test_an_unpaid_claim_counts_twice_unless_told_otherwise(once, profits):
    # The supplier needs no loan, and asks 0.5/4 + 1; the bank asks 0.5/4 + 1 too.
    _, _, supplier, bank = chain(luck=0, equity=(0.25, 16, 16), count_loss_once=once)
    assert (supplier.bad_debt, bank.bad_debt) == (2.125, 2.125)
    assert (supplier.profit, bank.profit) == profits


def test_a_supplier_that_fails_by_itself_starts_the_chain():
    model, *_ = chain(luck=0.99, upstream_labour=4.25)
    assert last(model, *FAILURES)[:2] == [0, 1]
    assert model.upstream_loans.write_offs["round"].tolist() == [1]
    assert model.trade_credit.severed["amount"].tolist() == [1]


@pytest.mark.parametrize("once", [False, True])
def test_a_shock_costs_lenders_what_the_same_failure_costs_within_a_period(once):
    settings = {"equity": (0.25, 0.25, 100), "count_loss_once": once}
    natural, *_, bank = chain(luck=0, **settings)
    shocked, firm, _, shocked_bank = chain(luck=0.99, **settings)
    shocked.shock(Fail(firm))
    shocked.check()
    assert shocked_bank.born == 0
    assert shocked_bank.equity == pytest.approx(bank.equity)
    for ours, theirs in zip(shocked.markets, natural.markets, strict=True):
        assert ours.write_offs.tolist() == theirs.write_offs.tolist() != []


def test_shocks_count_once_in_the_next_row():
    model, firm, *_ = chain(luck=0.75)
    model.shock(Fail(firm))
    model.shock(CutEquity("bank", 1))
    model.set(interest=1e-6, min_price=1, downstream_labour=0.01, upstream_labour=0.01)
    model.step()
    assert last(model, *FAILURES, "bad_debt") == [1, 1, 2, 8]
    model.step()
    assert last(model, *FAILURES, "bad_debt") == [0, 0, 0, 0]


@pytest.mark.parametrize(
    ("old", "new", "eagerness", "chance"),
    [(0.03, 0.02, 1, 1 - math.exp(-0.5)), (0.03, 0.02, 4, 1 - math.exp(-2)), (0.03, 0.02, 0, 0),
     (0.02, 0.02, 1e5, 0), (0.02, 0.03, 1e5, 0), (0.0201, 0.02, 1e5, 1)],
)  # fmt: skip
def test_the_chance_of_switching(old, new, eagerness, chance):
    firm = AcceleratorModel(n_downstream=1, switching=eagerness).downstream[0]
    assert firm.switches(old, new, np.arange(10_000) / 10_000).mean() == pytest.approx(
        chance, abs=1e-4
    )


def test_k_is_the_top_banks_share_of_adjusted_degree():
    model = AcceleratorModel(seed=2, n_banks=30, min_price=0.99, output_scale=2.5).run(3)
    assert model.series().filter(like="failures").to_numpy().sum() == 0
    degrees = []
    for bank in model.banks:
        loans = sum(firm.loan for firm in bank.borrowers)
        degrees.append(len(bank.borrowers) / 750 * loans / bank.opening_equity * loans)
    assert last(model, "k") == pytest.approx([sum(sorted(degrees)[-2:]) / sum(degrees)])


def test_growth_is_the_log_difference_of_output():
    series = AcceleratorModel(seed=1).run(5).series()
    assert series.output[0] == 1000
    assert series.growth.tolist() == pytest.approx([0, *np.diff(np.log(series.output))])
