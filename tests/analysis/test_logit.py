import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from creditnet.analysis import auroc, panel_logit


def made_up(slope=1.0, runs=6, years=60):
    rng = np.random.default_rng(0)
    credit = rng.normal(size=(runs, years))
    log_odds = rng.normal(-1, 0.5, (runs, 1)) + slope * np.roll(credit, 1, axis=1)
    crisis = rng.logistic(size=credit.shape) < log_odds
    run, year = np.indices(credit.shape).reshape(2, -1)
    return pd.DataFrame(
        {"run": run, "year": year, "credit": credit.ravel(), "crisis": crisis.ravel() * 1.0}
    )


def fit(data, predictors="credit", lags=2, **options):
    return panel_logit(data, "crisis", predictors, group="run", time="year", lags=lags, **options)


def shifted(data):
    credit = data.groupby("run").credit
    return data.assign(lag1=credit.shift(1), lag2=credit.shift(2)).dropna()


def plain_logit(rows, effects="0 + C(run)"):
    return smf.logit(f"crisis ~ {effects} + lag1 + lag2", rows).fit(disp=False)


def test_schularick_and_taylor():
    path = Path(os.environ.get("CREDITNET_DATA", "")) / "schularick_taylor.csv"
    if not path.is_file():
        pytest.skip("CREDITNET_DATA does not name a folder with schularick_taylor.csv")
    result = panel_logit(pd.read_csv(path), "crisis", "credit_growth", group="country", time="year")
    assert result.converged
    assert result.observations == 1272
    expected = [-0.398383, 7.137549, 0.888394, 0.202664, 1.866584]
    assert_allclose(result.coefficients, expected, atol=1e-6)
    assert result.pseudo_r2 == pytest.approx(0.0659, abs=5e-5)
    assert result.auroc == pytest.approx(0.71743, abs=5e-6)
    assert result.auroc_pooled == pytest.approx(0.672713, abs=5e-7)


def test_a_two_by_two_table_gives_its_log_odds_ratio():
    data = pd.DataFrame(
        {"run": "a", "year": range(10), "credit": [0] * 5 + [1] * 5}
        | {"crisis": [1, 0, 0, 0, 0, 1, 1, 1, 0, 0]}
    )
    result = fit(data, lags=[0])
    assert result.coefficients["credit", 0] == pytest.approx(np.log(6))
    assert result.standard_errors["credit", 0] == pytest.approx((1 + 1 / 4 + 1 / 3 + 1 / 2) ** 0.5)
    assert result.group_effects["a"] == pytest.approx(np.log(1 / 4))
    assert result.auroc_groups_only == 0.5


def test_matches_a_plain_logit_with_dummies():
    rows, result = shifted(made_up()), fit(made_up())
    plain = plain_logit(rows)
    assert_allclose(result.table(), np.c_[plain.params, plain.bse, plain.pvalues][-2:], rtol=1e-6)
    assert_allclose(result.group_effects, plain.params.iloc[:-2])
    assert result.pseudo_r2 == pytest.approx(plain.prsquared)
    assert result.auroc == auroc(plain.predict(), rows.crisis)
    assert result.auroc_pooled == auroc(plain_logit(rows, "1").predict(), rows.crisis)
    rates = rows.groupby("run").crisis.transform("mean")
    assert result.auroc_groups_only == auroc(rates, rows.crisis)


def test_forecasts_come_from_the_past_alone_and_pooled_for_groups_without_one():
    data = made_up()
    data.loc[(data.run == 0) & (data.year < 40), "crisis"] = 0
    data = data[(data.run != 1) | (data.year >= 45)]
    past, future = shifted(data).query("year < 40"), shifted(data).query("year >= 40")
    forecast = plain_logit(past, "1").predict(future)
    forecast.update(plain_logit(past.query("run > 1")).predict(future.query("run > 1")))
    result = fit(data)
    assert result.forecast_from == 40
    assert result.auroc_out_of_sample == auroc(forecast, future.crisis)
    assert np.isnan(fit(data, forecast_from=3).auroc_out_of_sample)


def test_noise_scores_well_in_sample_only():
    data = made_up(runs=100, years=20)
    data["crisis"] = np.random.default_rng(1).random(len(data)) < 0.2
    result = fit(data)
    assert min(result.auroc, result.auroc_groups_only) > 0.62
    assert_allclose([result.auroc_pooled, result.auroc_out_of_sample], 0.5, atol=0.08)


@pytest.mark.filterwarnings("error")
def test_groups_that_never_or_always_have_a_crisis_leave_the_slopes_alone():
    data = made_up()
    data.loc[data.run < 2, "crisis"] = data.run
    result, without = fit(data), fit(data[data.run >= 2])
    assert result.converged
    assert result.observations == 6 * 58
    assert result.group_effects.tolist()[:2] == [-np.inf, np.inf]
    assert_allclose(result.table(), without.table())
    assert result.auroc > without.auroc


def test_gaps_missing_values_and_row_order():
    data = made_up()
    blanked = data.copy()
    blanked.loc[10, "credit"] = blanked.loc[[10, 30], "crisis"] = np.nan
    gapped = blanked.drop(index=10).sample(frac=1, random_state=0).convert_dtypes()
    gapped["run"] = gapped.run.astype(str).astype("category")
    for panel in (blanked, gapped):
        result = fit(panel)
        assert result.observations == 6 * 58 - 4
        assert_allclose(result.coefficients, plain_logit(shifted(blanked)).params.iloc[-2:])


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_matter(unit):
    data = made_up()
    result = fit(data.assign(credit=(data.credit + 100) * unit))
    assert_allclose(result.coefficients * unit, fit(data).coefficients)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("wholly", [True, False])
def test_separation_is_reported(wholly):
    data = made_up()
    data["credit"] = data.crisis if wholly else data.crisis * (data.credit > 0)
    result = fit(data, lags=[0])
    assert not result.converged
    assert np.isnan(result.auroc_out_of_sample)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: fit(d, "debt"), "one column named 'debt'"),
        (lambda d: fit(d, []), "at least one column"),
        (lambda d: fit(d.to_dict()), "must be a DataFrame"),
        (lambda d: fit(d[:0]), "no row has"),
        (lambda d: fit(d, lags=60), "no row has"),
        (lambda d: fit(d, lags=[-1]), "lags must list"),
        (lambda d: fit(d, forecast_from=99), "year from 3 to 59"),
        (lambda d: fit(pd.concat([d, d[5:6]])), "run 0 has two rows for year 5"),
        (lambda d: fit(d.assign(year=d.year / 4)), "whole numbers"),
        (lambda d: fit(d.assign(year=pd.to_datetime(d.year))), "not dates"),
        (lambda d: fit(d.assign(crisis=2)), "only True and False"),
        (lambda d: fit(d.assign(crisis=0)), "nothing to fit"),
        (lambda d: fit(d.assign(credit="high")), "credit must hold numbers"),
        (lambda d: fit(d.assign(credit=np.inf)), "infinite"),
        (lambda d: fit(d.assign(credit=d.run / 10)), "credit does not vary"),
        (lambda d: fit(d.assign(debt=2 * d.credit), ["credit", "debt"]), "collinear"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(made_up())
