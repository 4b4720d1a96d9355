"""`stress` on banks and firms, against cases worked by hand."""

import json
import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from creditnet.agents import InputError
from creditnet.experiments import sample_path, stress
from creditnet.support.figure_files import figure_bytes
from creditnet.support.table_reader import Upload

# If x fails, A loses 4/10. If A fails, x loses c·4/8 and y loses c·5/5, for a funding loss c.
LOANS = "bank,firm,amount\nA,x,4\nA,y,5\nB,y,2\n"
FIRMS = "id,equity\nx,8\ny,5\n"
BANKS = "id,equity\nA,10\nB,20\n"
INTERBANK = "lender,borrower,amount\nB,A,10\n"


def run(loans=LOANS, firms=FIRMS, banks=BANKS, interbank=None, **options):
    texts = {"exposures": loans, "firms": firms, "banks": banks, "interbank": interbank}
    files = {name: Upload(f"{name}.csv", text.encode()) for name, text in texts.items() if text}
    return stress(**files, **options)


def losses(**options):
    """Of A, B, x and y."""
    return pytest.approx(run(**options).table["loss"].tolist())


def test_a_firm_fails_its_bank_loses_and_the_banks_other_borrower_suffers():
    # a = 0.4 + 0.5·y, b = 0.1·y and y = 0.2·(a + 0.4·b), so y = 0.08/0.892.
    result, y = run(shock="x", funding_loss=0.2), 0.08 / 0.892
    assert result.table.to_dict("list") == {
        "id": ["A", "B", "x", "y"],
        "kind": ["bank", "bank", "firm", "firm"],
        "loss": pytest.approx([0.4 + y / 2, y / 10, 1, y]),
        "defaulted": [False, False, True, False],
    }
    assert result.values["bank_equity_lost"] == pytest.approx(4 + 7 * y)
    assert result.values["score"] == pytest.approx((4 + 12 * y) / 43)
    assert result.title == "DebtRank: firm x loses 100% of its equity"


def test_recovery_funding_loss_and_each_method():
    assert losses(shock="y", funding_loss=0, recovery="40%") == [0.3, 0.06, 0, 1]
    assert losses(shock="A", method="cascade") == [1, 0, 0.025, 0.05]
    assert losses(shock="A", method="cascade", funding_loss=1) == [1, 0.1, 0.5, 1]
    once = losses(shock="x", method="debtrank-single-hit", funding_loss=0.2)
    assert once == [0.4 + 0.04, 0.008, 1, 0.08 + 0.008 * 0.08]


@pytest.mark.parametrize(
    "tables",
    [
        {"interbank": INTERBANK},
        {"interbank": ",A,B\nA,0,0\nB,10,0\n"},
        {"interbank": "id,lent,borrowed\nA,0,10\nB,10,0\n"},
        {"loans": LOANS + "B,A,10\n"},
    ],
    ids=["list", "matrix", "totals", "same file"],
)
def test_interbank_loans_pass_losses_on_and_leave_k_alone(tables):
    assert losses(shock="x", funding_loss=0, **tables) == [0.4, 0.2, 1, 0]
    # Adjusted degrees: (2/2)·(9/10)·9 for A, and (1/2)·(2/20)·2 for B.
    assert run(**tables).values["k"] == pytest.approx(8.1 / 8.2)


def test_without_a_shock_each_agent_gets_the_score_of_its_failure():
    scores = run(method="cascade", funding_loss=0.5).table["score"]
    assert scores.tolist() == pytest.approx(np.array([4.5, 1, 4, 7]) / 43)
    table = run(interbank=INTERBANK).table
    each = [run(interbank=INTERBANK, shock=name).values["score"] for name in table["id"]]
    assert table["score"].tolist() == pytest.approx(each)


def test_a_shock_may_name_a_side_and_the_most_exact_name_wins():
    alone = {"method": "cascade"}
    assert losses(shock="firms=0.1", **alone) == [0, 0, 0.1, 0.1]
    assert losses(shock={"y": 0.3, "banks": 0.2, "all": 0.1}, **alone) == [0.2, 0.2, 0.1, 0.3]


def test_numberings_that_overlap_need_the_kind_in_a_shock():
    loans, firms, banks = "bank,firm,amount\n1,1,4", "id,equity\n1,8", "id,equity\n1,10\n2,5"
    tables = {"loans": loans, "firms": firms, "banks": banks, "method": "cascade"}
    assert losses(shock="firm:1", **tables) == [0.4, 0, 1]
    assert losses(shock="bank:1=1", **tables) == [1, 0, 0.025]
    with pytest.raises(InputError, match="write 'bank:1' or 'firm:1'"):
        run(shock="1", **tables)
    with pytest.raises(InputError, match="row 4: firm '2' is missing"):
        run(**tables | {"loans": loans + "\n2,1,1\n1,2,3"})


def test_a_network_that_blows_up_any_shock_says_so():
    def warned(funding_loss):  # a loss comes back 4·2·funding_loss times as large
        tables = "bank,firm,amount\nA,x,40", "id,equity\nx,20", BANKS
        return "losses grow" in "".join(run(*tables, funding_loss=funding_loss).notices)

    assert (warned(0.12), warned(0.14)) == (False, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "clearing"}, "Clearing is for banks alone"),
        ({"external_recovery": 0.5}, "are for clearing"),
        ({"funding_loss": 2}, "funding loss must be a number from 0 to 1"),
        ({"shock": "z"}, "names 'z', but the banks are 'A' and 'B'; the firms are 'x' and 'y'"),
        ({"shock": ["x", "firm:x=0.5"]}, "twice"),
        ({"banks": None}, "needs a table of banks"),
        ({"firms": FIRMS + "z,0"}, "firms.csv, row 4: the equity of firm 'z'"),
        ({"loans": LOANS + "A,A,1"}, "row 5: bank 'A' lends to itself"),
        ({"loans": LOANS + "x,A,1"}, "row 5: 'x' in column 'bank' is a firm"),
        ({"loans": LOANS + "B,A,10", "interbank": INTERBANK}, "in one place only"),
        ({"interbank": INTERBANK + "A,x,1"}, "interbank.csv, row 3: bank 'x' is missing"),
        (
            {
                "interbank": INTERBANK.replace("amount", "amount (bn)"),
                "firms": FIRMS.replace("equity", "equity (m)"),
            },
            "interbank.csv: .* one unit of money",
        ),
        ({"interbank": "year,from,to,value\n1,B,A,5\n2,B,A,6"}, "row 3: .* another date"),
        ({"firms": None, "funding_loss": 0.05}, "funding loss .* give the firms too"),
        ({"firms": None, "interbank": INTERBANK}, "interbank loans .* give the firms too"),
        ({"firms": None}, "it lists loans to firms; .* --firms"),
    ],
)
def test_what_cannot_apply_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


def test_firms_passed_off_as_banks_get_a_pointer():
    loans = LOANS.replace("bank,firm", "lender,borrower") + "B,z,1"
    assert "--firms" in "".join(run(loans, None, BANKS + "x,8\ny,5\nz,1").notices)


@pytest.mark.slow
def test_the_command_gives_the_functions_result(cli):
    line = "stress sample --firms sample --interbank sample --shock Mill --funding-loss 2%"
    done = cli(f"{line} --out out.json --plot out.svg")
    loans, banks, firms, among = map(sample_path, ("loans", "banks", "firms", "exposures"))
    result = stress(loans, banks, firms=firms, interbank=among, shock="Mill", funding_loss=0.02)
    assert json.loads(Path("out.json").read_text())["table"] == result.table.to_dict("records")
    assert f"Concentration k: {result.values['k']:.6g}" in done.out
    assert "a firm loses 2% of" in done.err
    Path("firms.csv").write_bytes(firms.read_bytes())
    assert "which it reads" in cli("stress sample --firms firms.csv --out firms.csv").err


@pytest.mark.slow
def test_the_plot_pickles_and_keeps_names_as_text():
    name = r"$\nonsense$"
    result = run(LOANS.replace("x", name), FIRMS.replace("x", name), shock=name)
    figure = pickle.loads(pickle.dumps(result)).plot()
    assert figure_bytes(figure).startswith(b"\x89PNG")
    assert [bar.get_width() for bar in figure.axes[2].patches] == result.table["loss"][2:].tolist()


@pytest.mark.slow
def test_a_large_network_stays_sparse():
    firms = pd.DataFrame({"id": [f"f{at}" for at in range(50_000)], "equity": 1.0})
    banks = pd.DataFrame({"id": [f"b{at}" for at in range(5_000)], "equity": 5.0})
    loans = pd.DataFrame({"bank": np.tile(banks["id"], 10), "firm": firms["id"], "amount": 2.0})
    run(shock="x")  # so that loading and compiling are not counted
    tracemalloc.start()
    table = stress(loans, banks, firms=firms, shock="firms=0.03").table
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # h = 4·f and f = 0.03 + 0.1·h.
    assert table["loss"].to_numpy() == pytest.approx(np.where(table["kind"] == "bank", 0.2, 0.05))
    assert peak < 100e6
