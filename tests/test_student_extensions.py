"""Ten model-written extensions, each made from the manual and `help()` alone.

Each is held against numbers worked out here, and must come through a fork, a saved run and a
scenario unchanged.
"""

import math

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from creditnet.agents import (
    AcceleratorBank,
    Bank,
    ChainFirm,
    Column,
    Draw,
    Firm,
    InterbankBank,
    PolicyFirm,
    register,
    rule,
)
from creditnet.experiments import monte_carlo
from creditnet.model import (
    AcceleratorModel,
    CutEquity,
    EarlyWarningModel,
    InterbankModel,
    Intervention,
    PolicyModel,
    SeriesTable,
    SupplyChainModel,
    load,
)
from creditnet.support import registry

pytestmark = pytest.mark.filterwarnings("error::creditnet.agents.UsageWarning")

SMALL = {"n_firms": 40, "n_banks": 5}
ACCELERATOR = {"n_downstream": 30, "n_upstream": 15, "n_banks": 6}
CHAIN = {"n_levels": 3, "firms_per_level": 12}
INTERBANK = {"n_households": 60, "n_firms": 20, "n_banks": 5}


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_CLASSES", dict(registry._CLASSES))


@pytest.fixture
def assert_repeats(tmp_path):
    """Run a model on, and require the same series of its fork, its file and its scenario."""

    def check(model, periods=6):
        model.save(tmp_path / "run.npz")
        copies = [model.fork(), load(tmp_path / "run.npz")]
        expected = model.run(periods).series()
        model.check()
        for copy in copies:
            assert_frame_equal(copy.run(periods).series(), expected, check_exact=True)
        assert_frame_equal(model.to_scenario().run().series(), expected, check_exact=True)

    return check


def panel(model, periods, sector, *columns):
    """Run a model, and give each column of a sector with a row per period."""
    rows = []
    for _ in range(periods):
        model.step()
        rows.append([getattr(model, sector).values(name).copy() for name in columns])
    return [np.array(column) for column in zip(*rows, strict=True)]


def reported(model):
    """The agents' records, which are taken before the failed are replaced."""
    return model.datacollector.get_agent_vars_dataframe()


def reporters(*names):
    return {name: name for name in ("kind", *names)}


def test_a_marked_rule_smooths_the_demand_for_credit(assert_repeats):
    @register("smoother")
    class Smoother(Firm):
        smoothed = Column("Its smoothed demand for loans")

        @rule
        def plan_borrowing(self):
            super().plan_borrowing()
            self.smoothed = 0.75 * self.smoothed + 0.25 * self.demand
            self.demand = self.smoothed

    watched = reporters("demand", "target_leverage", "strategy", "opening_equity", "old_loans")
    model = EarlyWarningModel(seed=1, firm_class=Smoother, agent_reporters=watched, **SMALL).run(20)

    firms = reported(model).query("kind == 'firm'").groupby("AgentID")
    assert len(firms) > SMALL["n_firms"]  # entrants, who must start from nothing
    for _, life in firms:
        expected = 0
        for firm in life.itertuples():
            wanted = max(firm.target_leverage * firm.opening_equity - firm.old_loans, 0)
            expected = 0.75 * expected + 0.25 * (wanted if firm.strategy >= 0 else 0)
            assert firm.demand == pytest.approx(expected)
    assert_repeats(EarlyWarningModel(seed=1, firm_class=Smoother, **SMALL).run(6))


def test_banks_herd_on_their_sectors_mean_rate(assert_repeats):
    class Herding(AcceleratorBank):
        @rule
        def quote(self):
            super().quote()
            self.base_rate = (self.base_rate + self.model.usual_rate) / 2

    @register("herd")
    class Herd(AcceleratorModel):
        bank_class = Herding
        usual_rate = 0.02

        def step(self):
            super().step()
            self.usual_rate = float(self.banks.values("base_rate").mean())

    model = Herd(seed=1, **ACCELERATOR)
    usual = 0.02
    for _ in range(10):
        expected = (0.01 * model.banks.values("equity") ** -0.01 + usual) / 2
        stayed = model.run(1).banks.values("born") < model.period
        rates = model.banks.values("base_rate")
        assert rates[stayed] == pytest.approx(expected[stayed])
        usual = rates.mean()
    assert_repeats(model)


def test_a_noisy_rule_has_its_distribution_and_follows_the_seed(assert_repeats):
    @register("noisy")
    class Noisy(AcceleratorBank):
        noise = Draw("normal", 0, 0.1)

        def quote(self):
            super().quote()
            self.base_rate *= math.exp(self.noise)

    model = AcceleratorModel(seed=1, bank_class=Noisy, **{**ACCELERATOR, "n_banks": 40})
    rate, equity, born = panel(model, 15, "banks", "base_rate", "opening_equity", "born")

    founders = born[-1] == 0
    noise = np.log(rate[:, founders] / (0.01 * equity[:, founders] ** -0.01))
    assert noise.size > 300
    assert len(np.unique(noise.round(10))) == noise.size
    assert abs(noise.mean()) < 3 * 0.1 / math.sqrt(noise.size)
    assert noise.std() == pytest.approx(0.1, rel=0.15)
    assert_repeats(model)


def test_a_firm_borrows_nothing_after_two_losses(assert_repeats):
    @register("burnt")
    class Burnt(Firm):
        losses = Column("Quarters of loss in a row", int)

        def choose_leverage(self):
            self.losses = self.losses + 1 if self.profit < 0 else 0
            if self.losses >= 2:
                self.strategy = -1
            else:
                super().choose_leverage()

    watched = reporters("profit", "new_loans")
    model = EarlyWarningModel(seed=1, firm_class=Burnt, agent_reporters=watched, **SMALL).run(20)

    firms = reported(model).query("kind == 'firm'")
    profit = firms.groupby("AgentID")["profit"]
    burnt = (profit.shift(1) < 0) & (profit.shift(2) < 0)
    lost_once = (profit.shift(1) < 0) & (profit.shift(2) >= 0)
    assert burnt.sum() > 50
    assert (firms["new_loans"][burnt] == 0).all()
    assert (firms["new_loans"][lost_once] > 0).any()
    assert_repeats(EarlyWarningModel(seed=1, firm_class=Burnt, **SMALL).run(6))


def test_a_taylor_rule_sets_the_rate_that_firms_pay(assert_repeats):
    @register("taylor")
    class Taylor(EarlyWarningModel):
        def step(self):
            super().step()
            output = self.datacollector.model_vars["output"]
            self.set(base_rate=max(0, 0.01 + 0.01 * (output[-1] / output[0] - 1)))

    model = Taylor(seed=1, **SMALL)
    rate, strategy, born = panel(model, 12, "firms", "rate", "strategy", "born")

    output = model.series()["output"].to_numpy()
    base = 0.01 * np.append(1, output[:-1] / output[0])
    assert np.ptp(base) > 0.001
    played = (strategy >= 0) & (born < np.arange(1, 13)[:, None])
    assert played.any(axis=1).all()
    expected = base[:, None] + model.params.risk_premium * strategy / 2
    assert rate[played] == pytest.approx(expected[played])
    assert_repeats(model)


def test_a_bail_out_keeps_banks_open_at_a_recorded_cost(assert_repeats):
    class Rescued(Bank):
        aid = Column("What the state paid it this quarter")

        def update_equity(self):
            super().update_equity()
            self.aid = 0
            if self.failed:
                self.aid = 1 - self.equity
                self.equity = 1
                self.failed = False

    @register("bail-out")
    class BailOut(EarlyWarningModel):
        bank_class = Rescued
        recorded = SeriesTable(EarlyWarningModel.recorded)

    @BailOut.recorded.add("Aid", "money")
    def aid(model):
        """What the state paid to banks."""
        return model.banks.total("aid")

    model = BailOut(seed=1, **SMALL)
    opening, profit, born = panel(model, 30, "banks", "opening_equity", "profit", "born")

    left = opening + profit
    cost = np.where(left <= 0, 1 - left, 0).sum(axis=1)
    assert np.count_nonzero(cost) > 2
    assert model.series()["aid"].to_numpy() == pytest.approx(cost)
    assert model.series()["bank_failures"].sum() == 0
    assert not born.any()
    assert_repeats(model)


def test_a_shock_planned_in_the_constructor_strikes_once(assert_repeats):
    @register("crunch")
    class Crunch(AcceleratorModel):
        def __init__(self, **settings):
            super().__init__(**settings)
            self.plan(Intervention(5, shock=CutEquity("bank", 0.25)))

    calm = AcceleratorModel(seed=1, **ACCELERATOR).run(5).series()["bank_equity"]
    model = Crunch(seed=1, **ACCELERATOR).run(3)
    assert_repeats(model)  # copied before the shock
    assert_repeats(model)  # and after it

    equity = model.series()["bank_equity"].to_numpy()
    assert equity[:5] == pytest.approx(calm.to_numpy() * [1, 1, 1, 1, 0.75])
    assert [each.period for each in model.applied] == [5]


def test_a_mixed_chain_records_a_series_that_is_sometimes_undefined(assert_repeats):
    class Timid(ChainFirm):
        def plan_output(self):
            super().plan_output()
            self.capacity *= 0.5

    @register("timid-chain")
    class TimidChain(SupplyChainModel):
        recorded = SeriesTable(SupplyChainModel.recorded)

    @TimidChain.recorded.add("Timid share of failures", "share")
    def timid_share(model):
        """The share of this period's bankrupt firms that are timid."""
        timid = [isinstance(firm, Timid) for firm in model.firms if firm.bankrupt]
        return sum(timid) / len(timid) if timid else float("nan")

    register("timid")(Timid)
    model = TimidChain(seed=1, firm_class={Timid: 0.25}, **CHAIN)
    timid = np.isin(np.arange(36), model.firms.rows_of(Timid))
    assert timid.reshape(3, 12).sum(axis=1).tolist() == [3, 3, 3]
    model.step()
    assert model.firms.values("capacity") == pytest.approx(np.where(timid, 0.5, 1))

    (bankrupt,) = panel(model, 40, "firms", "bankrupt")
    series = model.series().iloc[1:]
    some = series["firm_failures"].to_numpy() > 0
    assert 0 < some.sum() < 40
    share = series["timid_share"].to_numpy()
    assert np.isnan(share).tolist() == (~some).tolist()
    expected = bankrupt[some][:, timid].sum(axis=1) / bankrupt[some].sum(axis=1)
    assert expected.any()
    assert share[some] == pytest.approx(expected)
    assert_repeats(model)


def test_a_scalar_quote_prices_each_firms_loans(assert_repeats):
    @register("two-rates")
    class TwoRates(InterbankBank):
        def quote_firm(self, leverage):
            return 0.04 if leverage > 2.5 else 0.02

    model = InterbankModel(seed=1, bank_class=TwoRates, **INTERBANK).run(8)

    loans = model.firm_debts.book.loans
    risky = model.firms.values("target_leverage")[loans["debtor"]] > 2.5
    assert 0 < risky.sum() < len(loans)
    assert loans["interest"] / loans["amount"] == pytest.approx(np.where(risky, 0.04, 0.02))
    assert_repeats(model)


def test_a_sweep_of_the_cap_binds_firms_that_prefer_the_richest_banks(assert_repeats):
    @register("snob")
    class Snob(PolicyFirm):
        def choose_lenders(self, banks):
            return sorted(banks, key=lambda bank: (-bank.equity, bank.unique_id))[:2]

    params = {"firm_class": Snob, "policy": "permanent", "policy_start": 0, **SMALL}
    caps = [0.5, 100]
    table = monte_carlo(
        "policy", runs=1, periods=10, seed=1, params=params, vary={"leverage_cap": caps}
    )

    barred = {}
    for cap, rows in table.groupby("leverage_cap"):
        model = PolicyModel(seed=rows["seed"].iloc[0], leverage_cap=cap, **params)
        barred[cap] = 0
        for _ in range(10):
            richest = np.argsort(-model.banks.values("equity"), kind="stable")[:2]
            above = [firm.debt > cap * firm.opening_equity for firm in model.firms]
            model.step()
            assert set(np.flatnonzero(model.banks.values("new_loans"))) <= set(richest)
            assert not model.firms.values("new_loans")[above].any()
            barred[cap] += sum(above)
        assert model.series()["new_credit"].min() > 0
        assert model.series()["output"].tolist() == rows["output"].tolist()
        assert_repeats(model, 3)
    assert barred[0.5] > barred[100] == 0
