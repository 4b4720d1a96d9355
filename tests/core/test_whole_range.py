"""Any economy that the declarations allow runs with sound books, or stops and says why."""

import math
import re
import sys
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from creditnet.model import CutEquity, FailLargest, InputError
from tests.core.test_every_economy import BUILT_IN

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "ignore::creditnet.model.EconomyStopped"
)
every_economy = pytest.mark.parametrize("cls", BUILT_IN.values(), ids=BUILT_IN.keys())

STOPS = re.compile(r"The economy (exploded|died) in period \d+: .+\.")
NAN_IF_UNKNOWN = {"tail_slope"}  # no slope can be fitted to returns that have never moved


def is_size(each):
    return each.name.startswith("n_") or each.name == "firms_per_level"


def valid_ends(each):
    """The least and the greatest valid value. Where there is no bound, the machine's is taken."""
    bounds, most = each.bounds, 2**63 - 1 if each.kind is int else sys.float_info.max
    low = math.nextafter(bounds["gt"], math.inf) if "gt" in bounds else bounds.get("ge", -most)
    high = math.nextafter(bounds["lt"], -math.inf) if "lt" in bounds else bounds.get("le", most)
    return each.kind(low), each.kind(high)


def ends(each):
    """Every choice, or both ends of the valid range and of the slider."""
    if each.choices or each.kind is bool:
        return each.choices or (False, True)
    slider = (each.slider.low, each.slider.high) if each.slider else ()
    return tuple(dict.fromkeys([*valid_ends(each), *map(each.kind, slider)]))


def values(each):
    if each.choices or each.kind is bool:
        return st.sampled_from(ends(each))
    low, high = valid_ends(each)
    if each.kind is int:
        return st.sampled_from(ends(each)) | st.integers(low, low + 9) | st.integers(low, high)
    # Left to itself, `floats` seldom gives the magnitudes between the everyday and the absurd.
    exponents = st.floats(-1, 1) | st.floats(-20, 20) | st.floats(-300, 300)
    scaled = exponents.map(lambda power: min(max((each.default or 1) * 10**power, low), high))
    return st.sampled_from(ends(each)) | scaled | st.floats(low, high)


def changes(declared):
    """Some of these parameters, each with a value that is valid by itself."""
    pairs = st.one_of([st.tuples(st.just(each.name), values(each)) for each in declared])
    switches = {each.name: values(each) for each in declared if each.kind in (bool, str)}
    return st.builds(
        lambda chosen, numbers: {**chosen, **dict(numbers)},
        st.fixed_dictionaries({}, optional=switches),
        st.lists(pairs, max_size=len(declared)),
    )


def sized(cls, extra):
    """Each size so far above its least, largest first, as households, firms and banks must be."""
    sizes = filter(is_size, cls.parameter_class.declared().values())
    pairs = zip(sizes, sorted(extra, reverse=True), strict=False)
    return {each.name: each.bounds["ge"] + more for each, more in pairs}


def stories(cls):
    """A seed, sizes, other parameters, and what then happens: periods, changes and shocks."""
    others = [each for each in cls.parameter_class.declared().values() if not is_size(each)]
    kinds = st.sampled_from([each.kind for each in cls.stock_classes if each.can_fail])
    shares = st.just(1) | st.floats(0, 1, exclude_min=True)
    shocks = st.builds(FailLargest, kinds) | st.builds(CutEquity, kinds, shares)
    events = st.integers(1, 10) | shocks | changes([each for each in others if each.live])
    extra = st.lists(st.integers(0, 30), min_size=3, max_size=3)
    return st.tuples(
        st.integers(0, 2**63 - 1),
        extra.map(lambda each: sized(cls, each)),
        changes(others),
        st.lists(events, min_size=2, max_size=8),
    )


def fitting(params, wanted):
    """As many of the wanted values as go together. Only an `InputError` may refuse the others."""
    kept = {}
    for name, value in wanted.items():
        with suppress(InputError):
            params = params.changed({name: value})
            kept = params.overlaid(kept, {name: value})
    return kept


def assert_sound(model):
    if model.stop_reason:
        assert STOPS.fullmatch(model.stop_reason)
        if "exploded" in model.stop_reason:  # the agents are left as the overflow found them
            return
    model.check()
    for kind, sector in model.sectors.items():
        for name, column in sector.table.items():
            assert name in NAN_IF_UNKNOWN or not np.isnan(column).any(), f"{kind}.{name}"


def play(cls, seed, sizes, start, events):
    """Check the economy after each period and each shock, and look at it in the end."""
    model = cls(seed=seed, **sizes | fitting(cls.parameter_class.of(sizes), start))
    assert_sound(model)
    for event in events:
        if isinstance(event, dict):
            model.set(**fitting(model.params, event))
        elif isinstance(event, int):
            for _ in range(event):
                model.step()
                assert_sound(model)
        elif not model.stop_reason:
            model.shock(event)
            assert_sound(model)

    series, graph = model.series(), model.graph
    assert len(series) == model.period
    assert np.isfinite(series.to_numpy(float)).all()
    assert model.flag is None or model.flag.endswith(".")
    if "exploded" not in (model.stop_reason or ""):
        for name in ("equity", "leverage"):
            assert not any(math.isnan(value) for _, value in graph.nodes(data=name)), name
        assert all(0 < amount < math.inf for *_, amount in graph.edges(data="amount"))
    return model


def trials(cls):
    """Periods before and after a shock to each kind of agent."""
    return [3, *(FailLargest(each.kind) for each in cls.stock_classes if each.can_fail), 3]


def awake(cls):
    """Settings under which a short run uses the parameters that it would otherwise leave idle."""
    wanted = {"policy": "credit+degree", "policy_start": 0, "risk_aversion": 0.3}
    wanted |= {"liquidation": True, "capital_rule": "debtrank-impact", "stress_draws": 5}
    return {name: value for name, value in wanted.items() if name in cls.parameter_class.declared()}


@pytest.mark.slow
@every_economy
def test_each_end_of_each_range_and_slider(cls):
    sizes, tried, finished = sized(cls, [9, 4, 1]), 0, 0
    for each in cls.parameter_class.declared().values():
        for end in ends(each):
            if not is_size(each) or end <= each.slider.high:
                model = play(cls, 1, sizes, {**awake(cls), each.name: end}, trials(cls))
                tried += 1
                finished += model.running and getattr(model.params, each.name) == end
    assert finished > 0.75 * tried  # refusals and stops must not be how this test passes


@every_economy
@pytest.mark.parametrize("end", ["low", "high"])
def test_all_sliders_at_one_end(cls, end):
    declared = cls.parameter_class.declared().values()
    start = {each.name: each.kind(getattr(each.slider, end)) for each in declared if each.slider}
    model = play(cls, 1, {}, start, [30, *trials(cls)])
    assert model.period == 36 or "died" in model.stop_reason


@every_economy
def test_the_smallest_economy(cls):
    model = play(cls, 1, sized(cls, [0, 0, 0]), awake(cls), [60, *trials(cls)])
    assert model.period == 66 or "died" in model.stop_reason


@pytest.mark.slow
@every_economy
def test_any_valid_economy_through_changes_and_shocks(cls):
    @settings(
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=60,
        suppress_health_check=list(HealthCheck),
    )
    @given(stories(cls))
    def holds(story):
        seed, sizes, start, events = story
        play(cls, seed, sizes, start, [3, *events, 3])

    holds()


ALL_BANKS, NEARLY_ALL = CutEquity("bank", 1), 1 - 1e-16
ONCE_BROKEN = {
    "a default that seems certain": ("interbank", 29, [12, 9, 4], {"median_leverage": 1000}, [10]),
    "goods dearer than all budgets": ("interbank", 8, [28, 0, 0], {"first_markup": 1e120},
                                      [{"first_markup": 1e-15}, 25]),
    "all money wiped out": ("interbank", 16, [23, 9, 4], {"shock_depth": 1}, [ALL_BANKS, 5]),
    "a vast endowment wiped out": ("interbank", 83, [20, 3, 0], {"new_bank_equity": NEARLY_ALL},
                                   [CutEquity("bank", NEARLY_ALL)]),
    "debts but no equity": ("interbank", 60, [23, 0, 0], {"spend_income": 1},
                            [3, CutEquity("firm", NEARLY_ALL), CutEquity("firm", 1), 3]),
    "returns too large to square": ("interbank", 2, [3, 2, 0], {}, [60, {"capital_rule": "lrmes",
        "first_markup": 8.47528053772494e204, "deposit_rate": 0, "shortest_window": 25}, 5]),
    "subnormal firms": ("supply-chain", 46, [2, 0], {"conditions": "fragile", "productivity": 2,
                        "entry_share": 5e-324}, [FailLargest("firm"), 25]),
    "equity overflows first": ("early-warning", 12, [3, 3], {"shock_sd": 1.8e206}, [25]),
    "an entrant overflows": ("policy", 16, [12, 4], {"bank_start_equity": 1.79e308},
                             [FailLargest(), 2]),
    "a risk overflows": ("policy", 65, [4, 3], {"forgetting": 1, "payout": NEARLY_ALL,
                         "productivity": 5e114}, [3]),
}  # fmt: skip


@pytest.mark.parametrize("story", ONCE_BROKEN.values(), ids=ONCE_BROKEN.keys())
def test_hard_cases(story):
    name, seed, extra, start, events = story
    play(BUILT_IN[name], seed, sized(BUILT_IN[name], extra), start, events)
