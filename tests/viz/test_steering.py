"""The page shows a model that steers itself as it runs, and keeps its changes apart from ours."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from creditnet.model import (
    CutEquity,
    EarlyWarningModel,
    FailLargest,
    InputError,
    Intervention,
    Scenario,
    SeriesTable,
    SupplyChainModel,
    register,
)
from creditnet.model.core.parameter_paths import parameter_path
from creditnet.viz.controls.control_state import ControlState
from creditnet.viz.frames.display import Display
from creditnet.viz.sharing.clip import Clip
from creditnet.viz.sharing.downloads import Downloads
from creditnet.viz.sharing.links import link_to, scenarios_in
from creditnet.viz.sharing.opening import open_file, open_link
from creditnet.viz.stage_widget import Stage
from creditnet.viz.state import timeline as timelines
from creditnet.viz.state.session import Session
from tests.core.support import assert_same
from tests.core.test_own_code import STEERING, SteeringChain

pytestmark = pytest.mark.filterwarnings("error::creditnet.model.UsageWarning")

SIZES = {"n_firms": 30, "n_banks": 5}
LINE = "parameter payout"


class Leaning(EarlyWarningModel):
    """Moves the payout in every period from the tenth on, and deals one shock."""

    recorded = SeriesTable(EarlyWarningModel.recorded)
    view = replace(EarlyWarningModel.view, opening_period=0)

    def step(self):
        super().step()
        if self.period >= 10:
            self.set(payout=0.3 + 0.01 * (self.period % 7))
        if self.period == 20:
            self.plan(Intervention(22, shock=FailLargest()))


@Leaning.recorded.add("Payout", "share")
def payout_in_force(model):
    return model.params.payout


@pytest.fixture(autouse=True)
def registered(own_registry):
    for cls in (*STEERING, Leaning):
        register(cls.__name__)(cls)


def opened(economy="Leaning", periods=40, **more):
    session = Session(Scenario(economy, 1, periods, SIZES, **more))
    session.start()
    return session


def play_to(session, period):
    while session.period < period and not session.ended:
        session.step()


def assert_shows_its_scenario(session):
    for branch in session.branches:
        afresh = Scenario.from_toml(branch.scenario().to_toml()).run()
        shown = branch.model.fork()
        for model in (shown, afresh):  # a scenario's run ends before what is dated next
            model.apply_due()
        assert_same(shown, afresh)
        assert [each for each in shown.applied if each.own] == [
            each for each in afresh.applied if each.own
        ]
        assert Scenario.of(shown).edited_by_hand is None
        for name in branch.paths.moved():
            path = branch.paths.path(name, 1, branch.period)
            assert path.tolist() == parameter_path(afresh, name).tolist()


def undo(session, n):
    if done := session.edited.interventions:
        session.remove_intervention(done[n % len(done)])


def save_and_reopen(session, _):
    ((name, content),) = Downloads(Display(session)).saved_run().items()
    open_file(session, name, content)
    assert session.edited.earliest == 0


DEEDS = {
    "set": lambda s, n: s.set({s.economy.moved: 0.2 + n % 3 / 10}),
    "set as the model has": lambda s, n: s.set(
        {s.economy.moved: getattr(s.edited.model.params, s.economy.moved)}
    ),
    "cut": lambda s, n: s.shock(CutEquity(s.economy.kind, 0.1 + n % 2 / 10)),
    "fail": lambda s, n: s.shock(FailLargest(s.economy.kind)),
    "rewind": lambda s, n: s.seek(max(s.period - n, 0)),
    "jump": lambda s, n: s.seek(3 * n),
    "play": lambda s, n: play_to(s, s.period + n),
    "undo": undo,
    "fork": lambda s, n: s.keep(n % 2) if s.forked else s.fork(),
    "save": save_and_reopen,
    "link": lambda s, n: open_link(s, link_to([each.scenario() for each in s.branches])),
}


def follow(economy, monkeypatch, script):
    monkeypatch.setattr(timelines, "TRAIL", 1)  # so that short runs rewind from snapshots too
    sizes = {name: value for name, value in STEERING[economy].items() if name != "seed"}
    reseeding = (Intervention(27, seed=4),)
    session = Session(Scenario(economy.__name__, 1, 28, sizes, interventions=reseeding))
    session.start()
    for deed, number in [*script, ("play", 3)]:
        DEEDS[deed](session, number)
        assert_shows_its_scenario(session)


def test_each_deed_in_turn_shows_its_scenario_run_afresh(monkeypatch):
    follow(SteeringChain, monkeypatch, [(deed, 2) for deed in DEEDS])


@pytest.mark.slow
@pytest.mark.parametrize("economy", STEERING)
@settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture],
    max_examples=12,
    derandomize=True,
    deadline=None,
    database=None,
)
@given(
    st.lists(st.tuples(st.sampled_from(list(DEEDS)), st.integers(1, 9)), min_size=5, max_size=12)
)
def test_what_is_shown_is_always_its_scenario_run_afresh(economy, monkeypatch, script):
    follow(economy, monkeypatch, script)


def test_a_saved_run_rewinds_after_a_slider_was_dragged_away_and_back():
    session = opened(periods=5)
    for payout in (0.9, session.params.payout):
        session.set({"payout": payout})
    play_to(session, 12)
    save_and_reopen(session, 0)
    session.seek(2)
    assert_shows_its_scenario(session)


def test_undoing_one_of_two_equal_changes_keeps_the_other():
    session = opened("early-warning", 50)
    session.set({"payout": 0.9})
    session.seek(20)
    session.set({"payout": 0.9})
    play_to(session, 70)
    early, late = Intervention(21, {"payout": 0.9}), Intervention(51, {"payout": 0.9})
    for gone, kept in ((early, late), (late, early)):
        timeline = session.edited.branch()
        timeline.remove(gone)
        assert timeline.interventions == (kept,)
        assert_same(timeline.model, opened("early-warning", 70, interventions=(kept,)).edited.model)


def test_undoing_the_later_of_two_equal_shocks_keeps_the_order_of_the_rest():
    session = opened("early-warning", 10)
    for shock in (FailLargest(), CutEquity("bank", 0.5), FailLargest()):
        session.shock(shock)
    *kept, last = session.edited.interventions
    session.remove_intervention(last)
    assert list(session.edited.interventions) == kept


def test_a_scenario_with_a_new_seed_opens_shows_and_rewinds():
    session = opened(periods=90, interventions=(Intervention(31, seed=7),))
    plain = opened(periods=90).edited.model.series()
    whole = session.edited.model.series()
    assert whole[:30].equals(plain[:30]) and not whole.equals(plain)
    marks = Display(session).frame()["branches"][0]["marks"]
    assert marks[-1] == {"period": 31, "label": "other chance, from seed 7", "shock": False}
    for period in (80, 30, 31, 10, 89):
        session.seek(period)
        assert session.edited.model.series().equals(whole[:period])
    undo(session, 0)
    assert session.edited.model.series().equals(plain[:89])


def test_a_moved_parameter_gets_a_chart_in_both_branches():
    session = opened(periods=5)
    display = Display(session)
    usual = len(display.frame()["setup"]["charts"])
    display.toggle_series("payout_in_force")
    display.choose_window(50)
    play_to(session, 60)
    session.fork()
    session.set({"payout": 0.9})
    play_to(session, 70)
    for period in (70, 61, 3):
        session.seek(period)
        frame = display.frame()
        line, added = frame["setup"]["charts"][usual:]
        assert (line["series"], line["added"], added["added"]) == ((LINE,), False, True)
        for branch in frame["branches"]:
            assert branch["series"][LINE].tolist() == branch["series"]["payout_in_force"].tolist()
        if period == 61:
            assert [each["series"][LINE][-1] for each in frame["branches"]] == [0.3 + 0.04, 0.9]


def test_a_line_follows_a_preset_that_sets_its_parameter():
    presets = SupplyChainModel.parameter_class.presets["paper_scenario"]
    model = SupplyChainModel(**STEERING[SteeringChain])
    expected = []
    for choice in presets:
        model.set(paper_scenario=choice)
        expected.append(model.run(1).params)
    names = next(iter(presets.values()))
    numbers = [name for name in names if isinstance(getattr(model.params, name), int | float)]
    paths = [parameter_path(model, name).tolist() for name in numbers]
    assert paths == [[getattr(each, name) for each in expected] for name in numbers]
    assert any(len(set(path)) > 1 for path in paths)


def test_the_models_shock_is_marked_but_cannot_be_undone_or_shared():
    session = opened()
    (mark,) = Display(session).frame()["branches"][0]["marks"]
    assert mark == {"period": 22, "label": f"the model: {FailLargest()}", "shock": True}
    assert ControlState.of(Stage(session)).interventions == ((),)
    assert scenarios_in(link_to([session.edited.scenario()]))[0].interventions == ()


class CountedReads(list):
    reads = 0

    def __getitem__(self, at):
        found = super().__getitem__(at)
        self.reads += len(found) if isinstance(at, slice) else 1
        return found

    def __iter__(self):
        self.reads += len(self)
        return super().__iter__()

    __reversed__ = __iter__


def test_a_frame_reads_only_the_changes_on_show():
    session = opened(periods=400)
    stage = Stage(session)
    stage.display.choose_window(50)
    stage.display.frame()
    session.step()
    applied = session.edited.model.applied = CountedReads(session.edited.model.applied)
    stage.display.frame(), ControlState.of(stage)
    assert len(applied) > 390 and 50 <= applied.reads < 100


def test_the_slider_of_a_moved_parameter_shows_what_was_given_by_hand():
    session = opened()
    stage, default = Stage(session), session.defaults["payout"]
    before = ControlState.of(stage)
    session.step()
    assert ControlState.of(stage) == before
    assert (before.steered, before.params.payout) == (("payout",), default)
    for restart in (session.reset, lambda: session.set({"n_banks": 6})):
        play_to(session, 40)
        restart()
        assert session.edited.model.initial_params.payout == default
    play_to(session, 40)
    in_force = session.edited.model.params.payout
    session.set({"payout": in_force})
    play_to(session, 43)
    assert session.params.payout == in_force != session.edited.model.params.payout
    session.seek(39)
    assert session.params.payout == default


def test_the_papers_values_leave_the_models_own_changes_alone(monkeypatch):
    monkeypatch.setattr(Session, "settled", tuple(SIZES))
    session = opened()
    session.restore_defaults()
    assert session.edited.interventions == ()
    session.set({"payout": 0.9})
    session.step()
    session.restore_defaults()
    assert session.params.payout == session.defaults["payout"]


def test_a_change_that_only_the_models_own_makes_valid_is_refused():
    @register("test-widening")
    class Widening(EarlyWarningModel):
        def step(self):
            super().step()
            self.set(firm_entry_high=0.9)

    session = opened("test-widening", 5)
    with pytest.raises(InputError, match="firm_entry_low"):
        session.set({"firm_entry_low": 0.7})
    assert_shows_its_scenario(session)


@pytest.mark.slow
def test_figures_and_clips_draw_the_line_and_mark_only_the_shock(monkeypatch):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    session, drawn = opened(), []
    model = session.edited.model
    (svg,) = Downloads(Display(session)).figure("All charts", ".svg").values()
    assert b"as the model sets it" in svg
    draw = FigureCanvasAgg.draw
    monkeypatch.setattr(FigureCanvasAgg, "draw", lambda it: (drawn.append(it.figure), draw(it)))
    Clip(model).gif_bytes("")
    *_, first, second, moved = drawn[0].axes
    assert np.array_equal(moved.lines[0].get_ydata(), model.series()["payout_in_force"])
    for axes in (first, second, moved):
        assert [each.get_xdata()[0] for each in axes.lines if each.get_ls() == ":"] == [21.5]
