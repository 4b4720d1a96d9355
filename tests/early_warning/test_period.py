"""Whole periods: one worked on paper, and audits of the others."""

import numpy as np
import pytest
from pytest import approx

from creditnet.agents import Bank, Firm
from creditnet.model import AccountingError, CutEquity, EarlyWarningModel, Fail, FailLargest


class SteadyFirm(Firm):
    def choose_leverage(self):
        self.strategy = 6


class SteadyBank(Bank):
    def choose_leverage(self):
        self.strategy = 2


def test_two_quarters_worked_on_paper():
    """Two firms aim at leverage 3 and pay 2%, one bank at leverage 1; u is 0.5 throughout."""
    model = EarlyWarningModel(
        seed=0,
        n_firms=2,
        n_banks=1,
        firm_class=SteadyFirm,
        bank_class=SteadyBank,
        shock_sd=0,
        refusal=0,
        margin=1 / 6,
    )
    first, second = model.run(2).series().to_dict("records")
    assert first == approx(
        {
            **{"period": 1, "output": 0.8, "k": 1, "firm_leverage": 3, "bank_leverage": 1.2},
            **{"bad_debt": 0, "firm_failures": 0, "bank_failures": 0, "new_credit": 6},
            **{"firm_equity": 2, "bank_equity": 5, "excess_demand": -4, "links": 2},
            **{"firm_target_leverage": 3, "bank_target_leverage": 1, "adjusted_degree": 7.2},
        }
    )
    # A firm made 0.2 − 0.01 − 0.06 − 0.01 and the bank 0.12 − 0.06 − 0.01; each kept 60%.
    assert (second["firm_equity"], second["bank_equity"]) == approx((2 * 1.072, 5.03))
    assert second["new_credit"] == approx(2 * (3 * 1.072 - 1.5))
    assert second["output"] == approx(2 * 0.4288)
    assert model.firms[0].profit == approx(0.2144 - 0.01072 - 0.06432 - 0.01)
    assert model.banks[0].profit == approx(0.12864 - 0.06432 - 0.01)


class Audited(EarlyWarningModel):
    """Looks at each period as it is recorded, before the failed leave."""

    def record(self):
        super().record()
        firms, banks, loans = self.firms.values, self.banks.values, self.credit_market.links
        row = {name: values[-1] for name, values in self.datacollector.model_vars.items()}
        book = np.bincount(loans["creditor"], loans["amount"], len(self.banks))
        reach = np.bincount(loans["creditor"], minlength=len(self.banks)) / len(self.firms)
        degrees = np.sort(reach * book**2 / banks("opening_equity"))
        top = degrees[-int(np.ceil(len(degrees) / 20)) :]
        assert row["k"] == approx(top.sum() / degrees.sum() if degrees.any() else 0)
        assert row["links"] == len(loans)
        assert row["new_credit"] == approx(firms("new_loans").sum())
        assert (banks("new_loans") <= banks("supply") * (1 + 1e-9)).all()
        if self.params.rationing != "printed":
            assert (firms("new_loans") <= firms("demand") * (1 + 1e-9)).all()
        if self.params.write_off == "outstanding":
            lost = loans["amount"][firms("failed")[loans["debtor"]]].sum()
            assert banks("bad_debt").sum() == approx(lost)


def hold_for(model, periods):
    sizes = [model.params.n_firms, model.params.n_banks]
    for _ in range(periods):
        model.step()
        model.check()
        assert [len(model.firms), len(model.banks)] == sizes
    assert model.stop_reason is None
    assert np.isfinite(model.series().to_numpy()).all()


def audit(model, later):
    """Through periods, every kind of shock and a change of parameters."""
    hold_for(model, 12)
    for kind, sector in model.sectors.items():
        for shock in (
            Fail(sector[-1]),
            FailLargest(kind),
            CutEquity(kind, 0.9),
            CutEquity(kind, 1),
        ):
            model.shock(shock)
            model.check()
            hold_for(model, 2)
    model.set(**later)
    model.check()
    hold_for(model, 8)


@pytest.mark.parametrize(
    ("start", "later"),
    [
        ({"n_firms": 1, "n_banks": 1}, {"search": "one-bank"}),
        ({"n_firms": 1, "carry_over": 1}, {"carry_over": 0}),
        ({"rationing": "capped", "search": "firms"}, {"write_off": "shortfall"}),
        ({"rationing": "by-request", "refusal": 0.1}, {"risk_aversion": 1}),
    ],
)
def test_the_series_agree_with_the_ledger(start, later):
    audit(Audited(**{"seed": 0, "n_firms": 80, "n_banks": 25, **start}), later)


def test_invariants_hold_through_the_published_run():
    hold_for(Audited(seed=1), 500)


def spoil(kind, column, value):
    def change(model):
        model.sectors[kind].values(column)[:] = value

    return change


def repeat_a_link(model):
    model.credit_market.loans = np.repeat(model.credit_market.loans, 2)


def reverse_a_loan(model):
    model.credit_market.loans["new"][0] = -1


def misreport_k(model):
    model.datacollector.model_vars["k"][-1] = 0.01


@pytest.mark.parametrize(
    ("fault", "identity"),
    [
        (spoil("firm", "old_loans", 9), "a firm's debt"),
        (spoil("firm", "orphan_loans", 9), "a firm's new credit"),
        (spoil("bank", "old_loans", 9), "a bank's loan book"),
        (spoil("bank", "supply", 0), "supply"),
        (spoil("firm", "equity", 0), "a firm's equity"),
        (spoil("bank", "equity", np.nan), "a bank's equity"),
        (spoil("bank", "failed", True), "replaced"),
        (repeat_a_link, "one link"),
        (reverse_a_loan, "negative"),
        (misreport_k, "k lies"),
    ],
)
def test_check_names_a_broken_identity(fault, identity):
    model = EarlyWarningModel(seed=1, n_firms=60, n_banks=6).run(10)
    model.check()
    fault(model)
    with pytest.raises(AccountingError, match=identity):
        model.check()


def test_flags_name_a_runaway_and_a_collapse_and_the_run_goes_on():
    size = {"seed": 1, "n_firms": 60, "n_banks": 6}
    assert EarlyWarningModel(**size).flag is None
    assert EarlyWarningModel(**size).run(200).flag is None
    for change, word in (({"margin": 2}, "Runaway"), ({"fixed_cost": 5}, "Collapse")):
        model = EarlyWarningModel(**size, **change).run(200)
        assert model.flag.startswith(word)
        assert model.period == 200
