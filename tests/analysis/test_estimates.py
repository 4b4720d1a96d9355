import numpy as np
import pytest
from scipy import stats

from creditnet.analysis import Difference, mean_interval, paired_test

pytestmark = pytest.mark.filterwarnings("error")


def test_mean_interval_matches_a_t_table():
    mean = mean_interval([1, 2, np.nan, 3, 4, 5])
    assert (mean.value, mean.n) == (3, 5)
    assert mean.se == pytest.approx(0.5**0.5)
    assert (mean.low, mean.high) == pytest.approx(3 + np.array([-1, 1]) * 2.776445 * 0.5**0.5)


def test_paired_test_matches_scipy():
    a, b = np.random.default_rng(0).normal(size=(2, 12))
    ours, theirs = paired_test(a, b, confidence=0.9), stats.ttest_rel(a, b)
    assert ours.p_value == pytest.approx(theirs.pvalue)
    assert ours.value / ours.se == pytest.approx(theirs.statistic)
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs.confidence_interval(0.9)))


def test_samples_without_spread_in_their_difference():
    assert paired_test([1, 2, 3], [1, 2, 3]) == Difference(0, 0, 0, 0, 3, 1)
    assert paired_test([2, 3, 4], [1, 2, 3]) == Difference(1, 0, 1, 1, 3, 0)


def test_too_few_runs_claim_no_precision():
    one = paired_test([5, np.nan, 1], [3, 1, np.nan])
    assert (one.value, one.n) == (2, 1)
    assert np.isnan([one.se, one.low, one.high, one.p_value]).all()
    assert np.isnan([mean_interval([]).value, paired_test([], []).p_value]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mean_interval([1, np.inf]), "infinite"),
        (lambda: mean_interval([[1, 2]]), "one series"),
        (lambda: mean_interval([1, 2], 95), "confidence"),
        (lambda: paired_test([1, 2], [1]), "shapes must match"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
