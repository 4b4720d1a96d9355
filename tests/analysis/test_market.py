import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog, minimize
from scipy.stats import norm

from creditnet.analysis import (
    MarketFit,
    _garch,
    fit_market,
    historical_mes,
    lrmes,
    market_measures,
    srisk,
)


def normal(periods, banks=1, seed=0):
    """Bivariate normal returns with sds of 0.03 and 0.02 and a correlation of 0.6."""
    rng = np.random.default_rng(seed)
    market = rng.normal(size=periods)
    return 0.03 * (0.6 * market[:, None] + 0.8 * rng.normal(size=(periods, banks))), 0.02 * market


def clustered(periods=1500, banks=3):
    """GJR-GARCH volatilities, and a correlation that drifts."""
    rng = np.random.default_rng(1)
    shocks = rng.normal(size=(periods, banks + 1))
    rho = 0.5 + 0.35 * np.sin(np.arange(periods) / 60)[:, None]
    shocks[:, :-1] = rho * shocks[:, -1:] + np.sqrt(1 - rho**2) * shocks[:, :-1]
    variance, returns = np.ones(banks + 1), np.empty_like(shocks)
    for period, shock in enumerate(shocks):
        returns[period] = last = np.sqrt(variance) * shock
        variance = 0.05 + (0.04 + 0.12 * (last < 0)) * last**2 + 0.85 * variance
    return 0.02 * returns[:, :-1], 0.01 * returns[:, -1]


def scaled(series):
    return (series - series.mean()) / series.std()


def plain_volatility(series, parameters):
    constant, news, bad_news, memory = parameters
    variances = [1.0]
    for last in scaled(series):
        variances.append(
            constant + (news + bad_news * (last < 0)) * last**2 + memory * variances[-1]
        )
    return np.sqrt(variances)


def plain_correlation(own, market, parameters):
    news, memory = parameters
    pairs = np.column_stack([own, market])
    q = [pairs.T @ pairs / len(pairs)]
    for pair in pairs:
        q.append((1 - news - memory) * q[0] + news * np.outer(pair, pair) + memory * q[-1])
    return np.clip([each[0, 1] / np.sqrt(each[0, 0] * each[1, 1]) for each in q], -0.999, 0.999)


def shocks_of(series, parameters):
    return scaled(series) / plain_volatility(series, parameters)[:-1]


def volatility_loss(series, parameters):
    sd = plain_volatility(series, parameters)[:-1]
    return -norm.logpdf(scaled(series), scale=sd).sum()


@pytest.fixture(scope="module")
def shares():
    path = Path(os.environ.get("CREDITNET_DATA", "")) / "frds_stocks_us.csv"
    if not path.is_file():
        pytest.skip("CREDITNET_DATA does not name a folder with frds_stocks_us.csv")
    return pd.read_csv(path, index_col=0)


# Worked examples


def test_lrmes_srisk_and_cap_of_the_bivariate_normal():
    mes = 0.03 * 0.6 * norm.pdf(-1) / norm.cdf(-1)
    assert mes == pytest.approx(0.027452, abs=1e-6)
    assert lrmes(mes) == pytest.approx(0.389907, abs=1e-6)
    assert srisk(190, 10, lrmes(mes), 1 / 24) == pytest.approx(2.069942, abs=1e-6)
    assert srisk(15.032140 - 1, 1, lrmes(mes), 1 / 24) == pytest.approx(0, abs=1e-6)
    assert lrmes(-0.01) == 0


def test_srisk_is_signed():
    shortfalls = srisk([90, 190, 55], [10, 10, 5], [0.2, 0.5, 0.9], 1 / 24)
    assert_allclose(shortfalls, [-3.916667, 3.125, 1.8125], atol=1e-6)


def test_srisk_matches_frds():
    # LRMES is published to four decimals, which leaves 0.92 × 100 × 0.00005 of doubt.
    assert_allclose(srisk([900, 1500], 100, [0.0975, 0.0594]), [-11.032, 33.463], atol=0.005)


@pytest.mark.parametrize(
    ("periods", "samples", "covar", "covar_sd", "mes", "mes_sd"),
    [(20_000, 3, 0.0197, 0.0003, 0.0271, 0.0003), (200, 100, 0.0187, 0.0041, 0.0250, 0.0046)],
)
def test_estimates_from_normal_returns(periods, samples, covar, covar_sd, mes, mes_sd):
    found = [market_measures(*normal(periods, seed=seed)) for seed in range(samples)]
    errors = 3 * np.sqrt(2 / samples)  # three standard errors of a difference of two means
    assert np.mean([each.delta_covar for each in found]) == pytest.approx(
        covar, abs=errors * covar_sd
    )
    assert np.mean([each.mes for each in found]) == pytest.approx(mes, abs=errors * mes_sd)
    assert all(each.converged.all() for each in found)


def test_measures_follow_the_equations():
    returns, market = clustered(300)
    fit = fit_market(returns, market, tail=0.1)
    found = market_measures(returns, market, fit, fall=-0.015, tail=0.1)
    e = shocks_of(market, fit.market_volatility)
    market_sd = market.std() * plain_volatility(market, fit.market_volatility)[-1]
    weights = norm.cdf((-0.015 / market_sd - e) * 300**0.2)
    weights /= weights.sum()
    assert found.market_volatility == pytest.approx(market_sd)
    for bank, own in enumerate(returns.T):
        z = shocks_of(own, fit.volatility[bank])
        sd = own.std() * plain_volatility(own, fit.volatility[bank])[-1]
        *past, rho = plain_correlation(z, e, fit.correlation[bank])
        xi = (z - past * e) / np.sqrt(1 - np.square(past))
        mes = -sd * (rho * weights @ e + np.sqrt(1 - rho**2) * weights @ xi)
        low, median = np.quantile(z, [0.1, 0.5])
        expected = {
            "mes": mes,
            "lrmes": 1 - np.exp(-18 * max(0, mes)),
            "delta_covar": fit.slope[bank] * sd * (median - low),
            "shock_quantile": low,
            "shock_median": median,
            "volatility": sd,
            "correlation": rho,
        }
        assert {name: getattr(found, name)[bank] for name in expected} == pytest.approx(expected)


# Against the libraries


def test_volatility_fit_matches_arch():
    returns, market = clustered()
    fit = fit_market(returns, market)
    for own, parameters in zip(returns.T, fit.volatility, strict=True):
        model = arch_model(scaled(own), mean="Zero", p=1, o=1, q=1, rescale=False)
        assert_allclose(parameters, model.fit(disp="off", backcast=1.0).params, atol=2e-3)


def test_correlation_fit_matches_scipy():
    returns, market = clustered(400, banks=1)
    fit = fit_market(returns, market)
    z, e = shocks_of(returns[:, 0], fit.volatility[0]), shocks_of(market, fit.market_volatility)

    def loss(parameters):
        rho = plain_correlation(z, e, parameters)[:-1]
        return np.sum(np.log(1 - rho**2) + (z**2 + e**2 - 2 * rho * z * e) / (1 - rho**2))

    limit = {"type": "ineq", "fun": lambda parameters: 0.999 - parameters.sum()}
    best = minimize(loss, [0.05, 0.9], bounds=[(0, 1)] * 2, constraints=limit)
    assert_allclose(fit.correlation[0], best.x, atol=1e-3)
    assert fit.correlation[0, 0] > 0.01


@pytest.mark.parametrize(("periods", "tail"), [(200, 0.05), (137, 0.05), (61, 0.01), (90, 0.3)])
def test_slope_solves_the_quantile_regression(periods, tail):
    returns, market = normal(periods, banks=2)
    returns[: periods // 2, 1] = 0  # out of business, so with many ties
    for own, slope in zip(returns.T, fit_market(returns, market, tail=tail).slope, strict=True):
        design = np.column_stack([np.ones(periods), own, np.eye(periods), -np.eye(periods)])
        costs = [0, 0, *[tail] * periods, *[1 - tail] * periods]
        bounds = [(None, None)] * 2 + [(0, None)] * 2 * periods
        exact = linprog(costs, A_eq=design, b_eq=market, bounds=bounds)
        assert slope == pytest.approx(exact.x[1], abs=1e-7)


def test_the_libraries_give_the_same_measures():
    returns, market = clustered()
    ours, theirs = (
        market_measures(returns, market, fit_market(returns, market, compiled=compiled))
        for compiled in (True, False)
    )
    assert ours.converged.all()
    assert theirs.converged.all()
    for name in ("mes", "lrmes", "delta_covar", "slope", "volatility", "correlation"):
        assert_allclose(getattr(ours, name), getattr(theirs, name), rtol=0.005)


def test_on_short_windows_of_real_shares_the_fit_is_as_likely_as_that_of_arch(shares):
    for first in range(0, 3000, 300):
        window = shares.iloc[first : first + 200]
        returns, market = window[["GS", "JPM", "GOOGL"]].to_numpy(), window["^GSPC"]
        ours, theirs = (fit_market(returns, market, compiled=each) for each in (True, False))
        assert ours.converged.all()
        for own, mine, other in zip(returns.T, ours.volatility, theirs.volatility, strict=True):
            assert volatility_loss(own, mine) <= volatility_loss(own, other) + 1e-3


def test_historical_mes_matches_frds(shares):
    found = historical_mes(shares[["GS", "JPM"]], shares["^GSPC"])
    assert_allclose(found, [-0.0328964, -0.0325993], atol=5e-8)


def test_historical_mes_is_a_return_and_counts_the_quantile_itself():
    market = np.arange(21) / 100 - 0.1  # the 5% quantile is the second value
    assert historical_mes(2 * market, market) == pytest.approx(-0.19)


# Edge cases


def test_steady_profit_with_rare_ruin_meets_the_constraints():
    rng = np.random.default_rng(2)
    losses = (rng.random((200, 30)) < 0.02) * rng.random((200, 30))
    returns = rng.normal(0.01, 0.002, (200, 30)) - losses
    fit = fit_market(returns, returns.mean(axis=1))
    assert fit.converged.all()
    assert (fit.volatility >= [1e-6, 0, 0, 0]).all()
    assert (fit.volatility @ [0, 1, 0.5, 1] <= 0.999 + 1e-12).all()
    assert (fit.correlation >= 0).all()
    assert (fit.correlation.sum(axis=1) <= 0.999 + 1e-12).all()
    found = market_measures(returns, returns.mean(axis=1), fit)
    assert np.isfinite([found.mes, found.delta_covar]).all()


def test_in_a_calm_market_the_worst_period_takes_all_the_weight():
    returns, market = normal(200)
    found = market_measures(returns, market * 1e-7, MarketFit.blank(1))
    assert found.mes[0] == pytest.approx(returns.mean() - returns[market.argmin(), 0])


def test_a_bank_that_is_the_market():
    _, market = normal(200)
    found = market_measures(market, market)
    assert found.correlation[0] == 0.999
    assert found.slope[0] == pytest.approx(1)


def test_what_never_moves_scores_zero():
    returns, market = normal(100, banks=2)
    returns[:, 1] = 0.01
    found = market_measures(returns, market)
    assert found.flat.tolist() == [False, True]
    assert found.converged.tolist() == [True, False]
    assert found.mes[0] > 0
    assert found.mes[1] == found.lrmes[1] == found.delta_covar[1] == 0
    still = market_measures(returns, np.zeros(100))
    assert still.flat.all()
    assert not still.lrmes.any()


def test_a_young_bank_takes_the_median_of_the_others():
    returns, market = normal(100, banks=4)
    found = market_measures(returns, market, periods_in_business=[100, 49, 50, 100])
    assert found.too_short.tolist() == [False, True, False, False]
    for scores in (found.mes, found.lrmes, found.delta_covar):
        assert scores[1] == np.median(scores[[0, 2, 3]])


@pytest.mark.parametrize("periods", [0, 1, 2, 49])
def test_all_score_zero_until_the_window_is_long_enough(periods):
    found = market_measures(*normal(periods, banks=2))
    assert found.too_short.all()
    assert not np.any([found.mes, found.lrmes, found.delta_covar])


def test_a_failed_fit_keeps_the_last_good_parameters_or_else_constants(monkeypatch):
    returns, market = clustered(300, banks=2)
    good = fit_market(returns[:200], market[:200])
    kept = [part.copy() for part in good]

    def failing(series, *_):
        return np.full((len(series), 2 if _ else 4), np.nan), np.zeros(len(series), bool)

    monkeypatch.setattr(_garch, "fit_volatilities", failing)
    monkeypatch.setattr(_garch, "fit_correlations", failing)
    later = fit_market(returns[100:], market[100:], previous=good)
    assert not later.converged.any()
    for name in ("volatility", "market_volatility", "correlation"):
        assert_array_equal(getattr(later, name), getattr(good, name))
    for part, copy in zip(good, kept, strict=True):
        assert_array_equal(part, copy)

    first = market_measures(returns, market)
    assert not first.converged.any()
    assert_allclose(first.volatility, returns.std(axis=0))
    assert first.correlation[0] == pytest.approx(np.corrcoef(returns[:, 0], market)[0, 1])


def test_between_refits_the_parameters_stay_and_the_forecast_moves():
    returns, market = clustered(201, banks=2)
    fit = fit_market(returns[:200], market[:200])
    returns[200, 0] = -0.2
    before = market_measures(returns[:200], market[:200], fit)
    after = market_measures(returns[1:], market[1:], MarketFit(*map(np.array, fit)))
    assert_array_equal(after.slope, before.slope)
    assert after.volatility[0] > 2 * before.volatility[0]


def test_a_bank_never_fitted_still_gets_its_slope():
    returns, market = normal(100)
    blank = MarketFit.blank(1)
    assert_allclose(
        market_measures(returns, market, blank).slope, fit_market(returns, market).slope
    )
    assert np.isnan(blank.slope).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"market": np.zeros(59)}, "one row per period"),
        ({"market": np.full(60, np.nan)}, "missing"),
        ({"tail": 0.5}, "tail"),
        ({"fall": 0.02}, "fall"),
        ({"fit": MarketFit.blank(3)}, "not one of 2 banks"),
        ({"periods_in_business": [60]}, "each of 2 banks"),
    ],
)
def test_bad_input_is_named(changes, message):
    returns, market = normal(60, banks=2)
    with pytest.raises(ValueError, match=message):
        market_measures(**{"returns": returns, "market": market, **changes})


def test_a_fit_made_at_another_tail_gives_the_right_covar():
    returns, market = clustered(300, banks=2)
    fit, right = fit_market(returns, market), market_measures(returns, market, tail=0.01)
    assert not np.allclose(fit.slope, right.slope, rtol=0.01)
    for kept in (fit, pickle.loads(pickle.dumps(fit)), fit._replace(converged=fit.converged)):
        found = market_measures(returns, market, kept, tail=0.01)
        assert_allclose(found.delta_covar, right.delta_covar)


def test_a_refit_at_another_tail_keeps_no_old_slope():
    returns, market = clustered(300, banks=2)
    fit = fit_market(returns, market)
    returns[:, 0] = 0
    assert fit_market(returns, market, previous=fit).slope[0] == fit.slope[0]
    assert np.isnan(fit_market(returns, market, tail=0.01, previous=fit).slope[0])
