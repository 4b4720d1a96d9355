"""`creditnet run` gives the API's table, in files that say how to make it again."""

import re
from ast import literal_eval
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest
from PIL import Image

from creditnet.model import EarlyWarningModel, FailLargest, Scenario, load
from creditnet.model.export import export, table_bytes

SCENARIO = """
economy = "early-warning"
seed = 4
periods = 30

[parameters]
n_firms = 60
payout = 0.5

[[interventions]]
period = 11
shock = "fail-largest"
"""


def read_table(name):
    if name.endswith(".csv"):
        return pd.read_csv(name, dtype=str).map(literal_eval)  # exact with any pandas
    return pd.read_parquet(name) if name.endswith(".parquet") else pd.read_excel(name)


def read_scenario(name):
    if name.endswith(".csv"):
        return Path(name).with_suffix(".scenario.toml").read_text("utf-8")
    if name.endswith(".parquet"):
        return pyarrow.parquet.read_schema(name).metadata[b"creditnet.scenario"].decode()
    return "\n".join(line or "" for (line,) in openpyxl.load_workbook(name)["scenario"].values)


def assert_same(table, model):
    pd.testing.assert_frame_equal(table, model.series(), check_exact=True)


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.xlsx"])
def test_table_equals_the_apis_and_its_scenario_repeats_it(cli, name):
    Path(name).write_text("an older file")
    seed = 2**63 - 1  # more digits than a spreadsheet's number holds
    done = cli(f"run --periods 30 --seed {seed} --set payout=0.45 --set n_banks=9 --out {name}")
    assert (done.code, done.err) == (0, "")
    assert_same(read_table(name), EarlyWarningModel(seed=seed, payout=0.45, n_banks=9).run(30))
    assert f'creditnet = "{version("creditnet")}"' in read_scenario(name)
    assert_same(read_table(name), Scenario.from_toml(read_scenario(name)).run())


def test_without_flags_a_seed_is_drawn_and_nothing_written(cli, tmp_path):
    done = cli("run")
    seed = re.search(r"--seed (\d+)", done.err)[1]
    assert done.out.startswith(f"Early warning: 500 periods, seed {seed}\n")
    assert cli(f"run --seed {seed}").out == done.out
    assert list(tmp_path.iterdir()) == []


def test_summary_leaves_out_the_burn_in(cli):
    k = EarlyWarningModel(seed=1).run(120).series()["k"][100:]
    rows = [line.split() for line in cli("run --seed 1 --periods 120").out.splitlines()]
    assert ["k", *(f"{x:.4g}" for x in (k.mean(), k.min(), k.max(), k.iloc[-1]))] in rows


def test_flags_override_a_scenario_file_which_is_left_alone(cli):
    Path("a.toml").write_text(SCENARIO, "utf-8")
    assert cli("run a.toml --seed 5 --periods 20 --set payout=0.3 --out a.csv").code == 0
    model = EarlyWarningModel(seed=5, n_firms=60, payout=0.3).run(10)
    model.shock(FailLargest())
    assert_same(read_table("a.csv"), model.run(10))
    assert Path("a.toml").read_text("utf-8") == SCENARIO


def test_an_intervention_that_is_never_reached_is_mentioned(cli):
    Path("a.toml").write_text(SCENARIO, "utf-8")
    assert "Not reached: period 11" in cli("run a.toml --periods 10").out


def test_an_export_can_be_repeated_from_its_own_scenario_but_not_altered(cli):
    cli("run --periods 5 --out a.csv")
    table, scenario = Path("a.csv").read_bytes(), Path("a.scenario.toml").read_bytes()
    Path("a.csv").unlink()
    assert cli("run a.scenario.toml --out a.csv").code == 0
    assert cli("run a.scenario.toml --periods 6 --out a.csv").code == 2
    assert Path("a.csv").read_bytes() == table
    assert Path("a.scenario.toml").read_bytes() == scenario


def test_a_second_export_replaces_the_first_ones_scenario(cli):
    cli("run --periods 5 --seed 1 --out a.csv")
    assert cli("run --periods 5 --seed 2 --out a.csv").code == 0
    assert Scenario.read("a.scenario.toml").seed == 2


def test_a_saved_run_continues_with_its_history(cli):
    cli("run --seed 2 --periods 15 --save a.npz")
    assert cli("run a.npz --periods 10 --set payout=0.5 --out a.csv --save a.npz").code == 0
    model = EarlyWarningModel(seed=2).run(15)
    model.set(payout=0.5)
    assert_same(read_table("a.csv"), model.run(10))
    assert_same(read_table("a.csv"), Scenario.read("a.scenario.toml").run())
    assert load("a.npz").period == 25


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_explosion_keeps_the_rows_so_far_and_exits_3(cli):
    done = cli("run --seed 1 --set margin=1e9 --out a.csv --plot a.png --save a.npz")
    table = read_table("a.csv")
    assert done.code == 3
    assert done.err.startswith(f"Stopped: The economy exploded in period {len(table) + 1}")
    assert "Runaway" in done.out
    assert len(table) > 0
    assert table.abs().lt(float("inf")).all(axis=None)
    assert cli("run a.npz").code == 3


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.xlsx"])
def test_no_periods_give_an_empty_table(cli, name):
    assert cli(f"run --periods 0 --out {name}").code == 0
    assert list(read_table(name)) == list(EarlyWarningModel().series())
    assert len(read_table(name)) == 0


def test_a_plot_records_its_scenario(cli):
    assert cli("run --seed 8 --periods 3 --plot a.PNG").code == 0
    with Image.open("a.PNG") as image:
        scenario = Scenario.from_toml(image.info["Description"])
    assert (scenario.seed, scenario.periods) == (8, 3)


def test_python_writes_the_same_files(cli):
    cli("run --seed 1 --periods 5 --out a.csv")
    model = EarlyWarningModel(seed=1).run(5)
    export(model, "b.csv")
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes() == table_bytes(model, ".csv")
    assert read_scenario("a.csv") == read_scenario("b.csv")


@pytest.mark.parametrize(
    ("policy", "start", "waits"),
    [("permanent", 4, True), ("permanent", 2, False), ("none", 4, False)],
)
def test_a_policy_that_has_not_started_is_mentioned(cli, policy, start, waits):
    out = cli(f"run policy --periods 3 --set policy={policy} --set policy_start={start}").out
    assert (f"The policy waits until period {start + 1}." in out) == waits
