import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from creditnet.agents import InputError
from creditnet.analysis import _library_fits, market_measures
from creditnet.cli import main
from creditnet.experiments import market_risk, sample_path
from creditnet.own_data import returns as reading

SAMPLE = pd.read_csv(sample_path("returns"), index_col="date", parse_dates=True)
WIDE = SAMPLE[["Alder", "Birch", "market"]].head(250)
LONG = WIDE.reset_index().melt("date", var_name="ticker", value_name="ret")
SHEETS = pd.DataFrame({"id": ["Birch", "Alder"], "equity": [48, 62], "debt": [390, 1150]})


def prices(returns):
    start = pd.DataFrame(0.0, pd.DatetimeIndex(["2022-12-30"], name="date"), returns.columns)
    return 100 * (1 + pd.concat([start, returns])).cumprod()


def changed(frame, rows, column, value):
    frame = frame.astype({column: object}) if isinstance(value, str) else frame.copy()
    frame.loc[frame.index[rows], column] = value
    return frame


def by_name(result):
    return result.table.set_index("institution")


def noticed(result, words):
    return any(words in notice for notice in result.notices)


@pytest.fixture(scope="module")
def clean():
    return market_risk(WIDE, banks=SHEETS)


def test_the_table_holds_the_measures_and_their_ingredients(clean):
    table, expected = by_name(clean), market_measures(WIDE[["Alder", "Birch"]], WIDE["market"])
    for name in ("mes", "lrmes", "delta_covar", "slope", "shock_quantile", "correlation"):
        assert_allclose(table[name], getattr(expected, name), rtol=0.01)
    shortfall = 0.08 * np.array([1150, 390]) - 0.92 * (1 - table["lrmes"]) * [62, 48]
    assert_allclose(table["srisk"], shortfall)
    assert shortfall["Birch"] < 0 < shortfall["Alder"] == pytest.approx(clean.values["total_srisk"])
    worst = WIDE[WIDE["market"] <= WIDE["market"].quantile(0.05)]
    assert_allclose(table["historical_mes"], worst[["Alder", "Birch"]].mean())
    assert table["converged"].all()
    assert clean.notices == ()


def test_real_shares_through_the_command(tmp_path):
    path = Path(os.environ.get("CREDITNET_DATA", "")) / "frds_stocks_us.csv"
    if not path.is_file():
        pytest.skip("CREDITNET_DATA does not name a folder with frds_stocks_us.csv")
    out = tmp_path / "risk.csv"
    assert main(["market-risk", str(path), "--market", "^GSPC", "--out", str(out)]) == 0
    table = pd.read_csv(out, index_col="institution")
    assert_allclose(table["historical_mes"][["GS", "JPM"]], [-0.0328964, -0.0325993], atol=5e-8)
    assert table["converged"].all()


def test_the_command_on_the_samples(tmp_path, capsys):
    out, plot = tmp_path / "risk.json", tmp_path / "risk.svg"
    out.write_text("old")
    options = ["--banks", "sample", "--window", "200", "--out", str(out), "--plot", str(plot)]
    assert main(["market-risk", "sample", *options, "--capital-ratio", "10%"]) == 0
    record, printed = json.loads(out.read_text("utf-8")), capsys.readouterr().out
    assert (record["n"], record["first_date"]) == (200, f"{SAMPLE.index[-200]:%Y-%m-%d}")
    alder = record["table"][0]
    assert alder["srisk"] == pytest.approx(115 - 0.9 * (1 - alder["lrmes"]) * 62)
    assert record["sign_convention"] in printed
    assert "Converged: 6 of 6" in printed
    assert "SRISK" in plot.read_text("utf-8")


@pytest.mark.parametrize("name", ["window", "tail", "fall", "capital_ratio"])
def test_a_mistyped_number_reads_the_same_by_either_route(name, capsys):
    with pytest.raises(InputError, match=f"{name} must be a .*number") as refusal:
        market_risk(WIDE, **{name: "abc"})
    assert main(["market-risk", "sample", f"--{name.replace('_', '-')}", "abc"]) == 2
    assert capsys.readouterr().err == f"Error: {refusal.value}\n"


def test_a_refused_file_leaves_the_output_alone(tmp_path, capsys):
    prices(WIDE).to_csv(source := tmp_path / "prices.csv")
    (out := tmp_path / "risk.csv").write_text("old")
    assert main(["market-risk", str(source), "--out", str(out)]) == 2
    assert "looks like prices" in capsys.readouterr().err
    assert out.read_text("utf-8") == "old"


SAME = {
    "shuffled": (WIDE.sample(frac=1, random_state=0).iloc[:, ::-1], {}),
    "unnamed index": (WIDE.rename_axis(None), {}),
    "a column of remarks": (WIDE.assign(remarks="checked in Q1"), {}),
    "named market": (WIDE.rename(columns={"market": "S&P 500"}), {"market": "s&p 500"}),
    "long": (LONG.sample(frac=1, random_state=0), {}),
    "long, market beside": (WIDE.reset_index().melt(["date", "market"], None, "id", "return"), {}),
    "prices": (prices(WIDE).iloc[::-1], {"holds": "prices"}),
    "percent": (100 * WIDE, {"holds": "percent"}),
    "percent signs": (WIDE.map(lambda value: f"{value:.2%}"), {}),
    "log returns": (np.log1p(WIDE), {"holds": "log-returns"}),
}


@pytest.mark.parametrize("form", SAME)
def test_other_forms_give_the_same_table(clean, form):
    returns, options = SAME[form]
    sheets = SHEETS.assign(id=["BIRCH", "alder"]).rename(columns={"debt": "Total liabilities"})
    assert_frame_equal(market_risk(returns, banks=sheets, **options).table, clean.table, rtol=1e-4)


def test_a_european_spreadsheet(clean, tmp_path):
    text = WIDE.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y")
    (path := tmp_path / "returns.csv").write_text(f"Daily returns\n\n{text}", encoding="utf-16")
    assert_frame_equal(market_risk(path, banks=SHEETS).table, clean.table)


def test_an_institution_with_gaps_uses_its_own_dates_and_leaves_the_others_alone(clean):
    result = market_risk(changed(WIDE, [3, -2, -1], "Birch", np.nan), banks=SHEETS)
    alone = market_risk(WIDE.drop(WIDE.index[[3, -2, -1]]), banks=SHEETS)
    assert_frame_equal(result.table[:1], clean.table[:1])
    assert_frame_equal(result.table[1:], alone.table[1:])
    assert by_name(result).loc["Birch", "last_date"] == f"{WIDE.index[-3]:%Y-%m-%d}"
    assert noticed(result, "some dates have no return for 'Birch'")


def test_no_return_reaches_across_a_missing_price_but_one_does_across_a_holiday():
    gappy = changed(prices(WIDE), [10], "Birch", np.nan)
    gappy.loc[pd.Timestamp("2023-01-07")] = np.nan
    result = market_risk(gappy, holds="prices")
    assert result.table["n"].tolist() == [250, 248]
    assert noticed(result, "left out 1 date without a value for 'market', first 2023-01-07")


def test_what_cannot_be_measured_is_marked():
    returns = changed(WIDE, slice(49, None), "Birch", np.nan).assign(Still=0.0)
    result = market_risk(returns, banks=SHEETS)
    table = by_name(result)
    assert table["converged"].tolist() == [True, False, False]
    assert table.loc["Birch", ["mes", "srisk"]].isna().all()
    assert table.loc["Still", "mes"] == 0
    for words in ("no measures, for 'Birch'", "never changes for 'Still'", "no SRISK, for 'Still'"):
        assert noticed(result, words)
    assert "Birch (no fit)" in [each.get_text() for each in result.plot().axes[0].get_yticklabels()]


def test_a_fit_that_fails_is_reported(monkeypatch, clean):
    monkeypatch.setattr(_library_fits, "tail_slopes", lambda rows, *_: np.full(len(rows), np.nan))
    result = market_risk(WIDE)
    assert not result.values["converged"]
    assert noticed(result, "did not converge for 'Alder' and 'Birch'")
    assert_allclose(result.table["slope"], clean.table["slope"], rtol=0.01)


@pytest.mark.parametrize(
    ("returns", "options", "words"),
    [
        (WIDE.iloc[::5], {}, "about 7 days apart"),
        (WIDE.drop(WIDE.index[20:40]), {}, "1 gap, the longest from 2023-01-27 to 2023-02-27"),
        (changed(WIDE, [1], "Alder", 2.5), {}, "'Alder' gains 250% on 2023-01-03"),
        (WIDE / 10, {}, "by 2% or more on 0 dates"),
        (WIDE, {"window": 300}, "there are only 250"),
    ],
)
def test_notices(returns, options, words):
    assert noticed(market_risk(returns, **options), words)


@pytest.mark.parametrize(
    ("returns", "options", "message"),
    [
        (prices(WIDE), {}, "'market' is never negative, so it looks like prices"),
        (WIDE.assign(Birch=prices(WIDE)["Birch"]), {}, "'Birch' .* looks like prices"),
        (prices(WIDE) / 100, {}, "looks like prices"),
        (1 + WIDE, {}, "subtract 1"),
        (100 * WIDE, {}, "looks like per cent"),
        (WIDE.assign(Birch=100 * WIDE["Birch"]), {}, "'Birch' .* looks like per cent"),
        (WIDE.map(lambda value: f"{value:.2%}"), {"holds": "percent"}, "per cent anyway"),
        (WIDE, {"holds": "prices"}, "row 1: .* is not a price above 0"),
        (changed(WIDE, [7], "Birch", -99)[::-1], {}, "row 243: '-99.*'Birch' is a loss of over"),
        (changed(LONG, [260], "ret", -99), {}, "row 261: '-99.* is a loss of over 100%"),
        (changed(WIDE, [7], "Birch", 1e300), {}, "row 8: .* too large"),
        (changed(WIDE, [7], "Birch", "halt"), {}, "row 8: 'halt' in column 'Birch' is not a"),
        (WIDE.iloc[[*range(60), 2]], {}, "row 61: the date 2023-01-04 is repeated from row 3"),
        (LONG.iloc[[*range(750), 2]], {}, "row 751: 2023-01-04 of 'Alder' is repeated from row 3"),
        (LONG.assign(market=range(750)), {}, "row 251: column 'market' differs from row 1"),
        (WIDE.iloc[:, [0, 0, 2]], {}, "'Alder' has two columns"),
        (WIDE.reset_index(drop=True), {}, "no column 'date'"),
        (WIDE, {"market": "markte"}, "did you mean 'market'"),
        (LONG, {"market": "DAX"}, "no 'DAX'.* its series are 'Alder', 'Birch' and 'market'"),
        (WIDE[["Alder", "Birch"]], {}, "name the market's series"),
        (WIDE[["market"]], {}, "no institution"),
        (WIDE.head(49), {}, "at least 50 returns .* it has 49"),
        (WIDE.assign(market=0.0), {}, "never moves"),
        (WIDE.assign(market=np.nan), {}, "no value for the market"),
        (WIDE, {"banks": changed(SHEETS, [1], "id", "Oak")}, "banks, row 2: 'Oak' is not among"),
        (WIDE, {"banks": changed(SHEETS, [1], "id", "birch")}, "repeated from row 1"),
        (WIDE, {"banks": changed(SHEETS, [1], "debt", -1)}, "row 2: .*'debt' is negative"),
        (WIDE, {"fall": 0.02}, "fall must be"),
        (WIDE, {"tail": np.nan}, "tail must be"),
        (WIDE, {"capital_ratio": 8}, "capital_ratio must be"),
        (WIDE, {"window": 10}, "window must be"),
        (WIDE, {"holds": "price"}, "did you mean 'prices'"),
    ],
)
def test_what_is_wrong_is_named(returns, options, message):
    with pytest.raises(InputError, match=message):
        market_risk(returns, **options)


@pytest.mark.parametrize("returns", [WIDE, LONG], ids=["wide", "long"])
def test_too_many_institutions_are_refused(monkeypatch, returns):
    monkeypatch.setattr(reading, "MAX_INSTITUTIONS", 1)
    with pytest.raises(InputError, match="the limit is 1 institutions"):
        market_risk(returns)
