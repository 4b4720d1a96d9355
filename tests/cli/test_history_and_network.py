"""`creditnet run` and `batch` write histories, and start from a network."""

import json
import shutil
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from creditnet.experiments import batches, run_seeds, sample_path
from creditnet.model import EarlyWarningModel, PolicyModel, Scenario, load
from creditnet.model.core import history_keeper
from creditnet.model.core.exports import history_tables
from creditnet.model.export import export_history

SMALL = "--seed 1 --set n_firms=60 --set n_banks=8"
TABLES = ("loans", "agents", "failures")
OWN = "--loans loans.csv --firms firms.csv --banks banks.csv"

pytestmark = pytest.mark.filterwarnings("ignore:.*did not use the columns")


@pytest.fixture(autouse=True)
def samples_here_and_no_figures(cli, monkeypatch):
    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())
    for name in ("loans", "firms", "banks"):
        shutil.copy(sample_path(name), f"{name}.csv")


def small(history=True):
    return EarlyWarningModel(seed=1, n_firms=60, n_banks=8, history=history)


def own(cls=EarlyWarningModel, **keywords):
    return cls.from_network("loans.csv", "firms.csv", "banks.csv", **keywords)


def read(path):
    if path.endswith(".csv"):
        return pd.read_csv(path, converters={"debtors": json.loads})
    return pd.read_parquet(path)


def assert_holds(path, expected):
    found = read(path)
    if "debtors" in found:
        found["debtors"] = found["debtors"].map(tuple)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-12, atol=1e-15, check_dtype=False)


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_the_files_hold_the_models_history(cli, monkeypatch, suffix):
    monkeypatch.setattr(history_tables, "_ROWS_AT_ONCE", 700)
    done = cli(f"run {SMALL} --periods 60 --history h{suffix} --history-periods 5:99 --out h.csv")
    assert "The history covers periods 5 to 60." in done.out
    history = small((5, 60)).run(60).history
    assert history.failures["debtors"].map(len).max() > 1
    for name in TABLES:
        assert_holds(f"h.{name}{suffix}", getattr(history, name))
    assert Scenario.read("h.scenario.toml").run().series().equals(small().run(60).series())


def test_names_stay_text_in_csv():
    names = ["=1+1", "a,b", 'say "x"', "two\rlines"]
    loans = pd.DataFrame({"bank": "@b", "firm": names, "amount": 2.0})
    firms, banks = (pd.DataFrame({"id": ids, "equity": 5.0}) for ids in (names, ["@b"]))
    model = EarlyWarningModel.from_network(loans, firms, banks, seed=1, history=True).run(1)
    export_history(model, "h.csv")
    expected = [f"'{n}" if n[0] in "=@" else n for n in model.history.agents["name"]]
    assert read("h.agents.csv")["name"].tolist() == expected


def test_a_graph_file_keeps_the_history_by_itself(cli):
    assert cli(f"run {SMALL} --periods 6 --out run.gexf").code == 0
    edges = nx.read_gexf("run.gexf").edges(data="amount")
    total = sum(amount for *_, amounts in edges for amount, _, _ in amounts)
    assert total == pytest.approx(small().run(6).history.loans["amount"].sum())


def test_a_saved_run_gives_what_it_kept_and_what_it_runs(cli):
    cli(f"run {SMALL} --periods 10 --history-periods 4:10 --save kept.npz")
    cli("run kept.npz --periods 0 --history old.parquet --history-periods 5:6")
    assert_holds("old.loans.parquet", small((5, 6)).run(6).history.loans)
    assert "periods 4 to 13." in cli("run kept.npz --periods 3 --history all.parquet").out
    assert_holds("all.agents.parquet", small((4, 13)).run(13).history.agents)
    early = cli("run kept.npz --periods 3 --history no.csv --history-periods 2:12")
    assert early.code == 2
    assert "no history of period 2" in early.err
    small(False).run(5).save("bare.npz")
    assert "as it stands" in cli("run bare.npz --periods 0 --out now.graphml").out
    assert nx.read_graphml("now.graphml").graph["period"] == 5
    assert "no history to write" in cli("run bare.npz --periods 0 --history no.csv").err
    assert "leave out --loans" in cli("run bare.npz --loans sample").err


def test_a_run_that_stops_before_its_history_still_writes_its_table(cli):
    flags = "--set margin=1e30 --periods 300 --history-periods 290:300"
    done = cli(f"run {SMALL} {flags} --history h.csv --out t.csv")
    assert (done.code, "none is written" in done.out) == (3, True)
    assert Path("t.csv").exists()
    assert not list(Path().glob("h.*"))


def test_a_full_history_is_refused_in_the_commands_words(cli, monkeypatch):
    monkeypatch.setattr(history_keeper, "MAX_BYTES", 20_000)
    done = cli(f"run {SMALL} --periods 50 --out run.gexf")
    assert (done.code, "--history-periods" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("run --history h.xlsx", "must end in .parquet or .csv"),
        ("run --history nowhere/h.csv --out t.csv", "Cannot write nowhere"),
        ("run --history h.csv --out h.loans.csv", "would both write"),
        ("run --history h.csv --history-periods 5", "takes FIRST:LAST"),
        ("run --history h.csv --history-periods 9:5", "last period must be"),
        ("run --out g.gexf --periods 4 --history-periods 5:9", "would begin in period 5"),
        ("run --history-periods 5:9 --out t.csv", "needs a file"),
        ("run --set history=true", "use --history"),
        ("batch policy --out b --set history=true", "use --history"),
        ("batch policy --out b --history xlsx", "Unknown history format"),
        ("batch policy --out b --history-periods 1:2", "needs --history"),
        ("batch policy --out b --periods 4 --history csv --history-periods 5:9", "would begin"),
        ("run --loans loans.csv", "add --firms, --banks"),
        ("run --decimal comma", "add --loans"),
        ("run --loans gone.csv --firms sample --banks sample", "gone.csv"),
        ("run --loans loans.csv --firms banks.csv --banks firms.csv", "loans.csv"),
        ("run interbank --loans sample", "cannot start from a network"),
        ("run --loans sample --set n_firms=9", "comes from the starting network"),
        (f"run {OWN} --out loans.csv", "which it reads"),
        ("batch policy --out b --loans sample --vary n_banks=3,4", "comes from the starting"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, line, complaint):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = cli(line)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert complaint in done.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_run_from_a_network_counts_every_period_and_says_what_it_took(cli):
    done = cli("run --loans sample --seed 2 --periods 110 --out t.parquet --save s.npz")
    model = own(seed=2).run(110)
    assert read("t.parquet").equals(model.series())
    assert f"{len(read('firms.csv'))} firms, {len(read('banks.csv'))} banks" in done.out
    assert f"by {model.money_unit:.10g} " in done.out
    assert "Periods 1 to 110" in done.out
    assert str(model.view.remark(model)) in done.out
    assert "did not use the columns" in done.err
    assert load("s.npz").burn_in == 0


def test_a_network_overrides_the_sizes_in_a_scenario_file(cli):
    small().run(3).to_scenario().write("stock.toml")
    assert cli(f"run stock.toml {OWN} --out t.parquet").code == 0
    assert read("t.parquet").equals(own(seed=1).run(3).series())


def test_a_short_batch_from_a_network_has_statistics_and_histories(cli):
    line = f"batch policy {OWN} --runs 2 --periods 8 --seed 1 --out b --history csv"
    done = cli(line, "--history-periods", "2:3")
    models = [own(PolicyModel, seed=s, history=(2, 3)).run(8) for s in run_seeds(1, 2)]
    means = [model.series()["output"].mean() for model in models]
    assert read("b/summaries.csv")["mean_output"].tolist() == pytest.approx(means)
    assert "mean_output" in done.out
    assert f"by {models[0].money_unit:.10g} " in done.out
    assert f"In the first run: {models[0].view.remark(models[0])}" in done.out
    loans = models[1].history.loans
    labelled = loans.assign(run=1, seed=models[1].seed).filter(["run", "seed", *loans])
    assert_holds("b/history/loans/run-000001.csv", labelled)
    again = cli(line, "--history-periods", "2:3")
    assert again.out.replace(", 2 of them already done", "") == done.out != again.out
    read("loans.csv").assign(amount=1.0).to_csv("loans.csv", index=False)
    assert "the same network" in cli(line, "--history-periods", "2:3").err
