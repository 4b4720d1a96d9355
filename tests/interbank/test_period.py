"""Whole runs: the identities, agents' own classes, copies, flags and long-run statistics."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from creditnet.agents import InterbankBank, InterbankFirm, Union, rule
from creditnet.agents.core import sector as sector_module
from creditnet.model import AccountingError, CutEquity, EconomyStopped, FailLargest, InterbankModel
from creditnet.model.interbank import collapse_flags
from tests.core.support import assert_same, reloaded
from tests.interbank.support import small


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("household", "equity"),
        *(("firm", name) for name in ("equity", "deposits", "debt")),
        *(("bank", name) for name in ("equity", "reserves", "deposits", "advances", "debt")),
        *(("bank", name) for name in ("firm_loans", "interbank_loans")),
        *(("government", name) for name in ("bills", "cash", "equity")),
        *(("central_bank", name) for name in ("balance", "bills", "advances", "firm_loans")),
    ],
)
def test_check_notices_a_stray_penny(kind, column):
    model = small().run(5)
    model.sector(kind).values(column)[0] += 0.01
    with pytest.raises(AccountingError):
        model.check()


def test_check_notices_a_stray_penny_after_all_money_is_wiped_out():
    model = small(shock_depth=1).run(5)
    model.shock(CutEquity("bank", 1))
    model.check()
    model.banks.values("equity")[0] += 1e-5
    with pytest.raises(AccountingError):
        model.check()


def test_a_rule_that_misstates_its_profit_is_caught():
    class Boaster(InterbankFirm):
        def earn(self):
            super().earn()
            self.profit += 0.1

    with pytest.raises(AccountingError, match="a firm's equity is deposits less loans"):
        small(firm_class={Boaster: 0.1}).run(1).check()


def test_the_sectors_balance_sheets_add_up():
    sheets = small(liquidation=True).run(100).balance_sheets()
    np.testing.assert_allclose(sheets.sum(axis=1), 0, atol=1e-9)
    np.testing.assert_allclose(sheets[:-1].sum(), sheets.loc["Net worth"], atol=1e-9)
    assert sheets.loc["Net worth", "Government"] < 0 < sheets.loc["Deposits", "Households"]


@pytest.mark.parametrize("liquidation", [False, True])
def test_rules_give_the_same_numbers_agent_by_agent(liquidation, monkeypatch):
    def run():
        model = small(liquidation=liquidation, closure=2).run(80)
        model.shock(FailLargest("bank"))
        model.shock(CutEquity("firm", 0.9))
        return model.run(20).series()

    by_column = run()
    assert by_column["bail_ins"].any() and by_column["interbank_volume"].any()
    monkeypatch.setattr(sector_module, "runs_by_column", lambda cls, name: False)
    assert_frame_equal(run(), by_column, rtol=1e-9)


def test_some_banks_can_quote_by_a_rule_of_their_own():
    class FlatRate(InterbankBank):
        def quote_firm(self, leverage):
            return np.full_like(leverage, 0.005)

    model = small(bank_class={FlatRate: 0.25}).run(1)
    loans = model.firm_debts.book.loans
    rates = loans["interest"] / loans["amount"]
    own = np.isin(loans["creditor"], model.banks.rows_of(FlatRate))
    assert own.any() and not own.all()
    np.testing.assert_allclose(rates, np.where(own, 0.005, 0.01))


def test_copies_go_on_alike_while_the_agency_holds_loans(tmp_path):
    model = small(liquidation=True).run(40)
    model.shock(CutEquity("bank", 1))
    assert len(model.firm_debts.agency.loans)
    copies = model.fork(), reloaded(model, tmp_path)
    assert all(each.recoveries == model.recoveries for each in copies)
    model.run(30)
    for each in copies:
        assert_same(model, each.run(30))


def test_a_fork_under_other_parameters_meets_the_same_draws():
    model = small().run(10)
    twin = model.fork()
    twin.set(liquidation=True, max_leverage=10, job_match=0.2, shops_seen=0.5, longest_loan=10)
    assert model.run(60).streams.states() == twin.run(60).streams.states()


def test_a_cap_per_bank_limits_its_lending():
    class Capped(InterbankModel):
        def set_leverage_caps(self):
            super().set_leverage_caps()
            self.banks[0].leverage_cap = 2

    assert small(Capped).run(1).banks[0].at_risk == pytest.approx(2 * small().banks[0].equity)


def test_equity_after_defaults_leaves_out_the_bail_in():
    model = small(closure=1).run(10)
    model.shock(FailLargest("bank"))
    banks = model.run(1).banks.values
    gained = banks("equity") - banks("equity_after_defaults")
    assert gained.sum() == pytest.approx(model.series()["bail_ins"].iloc[-1]) != 0
    assert not banks("in_business")[gained > 0].any()


def test_the_printed_wage_rule_is_flagged_as_a_runaway():
    model = InterbankModel(seed=1, indexation=1)
    while not model.flag and model.period < 2000:
        model.step()
    assert model.flag.startswith("Runaway") and model.running


def test_lasting_unemployment_is_flagged_as_a_collapse():
    history = {"unemployment": [0.95] * 20, "consumption": [1] * 20, "consumer_demand": [1] * 20}
    assert collapse_flags.flag(history).startswith("Collapse")
    assert collapse_flags.flag({name: values[1:] for name, values in history.items()}) is None


def test_a_wage_of_zero_ends_the_run():
    class Selfless(Union):
        @rule
        def set_wage(self, unemployment, inflation):
            self.wage -= 1

    with pytest.warns(EconomyStopped, match="period 2: the wage fell to zero"):
        small(union_class=Selfless).run(5)


@pytest.mark.parametrize("connectivity", [1, 5, 9])
def test_long_run_statistics(connectivity):
    """The bounds are wider than the range of 120 runs of an independent implementation."""
    model = InterbankModel(seed=connectivity, connectivity=connectivity)
    assert not any(model.run(10).flag for _ in range(100))
    model.check()
    series = model.series()[300:]
    mean, unemployment = series.mean(), series["unemployment"]
    assert 1310 < mean["output"] < 1400
    assert 0.065 < mean["unemployment"] < 0.125
    assert 0.08 < unemployment.std() < 0.16
    assert 0.28 < unemployment.max() < 0.65
    assert 0.58 < mean["hoarding"] < 0.93
    assert 4 < mean["firm_failures"] < 12
    assert 0.55 < mean["bank_failures"] < 1.4
    assert series["bank_failures"].equals(series.filter(like="bank_failures_").sum(axis=1))
    assert series["k"].between(3 / 50, 1).all()
