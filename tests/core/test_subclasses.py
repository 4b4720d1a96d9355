"""Users' own agents and economies."""

from collections import Counter, deque

import mesa
import numpy as np
import pytest
from pytest import approx

from creditnet.agents import Bank, Column, Firm, parameter, register, rule
from creditnet.model import EarlyWarningModel, FailLargest, Scenario, SeriesTable, load
from creditnet.support import registry
from tests.core.support import assert_same, refused, reloaded, small


def rules_of(cls):
    members = {name: getattr(cls, name) for name in dir(cls)}
    return {
        name: member
        for name, member in members.items()
        if getattr(getattr(member, "fget", member), "array_safe", False) is True
    }


def unmarked(cls, name):
    """A subclass whose override changes nothing, but has to run agent by agent."""
    stock = getattr(cls, name)
    if isinstance(stock, property):
        return type("Plain", (cls,), {name: property(lambda self: stock.fget(self))})
    return type("Plain", (cls,), {name: lambda self, *args: stock(self, *args)})


@pytest.mark.parametrize(
    ("cls", "name"), [(cls, name) for cls in (Firm, Bank) for name in rules_of(cls)]
)
def test_each_rule_gives_the_same_bits_by_agent_as_by_column(cls, name):
    settings = {"n_firms": 12, "n_banks": 3, "risk_aversion": 0.3, "shock_sd": 3}
    mix = {f"{cls.kind}_class": {unmarked(cls, name): 0.7}}
    assert_same(small(**settings, **mix).run(15), small(**settings).run(15))


class Cautious(Firm):
    def choose_leverage(self):
        super().choose_leverage()
        if self.strategy > 2:
            self.strategy = 2


class Learning(Firm):
    """Keeps state in a column and on the object, and draws from both of Mesa's generators."""

    streak = Column("Losses in a row", np.int64, start=1)

    def __init__(self, *args):
        super().__init__(*args)
        self.nerve = self.random.random()
        self.seen = {"profits": []}

    def choose_leverage(self):
        self.streak = self.streak + 1 if self.profit < 0 else 1
        self.seen["profits"].append(self.profit)
        mood = self.nerve + self.rng.random() + self.random.random() + sum(self.seen["profits"])
        self.strategy = int(np.clip(5 * mood / self.streak, 0, 14))


def test_a_scalar_rule_for_all_firms():
    model = small(firm_class=Cautious).run(20)
    model.check()
    assert max(model.firms.get("strategy")) == 2


def test_a_scalar_rule_for_a_share_of_firms_and_their_entrants():
    model = small(firm_class={Cautious: 0.25, Learning: 0.5}).run(60)
    model.check()
    assert Counter(map(type, model.firms)) == {Cautious: 10, Learning: 20, Firm: 10}
    assert max(model.firms.select(agent_type=Cautious).get("strategy")) == 2
    assert max(model.firms.get("strategy")) > 2
    learners = model.firms.select(agent_type=Learning)
    assert any(firm.born for firm in learners)
    assert all(len(firm.seen["profits"]) == 60 - firm.born for firm in learners)


def test_a_scalar_property_is_used_by_the_stock_rules():
    class Idle(Firm):
        @property
        def capital(self):
            return 0.0 if self.equity <= 1 else self.equity

    assert small(firm_class=Idle).run(1).series()["output"][0] == 0


@pytest.mark.parametrize("share", [1, 0.5])
@pytest.mark.parametrize("constant", [2.0, property(rule(lambda self: 2.0))])
def test_a_constant_in_place_of_a_property(share, constant):
    fixed = type("Fixed", (Firm,), {"target_leverage": constant})
    model = small(firm_class={fixed: share}).run(1)
    rows = model.firms.rows_of(fixed)
    assert model.firms.values("target_leverage")[rows].tolist() == [2] * int(40 * share)
    assert model.firms.values("demand")[rows].max() == 2


def test_a_marked_rule_runs_once_for_all(capsys):
    class Taxed(Firm):
        @rule
        def earn(self):
            super().earn()
            self.profit -= 1
            print("called")

    model = small(firm_class=Taxed).run(1)
    assert model.series()["firm_failures"][0] > 10
    capsys.readouterr()
    model.run(3)
    assert capsys.readouterr().out.split() == ["called"] * 3


def test_a_marked_rule_may_change_entrants_arrays_in_place():
    class Hopeful(Firm):
        @rule
        def enter(self, survivors_mean):
            super().enter(survivors_mean)
            self.scores += 1
            self.scores[..., 3] += 4

    model = small(firm_class=Hopeful).run(3)
    model.shock(FailLargest("firm"))
    (row,) = model.firms.exits["row"]
    assert model.firms[row].scores.tolist() == [1, 1, 1, 5, *[1] * 11]


@pytest.mark.parametrize(
    ("mix", "message"),
    [
        (Bank, "subclasses of Firm"),
        ("cautious", "subclasses of Firm"),
        ([Cautious], "subclasses of Firm"),
        ({Cautious: 20}, "from 0 to 1"),
        ({Cautious: float("nan")}, "from 0 to 1"),
        ({Cautious: 0.6, Learning: 0.6}, "more than 1"),
        (type("Cheap", (Firm,), {"rate": 0.0}), "Cheap.rate hides a column"),
    ],
)
def test_bad_classes_are_refused(mix, message):
    with refused(message):
        small(firm_class=mix)


def test_a_strategy_off_the_grid_is_refused():
    with refused("strategy must be a whole number from -1 to 14"):
        small().firms[0].strategy = 15


def test_subclasses_and_their_state_are_kept(tmp_path):
    register("learning")(Learning)
    model = small(firm_class={Learning: 0.5}).run(15)
    copies = [model.fork(), reloaded(model, tmp_path)]
    model.run(15)
    for twin in (*(each.run(15) for each in copies), model.to_scenario().run()):
        assert_same(model, twin)
        row = model.firms.rows_of(Learning)[0]
        assert twin.firms[row].seen == model.firms[row].seen


def test_files_never_fall_back_on_the_stock_rule(tmp_path, monkeypatch):
    model = small(firm_class=Cautious)
    with refused("Cautious is not registered"):
        model.save(tmp_path / "run.npz")
    with monkeypatch.context() as patch:
        patch.setitem(registry._CLASSES, "cautious", Cautious)
        model.save(tmp_path / "run.npz")
    with refused("Unknown agent class 'cautious'"):
        load(tmp_path / "run.npz")
    with refused("already registered"):
        register("firm")(Cautious)


@pytest.mark.parametrize("value", [(1, 2), {1: 2}, deque(), [Counter("ab")], print, np.ones(2)])
def test_state_that_would_come_back_changed_is_not_saved(value, tmp_path):
    model = small()
    model.firms[0].notes = value
    with refused("Cannot save Firm.notes"):
        model.save(tmp_path / "run.npz")
    assert not list(tmp_path.iterdir())


class TaxParameters(EarlyWarningModel.parameter_class):
    levy: float = parameter(0.0, "Levy", "", "Share of banks' equity taken each quarter", ge=0)


class Levied(EarlyWarningModel):
    parameter_class = TaxParameters
    recorded = SeriesTable(EarlyWarningModel.recorded)

    def __init__(self, **settings):
        self.treasury = 0.0
        super().__init__(**settings)
        self.paid = np.zeros(len(self.banks))

    def step(self):
        due = self.params.levy * self.banks.values("equity")
        self.banks.values("equity")[:] -= due
        self.paid += due
        self.treasury += due.sum()
        super().step()


@Levied.recorded.add("Treasury", "money")
def treasury(model):
    """All that the levy has raised."""
    return model.treasury


def test_an_economy_with_its_own_parameter_step_and_series(tmp_path):
    register("levied")(Levied)
    model = small(Levied, levy=0.01).run(10)
    assert model.series()["treasury"][0] == approx(0.3)
    assert "treasury" not in small().series()
    model.set(levy=0.02)
    twin = reloaded(model, tmp_path).run(10)
    assert_same(model.run(10), twin)
    assert twin.paid.sum() == approx(twin.treasury)
    assert_same(model, Scenario.from_toml(model.to_scenario().to_toml()).run())


def test_own_stock_classes_start_before_the_first_period():
    class Rich(Firm):
        def __init__(self, *args):
            super().__init__(*args)
            self.equity = 3

    class Wealthy(EarlyWarningModel):
        stock_classes = (Rich, Bank)

    assert small(Wealthy).run(1).series()["firm_equity"][0] == 120


def test_mesas_running_flag_ends_a_run(tmp_path):
    @register("brief")
    class Brief(EarlyWarningModel):
        def step(self):
            super().step()
            self.running = self.period < 4

    model = small(Brief).run(10)
    assert model.run(10).period == reloaded(model, tmp_path).run(10).period == 4


def test_mesa_habits_that_would_spoil_the_series_are_refused():
    class Twice(EarlyWarningModel):
        def step(self):
            super().step()
            self.datacollector.collect(self)

    class Never(EarlyWarningModel):
        def step(self):
            pass

    for cls, message in ((Twice, "recorded 2 rows"), (Never, "recorded 0 rows")):
        with refused(message):
            small(cls).step()
    model = small()
    model.datacollector = mesa.DataCollector()
    with refused("keeps its own datacollector"):
        model.step()


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: None])
def test_an_error_inside_a_period_keeps_the_history_and_bars_going_on(fault):
    class Faulty(EarlyWarningModel):
        recorded = SeriesTable(EarlyWarningModel.recorded)

    @Faulty.recorded.add("Fragile", "")
    def fragile(model):
        return fault() if model.period == 4 else 1.0

    model = small(Faulty)
    with pytest.raises((ZeroDivisionError, TypeError)):
        model.run(10)
    assert model.series()["fragile"].dropna().tolist() == [1, 1, 1]
    for action in (model.step, model.fork, lambda: model.shock(FailLargest())):
        with pytest.raises(RuntimeError, match="Period 4"):
            action()
