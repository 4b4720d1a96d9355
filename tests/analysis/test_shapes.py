import numpy as np
import pytest
from scipy import stats

from creditnet import analysis

MEASURES = [
    analysis.median_deviation,
    analysis.skewness,
    analysis.kurtosis,
    analysis.robust_skewness,
    analysis.robust_kurtosis,
]
SAMPLE = [0, 1, 2, 3, 4, 6, 9, 15, 50]  # nine values, so that they are the octiles


def test_robust_measures_of_a_sample_worked_on_paper():
    assert analysis.median_deviation(SAMPLE) == 3
    assert analysis.robust_skewness(SAMPLE) == pytest.approx((10 - 4) / (74 / 9))
    assert analysis.robust_kurtosis(SAMPLE) == pytest.approx(((15 - 6) + (3 - 1)) / (9 - 2))


def test_a_normal_has_the_documented_values():
    normal = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    found = [measure(normal) for measure in MEASURES]
    assert found == pytest.approx([0.674, 0, 3, 0, 1.233], abs=0.002)


def test_moments_agree_with_scipy_at_any_scale():
    runs = np.random.default_rng(1).lognormal(size=(3, 200))
    for scale in (1e-200, 1, 1e200):
        assert analysis.skewness(runs * scale) == pytest.approx(stats.skew(runs, axis=1))
        assert analysis.kurtosis(runs * scale) == pytest.approx(stats.kurtosis(runs, axis=1) + 3)


@pytest.mark.parametrize("measure", MEASURES)
def test_each_row_is_its_own_sample(measure):
    runs = np.random.default_rng(2).lognormal(size=(3, 50))
    assert measure(runs) == pytest.approx([measure(run) for run in runs])


@pytest.mark.parametrize("measure", MEASURES[1:])
def test_a_constant_has_no_shape(measure):
    assert np.isnan(measure([0.1] * 7))


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("bad", [[], [1, np.nan], ["a"], 3])
def test_bad_samples_are_refused(measure, bad):
    with pytest.raises(ValueError, match="values"):
        measure(bad)


def test_the_tail_curve_counts_zeros_and_merges_ties():
    values, shares = analysis.tail_curve([0, 4, 1, 1, 2])
    assert values.tolist() == [1, 2, 4]
    assert shares.tolist() == [0.8, 0.4, 0.2]


def test_a_thinned_power_law_is_a_straight_line_with_both_ends():
    sizes = (1000 / np.arange(1, 1001)) ** 0.5
    values, shares = analysis.tail_curve(sizes, points=20)
    assert 10 < len(values) <= 20
    assert (shares[0], shares[-1]) == (1, 0.001)
    assert np.log(shares) == pytest.approx(-2 * np.log(values))


@pytest.mark.parametrize("sample", [[], [0, 0]])
def test_a_sample_with_nothing_above_zero_has_an_empty_curve(sample):
    assert [len(each) for each in analysis.tail_curve(sample, points=5)] == [0, 0]


def test_bad_curves_are_refused():
    with pytest.raises(ValueError, match="sample holds missing"):
        analysis.tail_curve([1, np.inf])
    with pytest.raises(ValueError, match="points must be"):
        analysis.tail_curve([1, 2], points=1)
