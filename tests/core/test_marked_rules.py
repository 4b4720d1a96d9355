"""A user's rule means the same with the mark as without it."""

import math
import random
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from numba import njit
from pytest import approx
from scipy import stats

from creditnet.agents import Column, Draw, Firm, InputError, UsageWarning, rule
from creditnet.model import EarlyWarningModel, FailLargest
from creditnet.support import registry
from tests.core.support import assert_same, refused, reloaded, small

# Newer Pythons object to ~ on a truth value, which one case here uses on purpose.
pytestmark = pytest.mark.filterwarnings("error", "ignore:Bitwise inversion")

GENERATOR = np.random.default_rng(0)
SETTINGS = SimpleNamespace(generator=GENERATOR)
TABLE = np.linspace(0.5, 1, 15)
LOG = []
CALLS = 0


class Base(Firm):
    noted = Column("Whatever a test wants to see")
    noise = Draw("normal")
    mood = 0.0


def noting(value, mark=rule):
    """A class that plans as usual, and then notes `value(self)`."""

    class Mine(Base):
        @mark
        def plan_borrowing(self):
            super().plan_borrowing()
            self.noted = value(self)

    return Mine


def run(cls, periods=6, share=1):
    """With every generator outside the model at the same start."""
    GENERATOR.bit_generator.state = np.random.default_rng(0).bit_generator.state
    np.random.seed(0)  # noqa: NPY002
    random.seed(0)
    return small(firm_class={cls: share}).run(periods)


def told_once(cls, match, **settings):
    with pytest.warns(UsageWarning, match=match) as caught:
        model = run(cls, **settings)
    ours = [each for each in caught if "Bitwise inversion" not in str(each.message)]
    assert [each.filename for each in ours] == [__file__]
    return model


def plain(function):
    return function


@pytest.mark.parametrize("share", [1, 0.5])
def test_a_value_read_before_super_stays_the_old_one(share):
    def smoothing(mark):
        class Smooth(Firm):
            @mark
            def plan_borrowing(self):
                old = self.demand
                super().plan_borrowing()
                self.demand = (old + self.demand) / 2

        return Smooth

    firm = (firms := small(firm_class=smoothing(rule)).firms)[0]
    firm.demand, firm.strategy = 5, 2
    firms.do("plan_borrowing")
    assert firm.demand == (5 + 1) / 2
    assert_same(run(smoothing(rule), 9, share), run(smoothing(plain), 9, share))


def test_changing_a_local_variable_mints_no_equity():
    def limit(self):
        limit = self.equity
        limit *= 1.05
        return limit

    model = run(noting(limit))
    assert model.series().equals(small().run(6).series())
    assert run(noting(limit), 1).firms.values("noted").max() == 1.05


def helper_draw():
    return SETTINGS.generator.normal()


def imported_draw(self):
    import random

    return random.random()


DRAWS = {
    "stream": lambda self: self.model.streams["x"].normal(),
    "rng": lambda self: self.rng.normal(),
    "random": lambda self: self.random.random(),
    "the model's": lambda self: self.model.rng.normal(),
    "a module's": lambda self: GENERATOR.normal(),
    "in a helper": lambda self: helper_draw(),
    "NumPy's own": lambda self: np.random.normal(),  # noqa: NPY002
    "Python's own": lambda self: random.gauss(0, 1),
    "imported late": imported_draw,
    "a bound method": lambda self, draw=GENERATOR.normal: draw(),
    "SciPy's": lambda self: stats.norm.rvs(),
}


@pytest.mark.parametrize("start", [1, 4])
@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_each_agent_gets_its_own_draw_however_it_is_reached(draw, start):
    def value(self):
        return draw(self) if self.model.period >= start else 0

    model = told_once(noting(value), r"Mine.plan_borrowing .* draws a random number.*Draw\(")
    founders = model.firms.values("born") < 6
    assert len(set(model.firms.values("noted")[founders])) == founders.sum()
    assert_same(model, run(noting(value, plain)))


@njit
def compiled_draw():
    return np.random.random()  # noqa: NPY002


@pytest.mark.parametrize("draw", [compiled_draw, lambda: np.random.default_rng().random()])
def test_a_draw_from_a_generator_out_of_sight_is_found_by_the_check(draw):
    cls = noting(lambda self: draw() if self.model.period > 3 else 0)
    model = told_once(cls, "gives another noted")
    founders = model.firms.values("born") < 6
    assert len(set(model.firms.values("noted")[founders])) == founders.sum()


def moody(self):
    self.mood = 0.9 * self.mood + self.profit
    return self.mood


def counting(self):
    global CALLS
    CALLS += 1
    return 0


def tallying(self):
    self.model.tally = getattr(self.model, "tally", 0) + 1
    return self.model.tally


def subsidising(self):
    self.model.banks.values("equity")[:] *= 1.001
    return 0


def crowding(self):
    self.rate = 0.5 * (self.rate + self.model.firms.values("rate").mean())
    return 0


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (moody, "uses self.mood.*Column"),
        (lambda self: np.mean(self.rate), "calls `mean`.*values"),
        (lambda self: np.mean(self.rate) + self.rng.random(), "calls `mean`"),
        (lambda self: np.max(self.scores), "calls `max`.*axis=-1"),
        (lambda self: self.scores.sum(), "calls `sum`"),
        (lambda self: np.mean(self.equity) if self.model.period > 3 else 0, "calls `mean`"),
        (lambda self: 1 if self.profit > 0 else 2, "np.where"),
        (lambda self: max(self.equity, 1), "np.maximum"),
        (lambda self: math.exp(-self.equity), "NumPy functions"),
        (lambda self: len(self.lenders), "uses self.lenders"),
        (lambda self: 1.0 * isinstance(self.equity, float), "gives another noted"),
        (lambda self: np.percentile(self.equity, 90), "calls `percentile`"),
        (lambda self: np.array(self.equity).mean(), "uses `mean` together with"),
        (lambda self: TABLE[self.strategy] * ~self.failed, "uses ~ together with"),
        (subsidising, "changes an array outside the agent"),
        (lambda self: self.model.pending.clear() or 0, "changes self.model.pending"),
        (tallying, "changes self.model.tally"),
        (crowding, "the whole sector's rate"),
    ],
)
@pytest.mark.parametrize("share", [1, 0.5])
def test_what_a_column_cannot_do_runs_agent_by_agent_with_one_warning(value, message, share):
    model = told_once(noting(value), f"Mine.plan_borrowing is marked.*{message}", share=share)
    assert_same(model, run(noting(value, plain), share=share))


@pytest.mark.parametrize(
    "value",
    [
        lambda self: self.scores.max(axis=-1) + len(self.scores),
        lambda self: self.scores[self.strategy] + self.scores[..., 2] + self.scores[3],
        lambda self: np.sum(self.scores * self.leverages * self.equity, axis=-1),
        lambda self: self.leverages[self.strategy] + self.leverages.mean(),
        lambda self: (self.profit > 0) + (self.equity > 1),
        lambda self: self.equity**0.3 + 2**self.rate,
        lambda self: np.interp(self.equity, [0, 2], [1, 5]) + np.clip(self.profit, 0, 0.1),
        lambda self: self.model.banks.total("equity") * self.model.firms.values("debt").mean(),
        lambda self: self.noise * self.params.shock_sd + self.unique_id + self.row,
    ],
)
@pytest.mark.parametrize("share", [1, 0.5])
def test_what_a_column_can_do_runs_for_all_at_once(value, share):
    model = run(noting(value), share=share)
    assert not model.firms.has_members
    assert_same(model, run(noting(value, plain), share=share))


@pytest.mark.parametrize(
    "value",
    [
        lambda self: TABLE[self.strategy],
        lambda self: stats.norm.cdf(self.profit),
    ],
)
def test_code_that_cannot_be_followed_runs_agent_by_agent_in_silence(value):
    assert_same(run(noting(value)), run(noting(value, plain)))


def test_side_effects_happen_once_for_each_agent():
    LOG.clear()
    told_once(noting(lambda self: LOG.append(self.equity) or 0), "changes LOG", periods=2)
    assert len(LOG) == 80 and LOG[:40] == [1.0] * 40
    before = CALLS
    told_once(noting(counting), "changes CALLS", periods=2)
    assert before + 80 == CALLS


def test_a_value_per_agent_beats_the_class_default():
    class Varied(noting(lambda self: self.mood)):
        def __init__(self, *args):
            super().__init__(*args)
            self.mood = self.row / 10

    model = told_once(Varied, "Varied.plan_borrowing.*self.mood", periods=1)
    alive = model.firms.values("born") == 0
    assert (model.firms.values("noted") == np.arange(40) / 10)[alive].all()


def test_a_value_given_to_one_agent_later_is_seen_too(tmp_path, monkeypatch):
    cls = noting(lambda self: self.mood)
    monkeypatch.setitem(registry._CLASSES, "mine", cls)
    model = run(cls)
    model.firms[3].mood = 2.0
    for each in (model.fork(), reloaded(model, tmp_path), model):
        with pytest.warns(UsageWarning, match="self.mood"):
            each.firms.do("plan_borrowing")
        assert each.firms.values("noted").tolist() == [0, 0, 0, 2, *[0] * 36]


@pytest.mark.parametrize(
    "value",
    [
        moody,
        lambda self: self.noise + self.equity**0.7,
        lambda self: self.rng.random() if self.model.period % 4 == 0 else np.exp(self.profit),
    ],
)
def test_copies_go_on_alike(value, tmp_path, monkeypatch):
    warnings.simplefilter("ignore", UsageWarning)

    class Mine(noting(value)):
        @rule
        def produce(self):
            super().produce()
            self.output *= 1 + np.tanh(self.noted) / 10

    monkeypatch.setitem(registry._CLASSES, "mine", Mine)
    model = run(Mine, 5, share=0.5)
    copies = [model.fork(), reloaded(model, tmp_path)]
    model.run(6)
    for twin in (*(each.run(6) for each in copies), model.to_scenario().run()):
        assert_same(model, twin)


def test_a_draw_for_a_whole_column_is_refused_with_the_remedy():
    class Sized(Firm):
        @rule
        def earn(self):
            self.profit = self.rng.normal(size=len(self.profit))

    with pytest.raises(InputError, match=r"Sized.earn .*no len.*Draw\("):
        run(Sized)


def test_a_rule_that_works_only_on_columns_still_runs():
    class Old(Base):
        @rule
        def plan_borrowing(self):
            super().plan_borrowing()
            limit = self.equity
            limit *= 1.05
            self.noted = self.model.streams["x"].normal(size=len(self.profit))
            self.noted[self.noted < 0] = 0

    model = told_once(Old, "Old.plan_borrowing.*fails for a single agent.*Draw", periods=1)
    wanted = np.maximum(small().streams["x"].normal(size=40), 0)
    alive = model.firms.values("born") == 0
    assert (model.firms.values("noted") == wanted)[alive].all()
    assert model.series().equals(small().run(1).series())


def test_inverting_a_truth_keeps_its_meaning_and_warns():
    cls = noting(
        lambda self: np.where(~(self.equity > 5), 1, 2) * np.where(~(self.equity > 0), 0, 1)
    )
    assert told_once(cls, "logical_not", periods=1).firms.values("noted").max() == 1


def test_a_strategy_off_the_grid_does_not_wrap_round():
    class Lower(Firm):
        @rule
        def choose_leverage(self):
            self.strategy = self.strategy - 2

    model = told_once(Lower, "Lower.choose_leverage.*sets strategy outside -1 to 14.*np.clip")
    assert model.firms.values("strategy").tolist() == [-1] * 40
    assert not model.series()["new_credit"].any()


def test_a_true_error_is_raised_as_it_is():
    with pytest.raises(AttributeError, match="equty"):
        run(noting(lambda self: self.equty))


def test_dividing_by_zero_in_a_discarded_branch_is_fine():
    cls = noting(lambda self: np.where(self.debt > 0, self.equity / self.debt, 3))
    assert run(cls, 1).firms.values("noted").max() == 3


def test_a_marked_property_is_guarded_too():
    def rich(mark):
        capital = property(mark(lambda self: self.debt + np.mean(self.equity)))
        return type("Rich", (Firm,), {"capital": capital})

    assert_same(told_once(rich(rule), "Rich.* calls `mean`"), run(rich(plain)))


def test_a_draw_is_each_agents_own_and_moves_no_other_number():
    model = EarlyWarningModel(seed=1, firm_class=noting(lambda self: self.noise)).run(3)
    assert model.series().equals(EarlyWarningModel(seed=1).run(3).series())
    now = model.firms.values("noise")
    assert (now.mean(), now.std()) == approx((0, 1), abs=0.15)
    assert abs(np.corrcoef(now, model.fork().run(1).firms.values("noise"))[0, 1]) < 0.15
    model.shock(FailLargest("firm"))
    changed = np.flatnonzero(model.firms.values("noise") != now)
    assert changed.tolist() == model.firms.exits["row"].tolist()


def test_a_draw_follows_the_seed_and_its_name():
    cls = type("Two", (Base,), {"other": Draw("normal")})
    one, again, other = (small(firm_class=cls, seed=seed).firms[0] for seed in (1, 1, 2))
    assert one.noise == again.noise != other.noise
    assert one.noise != one.other


def test_bad_draws_are_refused():
    with refused("did you mean 'normal'"):
        Draw("normel")
    with refused("cannot take these"):
        Draw("normal", 0, -1)
    with refused("single number"):
        Draw("dirichlet", [1, 1])
    with refused("Base.noise is a Draw"):
        small(firm_class=Base).firms[0].noise = 1
