"""The default stage, liquidation, entry and shocks, on balance sheets worked on paper."""

import pytest
from pytest import approx

from creditnet.model import CutEquity, Fail, FailLargest, Intervention
from creditnet.model.interbank import entry
from creditnet.model.interbank.defaults import Cascade
from tests.core.support import refused
from tests.interbank.support import balance, economy, small


def settled(model):
    Cascade(model).close_period()
    return model


def whole(model):
    entry.start_firms(model)
    balance(model)
    model.check()


def test_lenders_share_a_failed_firms_deposits_by_their_loans():
    model = settled(economy([0, 0], [-4, 1], [10, 10], [(0, 0, 30), (1, 0, 10)]))
    assert model.banks.values("equity") == approx([7, 9])
    assert model.firm_debts.book.write_offs["amount"] == approx([3, 1])
    assert model.recoveries == {"loans": approx([0.9]), "interbank": [], "deposits": []}
    assert (model.firms[0].deposits, model.firms[0].debt) == approx((0, 0))
    whole(model)


def test_lenders_also_cover_an_overdraft():
    model = settled(economy([0, 0], [-12, 1], [20, 10], [(0, 0, 10)]))
    assert model.banks[0].equity == approx(8)
    assert model.recoveries["loans"] == [0]
    whole(model)


def test_only_loans_that_are_due_are_repaid():
    model = economy([0, 0], [1, 1], [9, 9], [(0, 0, 5), (0, 1, 5)], [(1, 0, 3)])
    model.firms[0].due = 0
    settled(model)
    assert model.firms.values("debt").tolist() == [0, 5]
    assert model.banks.total("debt") == 0
    whole(model)


def chain(**settings):
    """Firm 0 costs bank 1 twelve. That bank owes 20 to bank 2, 50 to firm 1, 30 to a household."""
    loans = [(1, 0, 40), (0, 1, 46), (1, 2, 10)]
    return economy([0, 30, 38], [-12, 4, 10], [9, 2, 1], loans, [(2, 1, 20)], **settings)


def test_a_loss_runs_from_a_firm_through_two_banks_to_depositors_and_back():
    # Bank 1 lacks 10 of 100, so bank 2 loses 2 and lacks 1 of 58. Firm 1 loses 5 and lacks 1.
    model = settled(chain())
    assert model.banks.values("equity") == approx([8, 0, 0])
    assert model.banks.values("failed").tolist() == [False, True, True]
    assert model.households.values("deposits") == approx([0, 27, 38 * 57 / 58])
    assert model.firms.values("equity") == approx([0, 0, 10 - 20 / 58])
    assert model.tally == approx(
        {
            "firm_failures": 2,
            "firm_failures_trading": 1,
            "firm_failures_deposits": 1,
            "bank_failures": 2,
            "bank_failures_firms": 1,
            "bank_failures_interbank": 1,
            "bad_debt": 13,
            "interbank_losses": 2,
            "deposit_losses": 9,
            "rescues": 0,
        }
    )
    assert model.firm_debts.book.write_offs["round"].tolist() == [1, 4]
    assert model.bank_debts.book.write_offs["round"].tolist() == [2]
    assert model.deposit_ledgers[0].write_offs["round"].tolist() == [2, 3]
    assert model.recoveries["interbank"] == approx([0.9])
    assert model.recoveries["deposits"] == approx([0.9, 57 / 58])
    assert model.banks.values("written_off") == approx([1, 12, 2])
    assert model.banks.exits["row"].tolist() == [1, 2]
    whole(model)


def test_liquidation_puts_other_banks_first_in_line_for_losses():
    # Bank 1 sells its loan of 10 for 8 and lacks 12, all borne by bank 2.
    # That sells the remaining 8 for 6.4, and lacks 12.6 of 58.
    model = settled(chain(liquidation=True))
    assert model.households.values("deposits") == approx([0, 30, 38 * 45.4 / 58])
    assert model.recoveries["interbank"] == approx([0.4])
    assert model.tally["firm_failures"] == 1
    assert (model.central_bank[0].firm_loans, model.central_bank[0].equity) == approx((10, 3.6))
    assert model.firms[2].debt == 10 and list(model.firms[2].lenders) == [model.central_bank[0]]
    whole(model)


@pytest.mark.parametrize("liquidation", [False, True])
def test_the_government_pays_what_exceeds_all_claims(liquidation):
    model = settled(economy([3, 0], [0, 0], [-10, 5], [], [(1, 0, 2)], liquidation=liquidation))
    assert (model.tally["rescues"], model.tally["bank_failures_income"]) == approx((5, 1))
    assert model.banks.values("equity") == approx([0, 3])
    whole(model)


def test_deposits_that_are_only_rounding_do_not_stall_the_cascade():
    model = economy([0, 5], [0, 5], [-1e-8, 1])
    model.banks[0].deposits += 1e-7
    assert settled(model).banks[0].equity == approx(0, abs=1e-12)


def test_the_agency_resells_to_the_banks_with_most_headroom_and_keeps_the_rest():
    loans = [(0, 0, 30), (0, 1, 10), (1, 1, 6)]
    model = economy([50, 50, 50], [5, 5, 5], [-1, 0.5, 0.75], loans, liquidation=True)
    entry.resell_loans(settled(model))
    # Room is 24 × 0.5 − 6 and 24 × 0.75, so they buy 15% and 45% of each loan.
    book = model.firm_debts.book.loans
    assert book[["creditor", "debtor"]].tolist() == [(1, 0), (1, 1), (2, 0), (2, 1)]
    assert book["amount"] == approx([4.5, 7.5, 13.5, 4.5])
    assert book["interest"] == approx(book["amount"] / 10)
    assert model.firm_debts.agency.loans["amount"] == approx([12, 4])
    whole(model)


def test_when_little_is_for_sale_the_bank_with_most_headroom_takes_it_all():
    loans = [(0, 0, 4), (1, 1, 6)]
    model = economy([50, 50, 50], [5, 5, 5], [-1, 9, 1], loans, liquidation=True)
    entry.resell_loans(settled(model))
    assert model.banks.values("firm_loans") == approx([0, 6, 4])
    assert not len(model.firm_debts.agency.loans)


def test_an_entrant_is_new_but_keeps_the_places_leverage():
    model = settled(economy([10, 10, 30, 10], [-1, 1], [9, 9], [(0, 0, 5)]))
    firm = model.firms[0]
    firm.markup, before, leverage = 0.3, firm.unique_id, firm.target_leverage
    whole(model)
    stake = firm.equity / 40
    assert 0 < stake < 0.1
    assert model.households.values("deposits") == approx([10 - 10 * stake, 10, 30 - 30 * stake, 10])
    assert (firm.markup, firm.target_leverage, firm.has_traded) == (0.1, leverage, False)
    assert firm.unique_id > before


@pytest.mark.parametrize(
    ("savings", "period", "reopens"), [(8, 4, False), (8, 5, True), (7, 5, False)]
)
def test_a_bail_in_waits_for_the_closure_and_for_enough_deposits(savings, period, reopens):
    model = economy([savings, 0], [100 - savings, 0], [0, 1])
    bank = model.banks[0]
    bank.failed, model.period = True, period
    model.households[0].equity += 1e-12  # exactly 8% of 100 could round either way
    entry.reopen_banks(model)
    assert (bank.failed, bank.equity, bank.reserves) == approx((not reopens, 8 * reopens, 100))


def test_a_fatal_shock_leaves_creditors_short_and_counts_in_the_next_row():
    model = economy([40, 40], [10, 10], [20, 20], [(1, 0, 30)])
    model.shock(Fail(model.firms[0]))
    assert model.banks[1].equity == approx(20 - 0.2 * 30)
    model.shock(FailLargest("bank"))
    assert model.banks[0].failed and model.recoveries["deposits"] == approx([0.8])
    model.check()
    row = model.run(1).series().iloc[0]
    assert row["firm_failures"] == 1 + row["firm_failures_trading"] + row["firm_failures_deposits"]
    assert (row["bank_failures"], row["bad_debt"]) == approx((1, 6))


def test_lost_equity_goes_to_the_government():
    model = small()
    bills, equity = model.government[0].bills, model.banks.total("equity")
    model.shock(CutEquity("bank", 0.25))
    assert model.government[0].bills == approx(bills - equity / 4)
    assert not model.banks.total("failed")


def test_only_firms_and_banks_take_shocks():
    model = small()
    with refused("No shock can hit a government. Allowed: firm, bank."):
        model.shock(Fail(model.government[0]))
    with refused("No shock can hit a household"):
        model.plan(Intervention(5, shock=CutEquity("household", 0.5)))
    model.check()
