"""What a user writes in a subclass is used, or they are told that it is not."""

from functools import cached_property

import numpy as np
import pytest

from creditnet.agents import (
    AcceleratorBank,
    Bank,
    ChainFirm,
    Column,
    DownstreamFirm,
    Firm,
    InterbankBank,
    InterbankFirm,
    PolicyBank,
    PolicyFirm,
    UpstreamFirm,
    UsageWarning,
    rule,
)
from creditnet.model import (
    AcceleratorModel,
    EarlyWarningModel,
    InterbankModel,
    PolicyModel,
    SupplyChainModel,
)
from creditnet.support import registry
from tests.core.support import assert_same, reloaded, small

pytestmark = pytest.mark.filterwarnings("error")


def subclass(stock, **members):
    return type("Mine", (stock,), members)


class HouseBanks(EarlyWarningModel):
    def grant_credit(self):
        pass


class OwnStep(EarlyWarningModel):
    def step(self):
        super().step()


UNUSED = [
    (EarlyWarningModel, Firm, "step", "choose_leverage.*do\\("),
    (OwnStep, Firm, "step", "not their step"),
    (EarlyWarningModel, Firm, "choose_levrage", "Did you mean choose_leverage"),
    (EarlyWarningModel, Bank, "ofer", "Did you mean offer"),
    (EarlyWarningModel, Bank, "choose_lenders", "No market"),
    (HouseBanks, Firm, "choose_lenders", "No market of HouseBanks"),
    (AcceleratorModel, AcceleratorBank, "offer", "No market"),
    (AcceleratorModel, UpstreamFirm, "choose_suppliers", "No market"),
    (InterbankModel, InterbankBank, "offer", "No market"),
    (InterbankModel, InterbankFirm, "choose_lenders", "No market"),
    (SupplyChainModel, ChainFirm, "choose_lenders", "No market"),
]


@pytest.mark.parametrize(("economy", "stock", "name", "advice"), UNUSED)
def test_a_method_that_nothing_calls_is_reported_once(economy, stock, name, advice):
    cls = subclass(stock, **{name: lambda self, *args: None})
    model = economy(seed=1, **{f"{stock.kind}_class": cls})
    with pytest.warns(UsageWarning, match=f"Mine.{name} is never used.*{advice}") as caught:
        model.step()
        model.step()
    assert [each.filename for each in caught] == [__file__]


class Stepping(Firm):
    steps = Column("Times it has stepped", int)

    def step(self):
        self.steps += 1

    def earns(self):
        return self.profit > 0

    def learn(self):
        if self.earns():
            super().learn()

    def describe(self):
        return "a helper that nothing calls"


class ByName(EarlyWarningModel):
    def step(self):
        if self.period % 2 == 0:
            self.firms.shuffle_do("step")
        super().step()


class ByLoop(EarlyWarningModel):
    def step(self):
        super().step()
        for firm in self.firms if self.period % 2 == 0 else ():
            firm.step()


@pytest.mark.parametrize("economy", [ByName, ByLoop])
def test_a_step_that_the_model_calls_gets_no_warning(economy):
    assert small(economy, firm_class=Stepping).run(4).firms.values("steps").max() == 2


def test_a_step_that_the_script_calls_gets_no_warning():
    model = small(firm_class=Stepping)
    model.step()
    model.firms.do("step")
    assert model.firms.total("steps") == 40


@pytest.mark.parametrize(
    "matching", AcceleratorModel.parameter_class.model_fields["matching"].annotation.__args__
)
def test_hooks_that_a_market_calls_get_no_warning(matching):
    cls = subclass(
        DownstreamFirm, choose_lenders=lambda _, banks: banks, choose_suppliers=lambda _, them: them
    )
    assert AcceleratorModel(seed=1, matching=matching, downstream_class=cls).run(2).period == 2


LOW = np.linspace(0, 1.4, 15)


class OwnGrid(Firm):
    def __init__(self, *args):
        super().__init__(*args)
        self.leverages = LOW


def test_a_grid_set_in_init_is_used_like_one_of_the_class():
    model = small(firm_class=OwnGrid).run(20)
    assert model.series()["firm_target_leverage"].max() <= 1.4
    assert_same(model, small(firm_class=subclass(Firm, leverages=LOW)).run(20))


def test_a_grid_given_to_one_stock_firm_is_used():
    model = small().run(3)
    model.firms[5].leverages = np.full(15, 0.25)
    assert model.firms.values("target_leverage")[5] == 0.25


@pytest.mark.parametrize(("grid", "allowed"), [(LOW, {11, 12, 13, 14}), (np.arange(4.0), {2, 3})])
def test_a_class_chooses_among_its_own_leverages(grid, allowed):
    model = small(firm_class=subclass(Firm, leverages=grid))
    model.firms.values("old_loans")[:] = 1.05
    model.deal_draws()
    assert set(model.firms.do("choose_leverage").values("strategy")) == allowed


@pytest.mark.parametrize("grid", [LOW[::-1], np.arange(20.0)])
def test_a_grid_that_cannot_be_used_is_reported(grid):
    with pytest.warns(UsageWarning, match="Mine.leverages must rise.*at most 15") as caught:
        small(firm_class=subclass(Firm, leverages=grid)).run(3)
    assert len(caught) == 1


@pytest.mark.parametrize("mark", [rule, lambda method: method])
@pytest.mark.parametrize(
    ("economy", "stock", "plan"),
    [
        (EarlyWarningModel, Firm, "demand"),
        (EarlyWarningModel, Bank, "supply"),
        (PolicyModel, PolicyFirm, "demand"),
        (PolicyModel, PolicyBank, "supply"),
    ],
)
def test_no_strategy_means_sitting_out(economy, stock, plan, mark):
    def sit_out(self):
        self.strategy = -1

    cls = subclass(stock, choose_leverage=mark(sit_out))
    model = small(economy, **{f"{stock.kind}_class": {cls: 0.5}}).run(3)
    sector = model.sectors[stock.kind]
    assert sector.values(plan).any()
    assert not sector.values(plan)[sector.rows_of(cls)].any()
    assert not sector.values("new_loans")[sector.rows_of(cls)].any()


@pytest.mark.parametrize("target", [2.0, property(lambda self: 2.0)])
def test_a_firm_with_a_target_of_its_own_needs_no_strategy(target):
    cls = subclass(Firm, target_leverage=target, choose_leverage=lambda self: None)
    assert small(firm_class=cls).run(1).firms.values("demand").max() == 2


def test_a_cached_property_is_each_agents_own():
    cls = subclass(Firm, capital=cached_property(lambda self: float(self.row)))
    cls.capital.__set_name__(cls, "capital")
    model = small(firm_class=cls)
    output = model.firms.do("produce").values("output")
    assert output.tolist() == (model.params.productivity * np.arange(40)).tolist()


def by_row(self):
    self.output = 1.0 if self.row % 2 else 0.0


@pytest.mark.parametrize("stock", [True, False])
def test_a_method_assigned_after_a_run_gets_plain_numbers(stock, monkeypatch):
    cls = Firm if stock else subclass(Firm)
    earlier = small(firm_class=cls).run(2)
    monkeypatch.setattr(cls, "produce", by_row)
    for model in (earlier, small(firm_class=cls)):
        assert model.run(1).series()["output"].iloc[-1] == 20


def quoting(mark):
    class Quoting(InterbankBank):
        @mark
        def quote_firm(self, leverage):
            return super().quote_firm(leverage) + np.where(leverage > 2, 0.002, 0.0)

    return Quoting


def test_a_plain_quote_gets_plain_numbers():
    class Scalar(InterbankBank):
        def quote_firm(self, leverage):
            assert type(leverage) is float
            return super().quote_firm(leverage) + (0.002 if leverage > 2 else 0.0)

    class ForArrays(InterbankBank):
        def quote_firm(self, leverage):
            return super().quote_firm(leverage) + 0.002 * (leverage > 2).astype(float)

    scalar, marked, older = (
        InterbankModel(seed=1, bank_class={cls: 0.5}).run(3)
        for cls in (Scalar, quoting(rule), ForArrays)
    )
    assert not marked.banks.has_members
    assert_same(scalar, marked)
    assert_same(scalar, older)
    assert not scalar.series().equals(InterbankModel(seed=1).run(3).series())


def test_a_share_is_spread_over_the_tiers_of_the_chain():
    cls = subclass(ChainFirm)
    for seed in range(5):
        firms = SupplyChainModel(seed=seed, firm_class={cls: 0.25}).firms
        levels = firms.values("level")
        shares = np.bincount(levels[firms.rows_of(cls)])[1:] / np.bincount(levels)[1:]
        assert np.abs(shares - 0.25).max() < 0.03


def test_every_row_has_the_same_chance():
    cls = subclass(Bank)
    rows = [small(seed=seed, bank_class={cls: 1 / 3}).banks.rows_of(cls) for seed in range(400)]
    assert np.abs(np.bincount(np.ravel(rows)) / 400 - 1 / 3).max() < 0.07


def test_placing_moves_no_other_draw_and_lasts(tmp_path, monkeypatch):
    cls = subclass(Firm)
    monkeypatch.setitem(registry._CLASSES, "mine", cls)
    model = small(firm_class={cls: 0.25})
    rows = model.firms.rows_of(cls)
    assert len(rows) == 10 and rows != list(range(10))
    assert_same(model.run(40), small().run(40))
    assert model.firms.values("born")[rows].any()
    for each in (model, model.fork(), reloaded(model, tmp_path), model.to_scenario().run()):
        assert [firm.row for firm in each.firms if type(firm) is cls] == rows


def test_older_runs_keep_the_first_rows():
    cls = subclass(Firm)
    assert small(firm_class={cls: 0.25}, placing="first").firms.rows_of(cls) == list(range(10))


def test_a_share_that_rounds_to_nobody_is_reported():
    with pytest.warns(UsageWarning, match="Mine has a share of 0.05 in bank_class.*nobody"):
        small(bank_class={subclass(Bank): 0.05})
    assert not small(bank_class={subclass(Bank): 0}).banks.has_members


@pytest.mark.parametrize("shape", [(), (2,)])
def test_classes_that_share_a_column_keep_their_own_starts(shape):
    starts = {subclass(Firm, nerve=Column(start=start, shape=shape)): start for start in (3, 0)}
    model = small(firm_class=dict.fromkeys(starts, 0.5)).run(40)
    for cls, start in starts.items():
        rows = model.firms.rows_of(cls)
        assert model.firms.values("born")[rows].any()
        assert (model.firms.values("nerve")[rows] == start).all()


def test_a_shared_column_that_would_cut_off_fractions_is_reported():
    mix = {subclass(Firm, nerve=Column("", dtype)): 0.5 for dtype in (float, int)}
    with pytest.warns(UsageWarning, match="Mine.nerve holds float64"):
        small(firm_class=mix)
