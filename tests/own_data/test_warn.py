"""`warn`, as a function and as a command."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from creditnet.agents import InputError
from creditnet.analysis import auroc
from creditnet.experiments import sample_path, warn

PANEL = pd.read_csv(sample_path("panel"))
PUBLISHED = [-0.398383, 7.137549, 0.888394, 0.202664, 1.866584]


def test_the_command_matches_schularick_and_taylor(outside, cli):
    columns = "--crisis crisis --predictor credit_growth --group country --time year"
    done = cli(f"warn {columns} --lags 5 --out st.json", outside("schularick_taylor.csv"))
    found = json.loads(Path("st.json").read_text("utf-8"))
    assert (done.code, found["n"]) == (0, 1272)
    assert found["coefficients"] == pytest.approx(PUBLISHED, abs=1e-6)
    assert found["auroc"] == pytest.approx(0.71743, abs=5e-6)
    assert "674 of 1,946 rows" in done.err


def test_their_own_stata_file_reads_as_pandas_reads_it(outside):
    columns = {"crisis": "crisisST", "predictor": "iy", "group": "iso"}
    path = outside("panel17.dta")
    ours, plain = warn(path, **columns), warn(pd.read_stata(path).astype({"iy": float}), **columns)
    assert ours.values["n"] == plain.values["n"] > 1000
    assert ours.values["coefficients"] == pytest.approx(plain.values["coefficients"], rel=1e-4)


def test_no_lag_bridges_a_gap_and_the_forecast_sees_no_future():
    rows = PANEL
    for lag in (1, 2):
        earlier = PANEL.assign(year=PANEL["year"] + lag, **{f"lag{lag}": PANEL["credit_growth"]})
        rows = rows.merge(earlier[["country", "year", f"lag{lag}"]]).dropna(subset=f"lag{lag}")
    assert len(rows) < PANEL.groupby("country")["credit_growth"].shift(2).count()
    formula = "crisis ~ lag1 + lag2 + C(country)"
    plain, found = smf.logit(formula, rows).fit(disp=False), warn(PANEL, lags=2).values
    assert found["n"] == len(rows)
    assert found["coefficients"] == pytest.approx(list(plain.params[-2:]))
    assert found["standard_errors"] == pytest.approx(list(plain.bse[-2:]))
    late = rows["year"] >= found["forecast_from"]
    forecast = smf.logit(formula, rows[~late]).fit(disp=False).predict(rows[late])
    assert found["auroc_out_of_sample"] == pytest.approx(auroc(forecast, rows["crisis"][late]))


@pytest.mark.parametrize(
    "panel",
    [
        PANEL.sample(frac=1, random_state=0),
        PANEL.rename(columns=str.upper).set_index(["COUNTRY", "YEAR"]),
        PANEL.assign(year="31.12." + PANEL["year"].astype(str)),
        PANEL.assign(year=pd.to_datetime(PANEL["year"].astype(str))),
        PANEL.assign(crisis=PANEL["crisis"] == 1),
        PANEL.assign(crisis=PANEL["crisis"].map({0: "no", 1: "Yes"})),
        PANEL.assign(credit_growth=PANEL["credit_growth"].astype(object).fillna("..")),
    ],
    ids=["shuffled", "capitals", "dates", "timestamps", "booleans", "words", "dots"],
)
def test_other_spellings_give_the_same_table(panel):
    assert warn(panel, predictor="credit_growth", lags=2).table.equals(warn(PANEL, lags=2).table)


def changed(column, value):
    panel = PANEL.astype(object)
    panel.loc[9, column] = value
    return panel


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"panel": changed("year", 1950)}, "row 10: year 1950 of 'Avalon' is repeated from row 1"),
        ({"panel": changed("year", 1959.5)}, "row 10: '1959.5' .* not a whole number"),
        ({"panel": changed("year", None)}, "row 10: column 'year' is empty"),
        ({"panel": changed("crisis", 2)}, "row 10: '2' .* neither 0 nor 1"),
        ({"panel": changed("country", "AVALON")}, "row 10: 'AVALON' is spelled 'Avalon' above"),
        ({"panel": PANEL.assign(crisis=0)}, "panel: no group has both a crisis and a calm row"),
        ({"panel": PANEL.assign(gdp=1)}, "name the predictor; .* 'credit_growth' and 'gdp'"),
        ({"predictor": "credit"}, "no column 'credit'; it has 'country'"),
        ({"predictor": "year"}, "must be different columns"),
        ({"lags": 0}, "lags must be a whole number from 1 to 40"),
    ],
)
def test_what_is_wrong_is_named(given, message):
    with pytest.raises(InputError, match=message):
        warn(**{"panel": PANEL} | given)


def test_a_fit_without_a_maximum_says_so_in_valid_json(tmp_path):
    panel = PANEL.assign(credit_growth=PANEL["crisis"].shift(-1))
    panel.loc[panel["country"] == "Hesper", "crisis"] = 0
    result = warn(panel, lags=1)
    result.save(path := tmp_path / "fit.json")
    found = json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)
    assert found["converged"] is False
    assert found["auroc_out_of_sample"] is found["group_effects"]["Hesper"] is None
    assert "did not converge" in "".join(found["notices"])
    assert result.plot().axes


def test_the_plotted_curves_have_the_reported_areas(cli):
    assert cli("warn sample --out fit.json").code == 0
    assert Path("fit.roc.png").read_bytes().startswith(b"\x89PNG")
    found = json.loads(Path("fit.json").read_text("utf-8"))
    curves = (line.get_data() for line in warn(PANEL).plot().axes[0].lines)
    areas = [np.diff(x) @ (np.array(y)[1:] + np.array(y)[:-1]) / 2 for x, y in curves]
    assert areas == pytest.approx([0.5, found["auroc"], found["auroc_out_of_sample"]])
