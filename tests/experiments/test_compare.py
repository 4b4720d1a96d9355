from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from creditnet.experiments import RunWarning, compare, run_seeds, summarise
from creditnet.experiments.comparison import Pairing
from creditnet.model import FailLargest, InputError, Intervention, Scenario


def walk(*changes, **parameters):
    planned = tuple(Intervention(period, values) for period, values in changes)
    return Scenario("walk", 1, 10, parameters, interventions=planned)


def test_a_known_effect_is_measured_from_where_the_scenarios_part(begun):
    common = (3, {"noise": 2})
    result = compare(walk(common), walk(common, (7, {"drift": 1})), runs=5)
    row = result.effects.loc["mean_level"]
    assert (result.since, row["n"]) == (7, 5)
    assert row["effect"] == pytest.approx(2.5)  # the mean of 1, 2, 3 and 4
    assert row["alternative"] - row["baseline"] == pytest.approx(2.5)
    assert row["se"] < 1e-12  # the two sides meet the same shocks
    assert len(begun()) == 5  # one model per seed, forked


def test_a_fork_equals_two_separate_runs():
    early = Intervention(5, {"risk_aversion": 0.3})
    shared = Intervention(12, {"payout": 0.45})
    small = {"n_firms": 40, "n_banks": 5}
    baseline = Scenario("early-warning", 1, 40, small, interventions=(early, shared))
    blow = Intervention(12, shock=FailLargest())
    alternative = replace(baseline, interventions=(early, shared, blow))
    pair = Pairing.of(baseline, alternative).run(9, keep_series=True)
    for side, scenario in ((pair.baseline, baseline), (pair.alternative, alternative)):
        series = replace(scenario, seed=9).run().series()
        assert_frame_equal(side.series, series, check_exact=True)
        expected = summarise("early-warning", series, burn_in=11)
        assert side.statistics == pytest.approx(expected, nan_ok=True)
    assert not pair.baseline.series.equals(pair.alternative.series)


def test_other_parameters_part_at_once_and_the_interval_is_paired():
    result = compare(walk(), walk(noise=2), runs=8, workers=2)
    assert result.since == 1
    sides = result.runs.pivot(index="seed", columns="scenario", values="mean_level")
    assert sorted(sides.index) == sorted(run_seeds(1, 8))
    test = stats.ttest_rel(sides["alternative"], sides["baseline"])
    row = result.effects.loc["mean_level"]
    expected = [*test.confidence_interval(), test.pvalue]
    assert [row["low"], row["high"], row["p_value"]] == pytest.approx(expected)


def test_scenarios_that_differ_from_the_start_skip_the_burn_in():
    baseline = Scenario("early-warning")
    alternative = replace(baseline, parameters={"payout": 0.5})
    assert Pairing.of(baseline, alternative).since == 101
    assert Pairing.of(baseline, alternative, since=300).since == 300


def test_a_default_spelled_out_is_no_difference():
    assert Pairing.of(walk(), walk((4, {"drift": 1}), noise=1)).shared == 3
    row = compare(walk(), walk(), runs=3).effects.loc["mean_level"]
    assert (row["effect"], row["p_value"]) == (0, 1)


@pytest.mark.parametrize("trouble", ["raise", "explode"])
def test_seeds_that_end_before_the_parting_are_told_and_left_out(trouble):
    lucky = sum(seed % 3 != 0 for seed in run_seeds(1, 6))
    with pytest.warns(RunWarning, match=f"{2 * (6 - lucky)} of 12 runs"):
        result = compare(walk(trouble=trouble), walk((7, {"drift": 1}), trouble=trouble), runs=6)
    assert result.effects.loc["mean_level", "n"] == lucky


def test_what_cannot_be_compared_is_refused():
    for alternative, message in [
        (Scenario("early-warning"), "one economy"),
        ("walk", "two Scenarios"),
        (walk((11, {"drift": 1})), "part in period 11"),
    ]:
        with pytest.raises(InputError, match=message):
            compare(walk(), alternative)
