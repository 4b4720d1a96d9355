import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

from creditnet.analysis import (
    cross_correlation,
    growth_autocorrelation,
    growth_sd,
    hp_cycle,
    impulse_responses,
)

pytestmark = pytest.mark.filterwarnings("error")


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def test_growth_statistics_worked_on_paper():
    seesaw = [1, 2, 1, 2, 1]
    assert growth_sd(seesaw) == pytest.approx(np.log(2) * (4 / 3) ** 0.5)
    assert growth_sd(seesaw, log=False) == pytest.approx(0.75 * (4 / 3) ** 0.5)
    assert growth_autocorrelation(seesaw) == pytest.approx(-1)


def test_growth_statistics_match_pandas_run_by_run():
    levels = np.exp(noise(3, 30).cumsum(axis=1))
    rates = pd.DataFrame(np.log(levels).T).diff()
    assert_allclose(growth_sd(levels), rates.std())
    assert_allclose(growth_autocorrelation(levels), rates.apply(pd.Series.autocorr))


@pytest.mark.parametrize("periods", [3, 4, 200])
@pytest.mark.parametrize("smoothing", [6.25, 1600])
def test_hp_cycle_matches_statsmodels(periods, smoothing):
    runs = noise(3, periods).cumsum(axis=1)
    expected = [hpfilter(run, smoothing)[0] for run in runs]
    assert_allclose(hp_cycle(runs, smoothing), expected, atol=1e-8)
    assert_allclose(hp_cycle(runs[0], smoothing), expected[0], atol=1e-8)


def test_cross_correlation_matches_pandas_on_filtered_series():
    x, y = noise(2, 3, 60).cumsum(axis=-1)
    table = cross_correlation(x, y, max_lag=3)
    for run in range(3):
        a, b = pd.Series(hpfilter(x[run])[0]), pd.Series(hpfilter(y[run])[0])
        assert_allclose(table.loc[run], [a.shift(-lag).corr(b) for lag in range(-3, 4)])


def test_a_leader_peaks_at_a_negative_lag():
    series = noise(52)
    table = cross_correlation(series[2:], series[:-2], smoothing=None)
    assert table.loc[0, -2] == pytest.approx(1)


def test_rounding_error_is_not_mistaken_for_a_cycle():
    for flat in (np.full(50, 0.1), 0.1 * np.arange(50)):
        assert cross_correlation(flat, noise(50)).isna().all(axis=None)
    assert np.isnan(growth_autocorrelation(1.03 ** np.arange(50)))


def test_impulse_responses_recover_a_known_var():
    transition, impact = np.array([[0.5, 0.3], [-0.2, 0.4]]), np.array([[1, 0], [0.6, 0.5]])
    path = noise(20_000, 2) @ impact.T + 1
    for t in range(1, len(path)):
        path[t] += transition @ path[t - 1]
    names = ["output", "degree"]
    table = impulse_responses(pd.DataFrame(path, columns=names), steps=3)
    for step in range(4):
        found = [[table[shock, response][step][0] for shock in names] for response in names]
        assert_allclose(found, np.linalg.matrix_power(transition, step) @ impact, atol=0.03)
    assert table["degree", "output", 0][0] == 0


def test_a_degenerate_run_is_nan_and_spares_the_others():
    a, b = noise(2, 3, 30)
    b[1], b[2] = 0.1, 2 * a[2]
    table = impulse_responses({"a": a, "b": b})
    assert table[1:].isna().all(axis=None)
    assert_allclose(table[:1], impulse_responses({"a": a[0], "b": b[0]}), equal_nan=False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: growth_sd([1, 2]), "at least 3 values"),
        (lambda: growth_autocorrelation([1, 2, 3, 4]), "at least 5 values"),
        (lambda: hp_cycle([1, 2, 3], 0), "smoothing"),
        (lambda: cross_correlation(noise(6), noise(6)), "at least 7 values"),
        (lambda: cross_correlation(noise(9), noise(8)), "shapes must match"),
        (lambda: impulse_responses(noise(2, 9)), "named series"),
        (lambda: impulse_responses({"a": noise(5), "b": noise(5)}), "at least 6 values"),
        (lambda: impulse_responses({"a": [1], "b": [np.nan]}), "b holds missing"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
