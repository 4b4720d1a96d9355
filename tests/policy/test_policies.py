"""When each policy acts, and on whom."""

import pytest
from pandas.testing import assert_frame_equal

from creditnet.model import InputError, PolicyModel

NAMES = ("none", "permanent", "credit", "degree", "credit+degree", "random", "size", "connectivity")
SMALL = {"seed": 2, "n_firms": 100, "n_banks": 10, "largest_share": 0.2}


def test_policy_parameters_come_first_and_are_live():
    declared = list(PolicyModel.parameter_class.declared().values())
    assert declared[0].choices[: len(NAMES)] == NAMES
    assert all(each.group == "Policy" and each.live for each in declared[:5])


def test_a_misspelt_policy_is_named():
    with pytest.raises(InputError, match="did you mean 'permanent'"):
        PolicyModel(policy="permanant")


@pytest.mark.parametrize("policy", NAMES[1:])
def test_every_policy_shares_the_history_and_the_shocks(policy):
    settings = {"policy_start": 20, "policy_threshold": 0.02, "policy_chance": 0.5, **SMALL}
    free, ruled = (PolicyModel(policy=each, **settings).run(20) for each in ("none", policy))
    assert_frame_equal(free.series(), ruled.series())
    fork = free.fork()
    fork.set(policy=policy)
    for model in (free, ruled, fork):
        model.run(30)
    assert_frame_equal(fork.series(), ruled.series())
    assert not free.series()["output"].equals(ruled.series()["output"])
    for name in ("revenue", "firm choices", "bank choices", "entry", "dropped lenders", "policy"):
        assert free.streams[name].random() == ruled.streams[name].random()


def test_the_policy_start_counts_the_free_quarters():
    series = PolicyModel(policy="permanent", policy_start=5, **SMALL).run(8).series()
    assert series["share_restricted"].tolist() == [0] * 5 + [1] * 3
    assert (series["share_barred"] > 0).tolist() == [False] * 5 + [True] * 3


@pytest.mark.parametrize("policy", ["credit", "degree", "credit+degree"])
def test_a_trigger_lasts_one_quarter_after_fast_growth(policy):
    model = PolicyModel(policy=policy, policy_start=0, policy_threshold=0.05, **SMALL)
    series = model.run(120).series()
    fast = (series[policy.split("+")].pct_change() > 0.05).any(axis=1).shift(fill_value=False)
    assert 0 < fast.mean() < 1
    assert series["share_restricted"].tolist() == fast.tolist()


def test_the_random_policy_acts_on_all_banks_at_its_rate():
    model = PolicyModel(seed=1, n_firms=5, n_banks=3, policy="random", policy_start=0)
    shares = model.run(1000).series()["share_restricted"]
    assert set(shares) == {0, 1}
    assert shares.mean() == pytest.approx(0.165, abs=3 * (0.165 * 0.835 / 1000) ** 0.5)


@pytest.mark.parametrize(
    ("policy", "banks"),
    [
        ("size", {"reported_book": [500, 50, 25, 25]}),
        ("connectivity", {"n_links": [4, 2, 1, 1]}),
    ],
)
def test_targeting_ignores_a_bank_that_failed(economy, policy, banks):
    """The threshold is a quarter: a half is above it, and a quarter is not."""
    settings = {"policy": policy, "policy_threshold": 0.25}
    model = economy({"equity": [1] * 4}, {**banks, "failed": [1, 0, 0, 0]}, **settings)
    model.replace_failed()
    assert model.policy.restricts(model).tolist() == [False, True, False, False]


def test_the_cap_is_on_realised_leverage(economy):
    firms = economy({"realised_leverage": [4, 5 + 1e-12, 5.01], "strategy": 18}).firms
    assert firms.do("face_cap", True).values("barred").tolist() == [False, False, True]
    assert not firms.do("face_cap", False).values("barred").any()


def test_the_view_marks_restricted_banks_and_barred_firms():
    model = PolicyModel(policy="size", policy_start=0, **SMALL).run(15)
    marks = {mark.style: mark.rows(model) for mark in model.view.marks}
    assert 0 < marks["bar"].sum() < 10 and marks["dashed"].any()
    assert model.latest(model.view.active) > 0
    assert model.view.opening_period == PolicyModel().params.policy_start
