"""What a model's own code does happens once, and nothing that a user writes is silently unused."""

import pickle
import subprocess
import sys
from dataclasses import replace

import mesa
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numba import njit
from pytest import approx

from creditnet.agents import Bank, Firm
from creditnet.model import (
    AcceleratorModel,
    CutEquity,
    EarlyWarningModel,
    FailLargest,
    InterbankModel,
    Intervention,
    PolicyModel,
    Scenario,
    SeriesTable,
    SupplyChainModel,
    UsageWarning,
    load,
    register,
)
from creditnet.model.core.parameter_paths import parameter_path
from creditnet.model.core.saving import load_bytes, saved_bytes
from creditnet.model.early_warning import twister
from creditnet.model.export import export
from creditnet.model.view import Chart
from tests.core.support import assert_same, refused

pytestmark = pytest.mark.filterwarnings("error::creditnet.model.UsageWarning")

SMALL = {"seed": 1, "n_firms": 30, "n_banks": 5}
needs_events = pytest.mark.skipif(not hasattr(mesa.Model, "schedule_event"), reason="Mesa 3.5")


@pytest.fixture(autouse=True)
def registered(own_registry):
    for cls in (*STEERING, Scheduling, Gaps):
        register(cls.__name__)(cls)


def reloaded(model):
    return load_bytes(saved_bytes(model), "run", lambda _: None)


def assert_repeats(model, more=6):
    """A fork, a pickle, a loaded run and the scenario all go where the run goes."""
    twins = [model.fork(), pickle.loads(pickle.dumps(model)), reloaded(model)]
    scenario = Scenario.from_toml(model.run(more).to_scenario().to_toml())
    for twin in [*(each.run(more) for each in twins), scenario.run()]:
        assert_same(twin, model)
        assert twin.applied == model.applied


class Steering:
    """Plans in its constructor and in its step, and moves a parameter by a rule."""

    moved, kind = "payout", "bank"

    def __init__(self, **keywords):
        super().__init__(**keywords)
        self.plan(Intervention(4, shock=CutEquity(self.kind, 0.2)))
        self.sectors[self.kind].values("equity")[0] *= 1.0
        self.kept = self.sectors[self.kind].values("equity")[1:]

    def step(self):
        if self.period % 2:
            self.set(**{self.moved: 0.3 + 0.1 * np.tanh(self.kept.mean() / 5)})
        super().step()
        if self.rng.random() < 0.3:
            self.plan(Intervention(self.period + 1 + self.period % 2, shock=FailLargest(self.kind)))


class SteeringModel(Steering, EarlyWarningModel):
    pass


class SteeringPolicy(Steering, PolicyModel):
    pass


class SteeringAccelerator(Steering, AcceleratorModel):
    moved = "min_price"


class SteeringChain(Steering, SupplyChainModel):
    moved, kind = "entry_share", "firm"


class SteeringInterbank(Steering, InterbankModel):
    moved = "tax"


def test_own_interventions_happen_once():
    model = SteeringModel(**SMALL).run(9)
    assert [each.period for each in model.applied if each.shock == CutEquity("bank", 0.2)] == [4]
    assert len(model.applied) > 5 and model.to_scenario().interventions == ()
    assert_repeats(model)


def test_on_another_seed_the_model_follows_its_own_logic():
    scenario = SteeringModel(**SMALL).run(15).to_scenario()
    assert_same(replace(scenario, seed=2).run(), SteeringModel(**{**SMALL, "seed": 2}).run(15))


STEERING = {
    SteeringModel: SMALL,
    SteeringPolicy: {**SMALL, "largest_share": 0.3},
    SteeringAccelerator: {"seed": 1, "n_downstream": 20, "n_upstream": 8, "n_banks": 4},
    SteeringChain: {"seed": 1, "n_levels": 3, "firms_per_level": 6},
    SteeringInterbank: {"seed": 1, "n_households": 54, "n_firms": 18, "n_banks": 6},
}
DEEDS = {
    "run": lambda m, n: m.run(n),
    "step": lambda m, n: m.step(),
    "set": lambda m, n: m.set(**{m.moved: 0.2 + n / 10}),
    "assign": lambda m, n: setattr(m, m.moved, 0.25 + n / 10),
    "shock": lambda m, n: m.shock(CutEquity(m.kind, n / 10)),
    "plan a shock": lambda m, n: m.plan(Intervention(m.period + n, shock=FailLargest(m.kind))),
    "plan a change": lambda m, n: m.plan(Intervention(m.period + n, {m.moved: 0.21 + n / 10})),
    "apply": lambda m, n: m.apply_due(),
    "reseed": lambda m, n: m.reset_rng(n),
}
ASIDES = {
    "fork": lambda m: m.fork(),
    "load": reloaded,
    "pickle": lambda m: pickle.loads(pickle.dumps(m)),
    "replay": lambda m: m.to_scenario().run(),
    "look": lambda m: look(m),
}


def look(model):
    for sector in model.sectors.values():
        for name in sector.table.declared:
            getattr(sector[0], name)
    _ = model.graph, model.flag, model.series(), model._repr_html_(), dict(model.network.degree)
    model.check()
    return model


@pytest.mark.parametrize("economy", STEERING)
@settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture],
    max_examples=15,
    derandomize=True,
    deadline=None,
    database=None,
)
@given(
    st.lists(st.tuples(*map(st.sampled_from, (list(DEEDS), [1, 2, 3], list(ASIDES)))), max_size=9)
)
def test_no_copy_look_or_replay_along_the_way_changes_a_run(economy, script):
    straight, winding = (economy(**STEERING[economy]).run(2) for _ in range(2))
    for deed, number, aside in script:
        for model in (straight, winding):
            DEEDS[deed](model, number)
        has_acted = any(each.period > winding.period for each in winding.applied)
        if aside != "replay" or not has_acted:  # a replay ends before what is dated later
            winding = ASIDES[aside](winding)
    assert_same(winding.run(4), straight.run(4))
    assert_same(winding.to_scenario().run(), straight)


class Scheduling(EarlyWarningModel):
    def __init__(self, **keywords):
        from mesa.time import Schedule

        super().__init__(**keywords)
        self.schedule_event(self.strike, at=3)
        self.schedule_recurring(self.strike, Schedule(interval=4, start=5, count=2))

    def strike(self):
        self.shock(CutEquity("bank", 0.1))


@needs_events
@pytest.mark.parametrize("periods", [0, 3, 6])
def test_mesas_events_strike_once(periods):
    model = Scheduling(**SMALL).run(periods)
    assert_repeats(model, 15)
    assert [each.period for each in model.applied] == [4, 6, 10]


@needs_events
def test_an_event_from_outside_is_part_of_the_scenario():
    model = Scheduling(**SMALL)
    model.schedule_event(model.strike, at=7)
    with pytest.warns(UsageWarning, match="cannot hold Mesa's scheduled events"):
        saved_bytes(model)
    model.run_for(8)
    assert [each.period for each in model.to_scenario().interventions] == [8]
    assert_repeats(model)


def test_a_moved_parameter_is_a_line():
    class Noting(SteeringModel):
        recorded = SeriesTable(SteeringModel.recorded)

    @Noting.recorded.add("Payout", "share")
    def payout_in_force(model):
        return model.params.payout

    model = Noting(**SMALL)
    model.plan(Intervention(10, {"payout": 0.9}))
    expected = model.run(40).series()["payout_in_force"].tolist()
    assert parameter_path(model, "payout", 7).tolist() == expected[6:]
    line, *marks = model.plot().axes[-1].lines
    assert line.get_ydata().tolist() == expected
    assert len(marks) == len({each.period for each in model.applied if each.shock} | {10})


def test_an_assigned_parameter_acts_or_says_why_not():
    model = EarlyWarningModel(**SMALL).run(3)
    model.payout = 0.9
    assert (model.payout, model.params.payout) == (0.9, 0.9)
    assert model.applied == [Intervention(4, {"payout": 0.9})]
    with pytest.warns(UsageWarning, match="n_firms cannot change during a run") as caught:
        model.n_firms = 7
    assert caught[0].filename == __file__


def test_an_attribute_that_hides_a_parameter_is_pointed_out():
    with pytest.warns(UsageWarning, match=r"Body.payout is only an attribute.*parameter_class"):
        type("Body", (EarlyWarningModel,), {"payout": 0.9})

    class Habit(EarlyWarningModel):
        def __init__(self, before=0.4, after=0.4):
            self.payout, self.memory = before, []
            super().__init__(**SMALL)
            self.payout = after

    assert Habit().run(2).fork().memory == []
    for keywords, remedy in (({"before": 0.9}, "the keyword payout"), ({"after": 0.9}, "self.set")):
        with pytest.warns(UsageWarning, match=f"Habit.payout.*{remedy}"):
            Habit(**keywords)


EDITS = {
    "an agent": lambda m, _: setattr(m.firms[0], "equity", 2),
    "a column": lambda m, _: m.banks.values("equity").__imul__(2),
    "a column taken earlier": lambda m, column: column.__setitem__([0, 1], column[[1, 0]]),
    "a new column": lambda m, _: m.banks.values("past_profits").fill(1),
    "a loan": lambda m, _: m.banks[0].lend(m.firms[0], 1),
    "the parameters": lambda m, _: setattr(m, "params", m.params.changed({"payout": 0.1})),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_run_says_that_its_scenario_will_not_repeat_it(edit, tmp_path):
    model = EarlyWarningModel(**SMALL)
    column = (
        model.banks.values("equity") if edit in ("a column taken earlier", "the parameters") else 0
    )
    EDITS[edit](model.run(5), column)
    model.shock(FailLargest())
    model.run(3).save(tmp_path / "run.npz")
    for tell in (
        model.fork().to_scenario,
        load(tmp_path / "run.npz").to_scenario,
        lambda: export(model, tmp_path / "run.csv"),
        lambda: Scenario.read(tmp_path / "run.scenario.toml").run(),
    ):
        with pytest.warns(UsageWarning, match="edited by hand after period 5"):
            tell()


def test_an_own_attribute_can_be_edited_by_hand_too():
    @register("test-knob")
    class Knob(EarlyWarningModel):
        def populate(self):
            super().populate()
            self.knob = 1

    model = Knob(**SMALL).run(2)
    model.label = "a note, which the model knows nothing of"
    assert model.to_scenario().edited_by_hand is None
    model.knob = 2
    with pytest.warns(UsageWarning, match="after period 2"):
        model.to_scenario()


def test_an_agents_own_attribute_can_be_edited_by_hand_too():
    moody = register("moody")(type("Moody", (Firm,), {"mood": 0}))
    model = EarlyWarningModel(**SMALL, firm_class=moody).run(2)
    _ = model.grid, model.run(1).firms[0].mood
    assert model.to_scenario().edited_by_hand is None
    model.firms[0].mood = 1
    with pytest.warns(UsageWarning, match="after period 3"):
        model.to_scenario()


def test_looking_at_profit_histories_does_not_start_them():
    looked, plain = (EarlyWarningModel(**SMALL).run(3) for _ in range(2))
    assert not looked.firms[0].past_profits.any()
    for model in (looked, plain):
        model.run(10).set(risk_aversion=0.5)
        model.run(10).set(risk_aversion=0)
    assert_same(looked.run(3), plain.run(3))
    assert looked.banks.values("times_played").sum(axis=1).max() == 13


def test_a_run_leaves_the_users_compiled_random_numbers_alone():
    seed, draw = njit(lambda: np.random.seed(5)), njit(lambda: np.random.random())  # noqa: NPY002
    seed()
    expected = [draw(), draw()]
    seed()
    assert [(EarlyWarningModel(**SMALL).run(2), draw())[1] for _ in range(2)] == expected


def test_the_markets_generator_is_numpys_mersenne_twister():
    state = twister.seeded(2**32 - 7)
    expected = np.random.RandomState(2**32 - 7).random_sample(1000).tolist()
    assert [twister.uniform(state) for _ in expected] == expected


@pytest.mark.parametrize("economy", [each.__bases__[1] for each in STEERING])
def test_a_fork_with_a_seed_has_the_same_past_and_another_future(economy):
    keywords = next(given for cls, given in STEERING.items() if economy in cls.__bases__)
    model = economy(**keywords).run(5)
    twins = [model.fork(seed=seed) for seed in (1, 2, 2)] + [model.fork()]
    assert_same(twins[0], model)
    twins[3].reset_rng(2)
    assert_repeats(twins[0])
    model.run(6)
    futures = [each.run(11 - each.period).series().tail(6).to_numpy().tobytes() for each in twins]
    assert futures[1] == futures[2] == futures[3]
    assert len({*futures, model.series().tail(6).to_numpy().tobytes()}) == 3


def test_resetting_without_a_seed_says_what_it_cannot_do():
    with pytest.warns(UsageWarning, match=r"to_scenario\(\).build"):
        EarlyWarningModel(**SMALL).run(2).reset_rng()


def test_collecting_after_each_step_changes_nothing():
    model = EarlyWarningModel(**SMALL)
    for _ in range(4):
        model.step()
        model.datacollector.collect(model)
    assert model.series()["period"].tolist() == [1, 2, 3, 4]
    assert_repeats(model)
    assert getattr(reloaded(model), "time", 10) == 10


def test_mesas_reporters_and_tables_work():
    def grow(agent):
        vars(agent).setdefault("seen", []).append(agent.model.period)
        return agent.seen

    model = EarlyWarningModel(
        **SMALL,
        model_reporters={"richest": lambda m: m.banks.values("opening_equity").max()},
        agent_reporters={"called": grow, "named": "seen"},
        tables={"notes": ["what"]},
    ).run(2)
    collector = model.datacollector
    collector.add_table_row("notes", {"what": "a"})
    assert collector.get_table_dataframe("notes")["what"].tolist() == ["a"]
    assert collector.get_model_vars_dataframe()["richest"].iloc[0] == 5
    assert collector.get_agent_vars_dataframe().iloc[[0, -1]].to_numpy().tolist() == [
        [[1], [1]],
        [[1, 2], [1, 2]],
    ]
    with refused("output is recorded already"):
        EarlyWarningModel(model_reporters={"output": len})


def test_a_plain_mesa_agent_has_an_id_of_its_own_and_is_not_lost_in_silence():
    model = EarlyWarningModel(**SMALL)
    strangers = [mesa.Agent(model), mesa.Agent(model.run(5)), mesa.Agent(model)]
    ids = [agent.unique_id for agent in model.run(5).agents]
    assert len(set(ids)) == len(ids) == 35 + len(strangers)
    assert_same(model, EarlyWarningModel(**SMALL).run(10))
    with pytest.warns(UsageWarning, match="plain Mesa agents"):
        saved_bytes(model)


class Gaps(EarlyWarningModel):
    view = replace(EarlyWarningModel.view, charts=(Chart("Odd", ("odd", "even")),))
    burn_in = 2


@Gaps.recorded.add("Odd", "periods", int)
def odd(model):
    return model.period if model.period % 2 else np.nan


@Gaps.recorded.add("Even", "periods")
def even(model):
    return np.nan if model.period % 2 else model.period


def test_a_series_may_be_undefined_and_belongs_to_its_class_alone():
    model = Gaps(**SMALL).run(5)
    assert model.series()["odd"].tolist() == approx([1, np.nan, 3, np.nan, 5], nan_ok=True)
    assert model.series()["even"].tolist() == approx([np.nan, 2, np.nan, 4, np.nan], nan_ok=True)
    assert model.plot().axes[0].get_ylim() == approx((2.8, 5.2))
    assert "undefined" in model._repr_html_() and "nan" not in model._repr_html_()
    assert_repeats(model)
    assert "odd" not in EarlyWarningModel.recorded and "odd" not in PolicyModel.recorded


def test_a_series_added_to_a_parent_later_reaches_its_subclasses():
    parent = type("Parent", (EarlyWarningModel,), {})
    child = type("Child", (parent,), {})
    parent.recorded.add("Odd", "periods")(odd)
    assert "odd" in child.recorded and "odd" not in EarlyWarningModel.recorded


def bail_out(self):
    Bank.update_equity(self)
    self.equity = max(self.equity, 1)


def bare_update(self):
    self.equity += self.profit
    self.failed = self.equity <= 0


@pytest.mark.parametrize(
    ("members", "advice"),
    [
        ({"update_equity": bail_out}, "Own.update_equity gives new equity.*failed = False"),
        ({"update_equity": bare_update}, "Own.update_equity does not set opening_equity"),
        ({"can_fail": False}, "Own.can_fail does not keep it from failing"),
    ],
)
def test_half_an_override_of_the_accounts_is_pointed_out(members, advice):
    with pytest.warns(UsageWarning, match=advice):
        EarlyWarningModel(**SMALL, bank_class={type("Own", (Bank,), members): 0.6}).run(100)


def test_a_scenario_says_that_it_cannot_hold_an_argument_of_ones_own():
    @register("timed")
    class Timed(EarlyWarningModel):
        def __init__(self, when=10, payout=0.4, **keywords):
            super().__init__(payout=payout, **keywords)
            self.plan(Intervention(when, shock=FailLargest()))

    assert_same(Timed(10, 0.5, **SMALL).to_scenario().build(), Timed(payout=0.5, **SMALL))
    with pytest.warns(UsageWarning, match="Timed's own argument when"):
        Timed(12, **SMALL).to_scenario()


def test_an_attribute_named_as_a_newer_method_is_saved_and_loaded():
    class Quoting(Bank):
        def __init__(self, *place):
            super().__init__(*place)
            self.offer = 3

    model = EarlyWarningModel(**SMALL, bank_class=register("quoting")(Quoting)).run(2)
    assert reloaded(model).banks[0].offer == 3


def test_slips_with_keywords_and_parameters_name_the_way():
    with refused("firm_class.*Allowed: downstream_class, upstream_class, bank_class"):
        AcceleratorModel(firm_class=Firm)
    with pytest.raises(ValueError, match=r"model.set\(payout="):
        EarlyWarningModel(**SMALL).params.payout = 0.5


def test_a_column_kept_in_a_tuple_follows_a_fork():
    model = EarlyWarningModel(**SMALL)
    model.kept = {"both": (model.firms.values("equity"), 1)}
    twin = model.fork().run(3)
    assert twin.kept["both"][0].tolist() == twin.firms.values("equity").tolist()
    assert model.kept["both"][0].tolist() == [1] * 30


@pytest.mark.slow
def test_passing_a_model_to_another_process_is_no_edit():
    model = EarlyWarningModel(**SMALL).run(2)
    assert model.firms[0].equity > 0
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).to_scenario().edited_by_hand)"
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(model), capture_output=True
    )
    assert done.stdout.strip() == b"None", done.stderr


def test_a_change_may_rest_on_one_that_the_model_made():
    @register("widening")
    class Widening(EarlyWarningModel):
        def step(self):
            super().step()
            self.set(firm_entry_high=2)

    model = Widening(**SMALL).run(2)
    model.set(firm_entry_low=1)
    assert_same(reloaded(model).run(3), model.run(3))
    assert_same(model.to_scenario().run(), model)
    with refused("firm_entry_low .* must be at most"):
        replace(model.to_scenario(), economy="early-warning")
    with refused("payout must be"):
        Widening(**SMALL).plan(Intervention(5, {"payout": 7}))
