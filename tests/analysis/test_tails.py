import math

import numpy as np
import pytest

from creditnet.analysis import excess_variation, tail_exponent


@pytest.mark.parametrize("exponent", [0.5, 2.02])
def test_an_exact_power_law_at_any_scale_and_whatever_the_zeros(exponent):
    sizes = 1e200 * np.arange(1, 201) ** (-1 / exponent)
    assert tail_exponent([0] * 500 + list(sizes[::-1])) == pytest.approx(exponent)


def test_only_the_top_share_counts():
    sizes = np.concatenate([100 / np.arange(1, 11), np.ones(90)])
    assert tail_exponent(sizes) == pytest.approx(1)
    assert tail_exponent(sizes, top=0.5) != pytest.approx(1, abs=0.1)


def test_the_bias_that_the_manual_states():
    samples = 1 + np.random.default_rng(1).pareto(2, (2000, 1000))
    assert np.mean([tail_exponent(each) for each in samples]) / 2 == pytest.approx(0.95, abs=0.015)


def test_excess_variation_tells_an_exponential_from_a_normal():
    rng = np.random.default_rng(1)
    assert excess_variation(rng.exponential(size=200_000)) == pytest.approx(1, abs=0.02)
    assert excess_variation(rng.normal(size=200_000)) == pytest.approx(0.82, abs=0.02)


@pytest.mark.parametrize("statistic", [tail_exponent, excess_variation])
def test_undefined_or_refused(statistic):
    assert all(math.isnan(statistic(sample)) for sample in ([], [1, 2], [3] * 100))
    with pytest.raises(ValueError, match="missing or infinite"):
        statistic([1, math.nan])
    with pytest.raises(ValueError, match="top must lie between"):
        statistic([1, 2], top=10)
