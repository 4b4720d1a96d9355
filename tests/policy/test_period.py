"""Whole periods: two worked on paper, and audits of the others."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from creditnet.agents import PolicyBank, PolicyFirm
from creditnet.agents.core import sector as sector_module
from creditnet.model import AccountingError, CutEquity, InputError, PolicyModel
from tests.early_warning.test_period import audit, hold_for
from tests.policy.test_policies import NAMES, SMALL


class SteadyFirm(PolicyFirm):
    def choose_leverage(self):
        self.strategy = 16


class SteadyBank(PolicyBank):
    def choose_leverage(self):
        self.strategy = 0


def test_two_quarters_worked_on_paper():
    """Two firms borrow 8 each at 1% and make √9/2; the cap then bars both."""
    model = PolicyModel(
        **{"seed": 0, "n_firms": 2, "n_banks": 1, "policy": "permanent", "policy_start": 0},
        **{"shock_sd": 0, "refusal": 0, "largest_share": 1, "drop_chance": 0},
        **{"returns_to_scale": 0.5, "mean_revenue": 0.1},
        firm_class=SteadyFirm,
        bank_class=SteadyBank,
    )
    first, second = model.run(2).series().to_dict("records")
    assert first == approx(
        {
            **{"period": 1, "output": 3, "k": 1, "firm_leverage": 8, "bank_leverage": 3.2},
            **{"bad_debt": 0, "firm_failures": 0, "bank_failures": 0, "new_credit": 16},
            **{"firm_equity": 2, "bank_equity": 5, "credit": 16, "degree": 1, "collapsed": 0},
            **{"share_restricted": 1, "share_barred": 0, "demand": 16, "supply": 45},
            **{"surviving_credit": 16, "surviving_degree": 1},
        }
    )
    # A firm made 0.15 − 0.001 − 0.08 − 0.002 and the bank 0.16 − 0.016 − 0.003; each kept 60%.
    assert (second["firm_equity"], second["bank_equity"]) == approx((2 * 1.0402, 5.0846))
    assert [second[name] for name in ("share_barred", "credit", "degree")] == approx([1, 8, 0])
    assert second["output"] == approx(5.0402**0.5)
    assert model.banks[0].profit == approx(0.08 - 0.008 - 0.001)


class Audited(PolicyModel):
    """Looks at each period as it is recorded, before the failed leave."""

    def deal_draws(self):
        super().deal_draws()
        self.above_cap = self.firms.values("realised_leverage") > self.params.leverage_cap + 1e-9

    def record(self):
        super().record()
        firms, banks, loans = self.firms.values, self.banks.values, self.credit_market.loans
        new = loans[loans["new"] > 0]
        assert self.latest("degree") == approx(len(new) / len(self.firms) / len(self.banks))
        assert self.latest("credit") == approx(loans["amount"].sum())
        assert (new["new"] <= self.params.largest_share * banks("supply")[new["creditor"]]).all()
        assert not (banks("restricted")[new["creditor"]] & self.above_cap[new["debtor"]]).any()
        assert (firms("new_loans") <= firms("demand") * (1 + 1e-9)).all()
        paid = firms("rate") * firms("new_loans") + firms("previous_rate") * firms("old_loans")
        assert banks("interest_income").sum() == approx(paid[~firms("failed")].sum())
        assert firms("n_links").sum() == banks("n_links").sum() == len(new)

    def step(self):
        super().step()
        assert self.latest("surviving_credit") == approx(self.firms.total("new_loans"))


@pytest.mark.parametrize(
    ("start", "later"),
    [
        ({"n_firms": 1, "n_banks": 1}, {}),
        ({"n_firms": 9, "carry_over": 1}, {"carry_over": 0}),
        ({"largest_share": 1e-300}, {"largest_share": 1, "drop_chance": 1}),
        *(({"policy": name, "leverage_cap": 2}, {"policy_threshold": 0.02}) for name in NAMES),
    ],
)
def test_the_series_agree_with_the_ledger(start, later):
    audit(Audited(**{"seed": 0, "n_firms": 80, "n_banks": 25, "policy_start": 3, **start}), later)


def test_invariants_hold_through_the_published_run():
    hold_for(Audited(seed=1, policy="credit+degree"), 500)


@pytest.mark.parametrize("policy", ["none", "size", "credit+degree"])
def test_rules_give_the_same_numbers_agent_by_agent(policy, monkeypatch):
    keywords = {**SMALL, "n_firms": 40, "policy": policy, "policy_start": 3, "drop_chance": 0.3}
    by_column = PolicyModel(**keywords).run(25)
    assert not by_column.firms.has_members
    monkeypatch.setattr(sector_module, "runs_by_column", lambda cls, name: False)
    by_agent = PolicyModel(**keywords).run(25)
    assert by_agent.firms.has_members
    assert_frame_equal(by_agent.series(), by_column.series(), check_exact=True)
    for kind, sector in by_column.sectors.items():
        for name, column in sector.table.items():
            assert np.array_equal(by_agent.sectors[kind].table[name], column), name


@pytest.mark.parametrize(
    ("column", "value", "identity"), [("demand", 0, "its demand"), ("barred", True, "barred firm")]
)
def test_check_names_a_broken_identity(column, value, identity):
    model = PolicyModel(**SMALL, policy="permanent", policy_start=0).run(10)
    model.firms.values(column)[:] = value
    with pytest.raises(AccountingError, match=identity):
        model.check()


def test_a_collapse_is_flagged_and_recorded_and_the_run_goes_on():
    model = PolicyModel(seed=1).run(40)
    assert model.flag is None
    model.shock(CutEquity("bank", 0.999))
    series = model.run(40).series()
    assert model.flag.startswith("Collapse")
    assert model.period == 80
    assert series["collapsed"].tolist() == (series["firm_leverage"].rolling(20).mean() < 1).tolist()
    assert series["bank_failures"].tail(10).mean() > 45


@pytest.mark.parametrize(
    "sizes",
    [{"n_firms": 2_000_000}, {"n_firms": 100_000, "n_banks": 10_000, "largest_share": 1e-6}],
)
def test_an_economy_too_large_for_memory_is_refused(sizes):
    with pytest.raises(InputError, match="000,000"):
        PolicyModel(**sizes)
