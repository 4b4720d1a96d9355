"""`stress`, as a function and as a command."""

import json
import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from creditnet.agents import InputError
from creditnet.experiments import sample_path, stress
from creditnet.own_data import loans as loan_forms
from creditnet.support.figure_files import figure_bytes
from creditnet.support.table_reader import Upload

LOANS = "lender,borrower,amount\nA,B,5\nA,C,4\nB,A,4\nB,C,12\n"
BANKS = "id,equity\nA,10\nB,20\nC,10\n"
MATRIX = ",A,B,C\nA,0,5,4\nB,4,0,12\nC,0,0,0\n"
TOTALS = "id,lent,borrowed,equity\nA,3,1,10\nB,2,2,20\nC,1,3,10\n"
SCORES = [0.1, 0.125, 7 / 36 + 17 / 45]


def run(loans=LOANS, banks=BANKS, *more, **options):
    files = (
        Upload(name, each.encode()) if isinstance(each, str) else each
        for name, each in (("loans.csv", loans), ("banks.csv", banks))
    )
    return stress(*files, *more, **options)


@pytest.mark.parametrize(
    "loans",
    [
        LOANS,
        "Amount;Debtor;Creditor\n12;C;B\n4;A;B\n0;C;C\n4,0;C;A\n5;B;A",
        MATRIX,
        "Claims in euros\nlender,c,a,b,Remarks\nB,12,4,-,big\nA,4,NA,5,\nC,,,,\n",
        "borrower \\ lender,A,B,C\nA,0,4,0\nB,5,0,0\nC,4,12,0\n",
        "C,B,A,bank\n4,5,0,A\n12,0,4,B\n0,0,0,C\n",
        pd.DataFrame([[0, 5, 4], [4, 0, 12], [0, 0, 0]], list("ABC"), list("ABC")),
    ],
    ids=range(7),
)
def test_every_form_of_one_network_gives_one_table(loans):
    table = run(loans, "Bank,Capital\nC,10\nA,10\nB,20").table
    assert table.to_dict("list") == {"bank": list("ABC"), "score": pytest.approx(SCORES)}


def test_frames_may_be_labelled_by_their_plain_index():
    matrix = pd.DataFrame([[0, 5, 4], [4, 0, 12], [0, 0, 0]])
    banks = pd.DataFrame({"id": range(3), "equity": [10, 20, 10]})
    assert stress(matrix, banks).table["score"].tolist() == pytest.approx(SCORES)
    assert run(banks=banks[["equity"]].set_axis(list("ABC"))).table["bank"].tolist() == list("ABC")


def test_one_workbook_may_hold_both_tables(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "both.xlsx") as book:
        for name in ("banks", "exposures"):
            pd.read_csv(sample_path(name)).to_excel(book, sheet_name=name, index=False)
    assert stress(path).table.equals(stress(sample_path("exposures"), sample_path("banks")).table)


def test_repeats_are_summed_and_idle_banks_kept_with_a_notice():
    result = run(
        LOANS.replace("12", "10") + "B,C,2\n", "id,equity,weight\nA,10,1\nB,20,2\nC,10,1\nD,5,0"
    )
    assert result.table["score"].tolist() == pytest.approx([*SCORES, 0])
    assert result.notices == (
        "loans.csv: summed 1 repeated exposure, first in row 6: 'B' to 'C'.",
        "banks.csv: loans.csv has no loan to or from 1 bank, first in row 5: 'D'.",
    )


def test_an_insolvent_bank_has_failed_from_the_start():
    result = run(LOANS, BANKS.replace("C,10", "C,-1"), "cascade", shock={"A": 0})
    assert result.table["loss"].tolist() == [0.4, 0.6, 1]
    assert "Equity is not above 0 for 'C'" in result.notices[0]


@pytest.mark.parametrize(
    ("shock", "first"),
    [
        ("C", [0, 0, 1]),
        (["A=0,1", "C = 50%"], [0.1, 0, 0.5]),
        ({"B": 0, "all": 0.1}, [0.1, 0, 0.1]),
    ],
)
def test_a_shock_gives_every_banks_loss(shock, first):
    impact = 0.8 * np.array([[0, 0.5, 0.4], [0.2, 0, 0.6], [0, 0, 0]])
    losses = np.linalg.solve(np.eye(3) - impact, first)
    result = run(shock=shock, recovery=0.2)
    assert list(result.table) == ["bank", "loss", "defaulted"]
    assert result.table["loss"].tolist() == pytest.approx(losses)
    assert result.values["score"] == pytest.approx((losses - first) @ [0.25, 0.5, 0.25])


def test_k_is_the_top_banks_share_of_adjusted_degree():
    a, b = 2 / 3 * 9 / 10 * 9, 2 / 3 * 16 / 20 * 16
    assert run().values["k"] == pytest.approx(b / (a + b))


def test_totals_are_rebuilt_with_a_warning(monkeypatch):
    for result in (
        run(TOTALS, None, "cascade", shock="C"),
        run(TOTALS, BANKS, "cascade", shock="C"),
    ):
        assert result.table["loss"].tolist() == pytest.approx([0.1638897, 1.361103 / 20, 1])
        assert "understates contagion" in result.notices[0]
    monkeypatch.setattr(loan_forms, "MAX_TOTALS", 2)
    with pytest.raises(InputError, match="rebuilt from totals is 2 banks"):
        run(TOTALS)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"loans": LOANS + "C,A,-1"}, "loans.csv, row 6: '-1' in column 'amount' is negative"),
        ({"loans": LOANS + "C,a,1"}, "row 6: bank 'a' is missing from banks.csv, which has 'A'"),
        ({"loans": LOANS + "C,C,1"}, "row 6: bank 'C' lends to itself"),
        ({"loans": MATRIX.replace("12", "-12")}, "row 3: '-12' in column 'C' is negative"),
        ({"loans": MATRIX.replace("12", "NA")}, "row 3: 'NA' in column 'C' is not a number"),
        ({"loans": MATRIX.replace("A,0", "A,1")}, "row 2: bank 'A' lends to itself"),
        ({"loans": MATRIX.removesuffix("C,0,0,0\n")}, "column 'C' has no row"),
        ({"loans": MATRIX + "D,0,0,0"}, "row 5: bank 'D' has a row but no column"),
        ({"loans": ",A,B,A\nA,0,1,0\nB,1,0,2"}, "bank 'A' has two columns"),
        ({"loans": TOTALS.replace("A,3", "A,4")}, "lend 7 in all but borrow 6"),
        ({"loans": "id,lent,borrowed\nA,1,1\nB,5,5"}, "row 3: bank 'B' lends more than"),
        ({"banks": BANKS + "A,3"}, "banks.csv, row 5: bank 'A' is repeated from row 2"),
        ({"banks": "id,equity\nA,0\nB,0\nC,0"}, "'equity' is not above 0 for any bank"),
        ({"banks": None}, "needs a table of banks too, with the columns id, equity"),
        ({"method": "clearing"}, "banks.csv: it has no column 'external_assets'"),
        ({"method": "debt-rank"}, "did you mean 'debtrank'"),
        ({"shock": "D"}, "names 'D', but the banks are 'A', 'B' and 'C'"),
        ({"shock": "A=2"}, "shock to 'A' must be a number from 0 to 1"),
        ({"shock": ["A", "A=0.5"]}, "names 'A' twice"),
        ({"external_recovery": 0.5}, "are for clearing"),
        ({"method": "clearing", "recovery": 0.5}, "not a single one"),
    ],
)
def test_what_is_wrong_is_named(given, message):
    with pytest.raises(InputError, match=message):
        run(**given)


def test_names_stay_text_in_every_export(tmp_path):
    names = {"A": "=1+1", "B": "<b>$x_$</b>", "C": "007"}
    result = run(*(text.translate(str.maketrans(names)) for text in (LOANS, BANKS)), shock="=1+1")
    for suffix in ("csv", "xlsx", "parquet", "json"):
        result.save(tmp_path / f"out.{suffix}")
    typed = sorted(names.values())
    assert (tmp_path / "out.csv").read_text("utf-8").endswith("\n'=1+1,1.0,True\n")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx")["result"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in typed]
    assert pd.read_parquet(tmp_path / "out.parquet")["bank"].tolist() == typed
    assert [
        row["bank"] for row in json.loads((tmp_path / "out.json").read_text("utf-8"))["table"]
    ] == typed
    picture = figure_bytes(pickle.loads(pickle.dumps(result)).plot(), ".svg")
    assert b"&lt;b&gt;" in picture


@pytest.mark.parametrize("banks", [1, 2, 400])
def test_a_network_of_any_size_is_drawn(banks):
    ids = np.arange(banks)
    loans = pd.DataFrame({"lender": ids, "borrower": ids // 2, "amount": ids})
    figure = stress(loans, pd.DataFrame({"id": ids, "equity": 500})).plot()
    assert len(figure.axes[0].collections[0].get_offsets()) == min(banks, 150)
    assert ("top 150 of 400 banks" in figure.axes[0].get_title("left")) is (banks == 400)
    assert figure_bytes(figure).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("method", "scores"),
    [
        ("debtrank", [0.091308065, 0.002015975, 0.037505893, 0.293829492]),
        ("cascade", [0.020415431, 0.001066810, 0.005638458, 0.271412357]),
    ],
)
def test_the_command_matches_networkriskmeasures(method, scores, outside, cli):
    files = outside("nrm_exposures.csv"), "--banks", outside("nrm_banks.csv")
    assert cli(f"stress --method {method} --out scores.csv", *files).code == 0
    table = pd.read_csv("scores.csv", index_col="bank")
    assert list(table) == ["score"]
    assert table["score"][["b1", "b2", "b3", "b55"]].tolist() == pytest.approx(scores, abs=1e-8)


def test_real_claims_between_countries(outside):
    claims = pd.read_csv(path := outside("bis_crossborder_2007.csv"), keep_default_na=False)
    countries = pd.DataFrame(
        {"id": sorted({*claims["creditor"], *claims["debtor"]}), "equity": 1e13}
    )
    result = stress(path, countries, "cascade", shock="USA")
    owed = claims.query("debtor == 'USA'").set_index("creditor")["amount"] / 1e13
    assert result.table.set_index("bank")["loss"][owed.index].tolist() == pytest.approx(list(owed))
    assert "did not use the column 'period'" in "".join(result.notices)


@pytest.mark.parametrize(
    ("options", "payments"),
    [
        ("", [1.473214286, 1.419642857, 1.5]),
        ("--external-recovery 0.5 --interbank-recovery 0", [0.25, 0.3125, 0.375]),
        ("--interbank-recovery 0 --shock 3=0.2", [0.5, 0.625, 0.6]),
    ],
)
def test_the_command_clears_without_equity(options, payments, cli):
    Path("loans.csv").write_text(",1,2,3\n1,0,.5,.5\n2,.5,0,.5\n3,.5,.5,0")
    Path("banks.csv").write_text(
        "id,external_assets,external_liabilities\n1,.5,1.5\n2,.625,.5\n3,.75,.5"
    )
    done = cli(f"stress loans.csv --banks banks.csv --method clearing {options} --out paid.csv")
    assert pd.read_csv("paid.csv").to_dict("list") == {
        "bank": [1, 2, 3],
        "payment": pytest.approx(payments, abs=1e-9),
        "defaulted": [True, True, bool(options)],
    }
    assert "Concentration" not in done.out


def test_only_a_successful_command_replaces_its_output(cli):
    Path("out.csv").write_text("old")
    Path("loans.csv").write_text(LOANS, "utf-8")
    for line, cause in (
        ("loans.csv --banks sample --out out.csv", "row 2: bank 'A' is missing"),
        ("sample --out out.csv --plot no/such.png", "Cannot write no/such.png"),
        ("sample --banks out.csv --out ./out.csv", "which it reads"),
    ):
        done = cli(f"stress {line}")
        assert (done.code, done.out, Path("out.csv").read_text("utf-8")) == (2, "", "old")
        assert cause in done.err
    done = cli("stress sample --out out.csv --plot net.svg")
    result = stress(sample_path("exposures"), sample_path("banks"))
    assert f"Concentration k: {result.values['k']:.6g}\n" in done.out
    pd.testing.assert_frame_equal(pd.read_csv("out.csv"), result.table, rtol=1e-12)
    assert "Oak" in Path("net.svg").read_text("utf-8")
