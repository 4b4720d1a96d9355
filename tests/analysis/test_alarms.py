import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from creditnet.analysis import alarm_table, auroc, auroc_difference, auroc_interval, roc_curve

pytestmark = pytest.mark.filterwarnings("error")

K = [0.1, 0.3, 0.5, 0.5, 0.7]
CRISIS = [0, 1, 0, 1, 1]


def made_up(runs=30, years=20):
    rng = np.random.default_rng(0)
    crisis = rng.random((runs, years)) < 0.25
    return (crisis + rng.normal(size=crisis.shape)).round(1), crisis


def mann_whitney(scores, crisis):
    pairs = crisis.sum() * (~crisis).sum()
    return stats.mannwhitneyu(scores[crisis], scores[~crisis]).statistic / pairs


def test_alarm_table_worked_on_paper():
    table = alarm_table(K, CRISIS, [0.5, 0.3, 0.9])
    counts = table[["hits", "misses", "false_alarms", "quiet"]].to_numpy().tolist()
    assert counts == [[2, 1, 1, 1], [3, 0, 1, 1], [0, 3, 0, 2]]
    assert_allclose(table.crisis_probability, [2 / 3, 3 / 4, np.nan])
    assert_allclose(table.hit_ratio, [2 / 3, 1, 0])
    assert_allclose(table.false_alarm_ratio, [1 / 2, 1 / 2, 0])
    assert alarm_table(K, CRISIS, 0.5).equals(table[:1])


def test_ties_count_one_half():
    assert auroc(K, CRISIS) == (1 + 1.5 + 2) / 6
    assert auroc([1] * 5, CRISIS) == 0.5


def test_auroc_is_mann_whitney_and_the_area_under_the_curve():
    scores, crisis = made_up()
    curve = roc_curve(scores, crisis)
    ends = curve[["false_alarm_ratio", "hit_ratio"]].iloc[[0, -1]]
    assert ends.to_numpy().tolist() == [[0, 0], [1, 1]]
    area = integrate.trapezoid(curve.hit_ratio, curve.false_alarm_ratio)
    assert_allclose([auroc(scores, crisis), area], mann_whitney(scores, crisis))


def test_the_interval_equals_a_plain_bootstrap_of_runs():
    scores, crisis = made_up()
    rng = np.random.default_rng(5)
    picks = [rng.integers(30, size=30) for _ in range(50)]
    draws = [mann_whitney(scores[runs], crisis[runs]) for runs in picks]
    estimate = auroc_interval(scores, crisis, confidence=0.8, resamples=50, seed=5)
    assert (estimate.value, estimate.n) == (auroc(scores, crisis), 30)
    assert estimate.se == pytest.approx(np.std(draws, ddof=1))
    assert_allclose([estimate.low, estimate.high], np.percentile(draws, [10, 90]))


def test_repeating_years_within_runs_adds_no_precision():
    scores, crisis = made_up()
    repeated = auroc_interval(np.tile(scores, 9), np.tile(crisis, 9))
    assert repeated.se == pytest.approx(auroc_interval(scores, crisis).se)


def test_differences_are_paired():
    scores, crisis = made_up()
    same = auroc_difference(scores, 2 * scores, crisis)
    assert (same.value, same.se, same.p_value) == (0, 0, 1)
    # Reversing an indicator turns an AUROC of A into 1 − A, draw by draw.
    alone, gap = auroc_interval(scores, crisis), auroc_difference(scores, -scores, crisis)
    assert_allclose([gap.value, gap.low], [2 * alone.value - 1, 2 * alone.low - 1])
    assert_allclose([gap.se, gap.p_value], [2 * alone.se, 2 / 1001])


@pytest.mark.parametrize("crisis", [np.zeros((2, 3)), np.ones((2, 3)), np.ones((0, 3))])
def test_nothing_to_rank_gives_nan(crisis):
    assert np.isnan(auroc(crisis, crisis))
    assert np.isnan(auroc_interval(crisis, crisis).se)
    assert np.isnan(auroc_difference(crisis, crisis, crisis).p_value)


def test_one_run_has_no_interval():
    estimate = auroc_interval([K], [CRISIS])
    assert estimate.value == 0.75
    assert np.isnan([estimate.se, estimate.low, estimate.high]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: auroc(K, CRISIS[:2]), r"indicator is \(5,\), crisis is \(2,\)"),
        (lambda: auroc(CRISIS, K), "crisis must hold only True and False"),
        (lambda: alarm_table(K, CRISIS, [np.nan]), "levels holds missing"),
        (lambda: auroc_interval(K, CRISIS), "one row per run"),
        (lambda: auroc_interval([K], [CRISIS], resamples=0), "resamples"),
        (lambda: auroc_difference([K], [K], [CRISIS], seed=None), "seed"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
