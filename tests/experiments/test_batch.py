import json
import signal
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from creditnet.experiments import batch, batches, monte_carlo, run_seeds, summarise_runs
from creditnet.model import FailLargest, InputError, Intervention, Scenario

pytestmark = pytest.mark.filterwarnings("ignore::creditnet.experiments.RunWarning")

WALK = "batch walk --runs 6 --seed 1 --out out"
UNLUCKY = [seed for seed in run_seeds(1, 6) if seed % 3 == 0]


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())


def contents(folder="out"):
    paths = Path(folder).rglob("*")
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in paths}


def assert_series_are(expected):
    assert_frame_equal(pd.read_parquet("out/series"), expected, check_exact=True)


def test_a_scenario_file_gives_the_table_of_monte_carlo(cli):
    shock = (Intervention(110, shock=FailLargest()),)
    scenario = Scenario("early-warning", 1, 130, {"n_banks": 5}, interventions=shock)
    scenario.write("shock.toml")
    done = cli("batch shock.toml --runs 2 --set n_firms=40 --vary payout=0.3,0.5 --out out")
    assert done.code == 0 and "payout=0.5" in done.out and "growth_sd" in done.out
    same = {"runs": 2, "params": {"n_firms": 40}, "vary": {"payout": [0.3, 0.5]}}
    assert_series_are(monte_carlo(scenario, **same))
    summaries = pd.read_csv("out/summaries.csv").drop(columns="note")
    assert_frame_equal(summaries, summarise_runs(scenario, **same).drop(columns="note"))
    assert Scenario.read("out/scenario.toml").interventions == shock
    for name in ("summaries", "means", "series"):
        assert Path(f"out/{name}.png").read_bytes().startswith(b"\x89PNG")


def test_means_are_those_of_the_table_even_when_runs_stop_early():
    vary = {"trouble": ["=1+1", "explode"], "level": [0, 1e200]}
    result = batch("walk", 6, seed=1, vary=vary, out="out")
    assert_series_are(monte_carlo("walk", 6, seed=1, vary=vary))
    table = result.series().query("trouble == 'explode' and param_level == 0")
    saved = pd.read_parquet("out/series_means.parquet")
    saved = saved.query("trouble == 'explode' and param_level == 0")
    by_period = table.groupby("period")["level"]
    assert saved["n"].tolist() == [6] * 3 + [6 - len(UNLUCKY)] * 7
    margin = stats.t.ppf(0.975, by_period.size() - 1) * by_period.sem()
    np.testing.assert_allclose(saved["high"], by_period.mean() + margin)
    means, per_run = pd.read_csv("out/means.csv"), table.groupby("run")["level"].mean()
    expected = stats.t.interval(0.95, 5, per_run.mean(), per_run.sem())
    np.testing.assert_allclose(means.loc[2, ["low", "high"]].astype(float), expected)
    assert means["trouble"][0] == "'=1+1"


def test_a_single_period_of_a_single_run_is_drawn(cli):
    assert cli("batch walk --runs 1 --periods 1 --out out").code == 0
    assert {path.name for path in Path("out").glob("*.png")} == {"summaries.png", "series.png"}


@pytest.mark.parametrize(("trouble", "told"), [("collapse", "flagged"), ("explode", "stopped")])
def test_collapses_are_in_the_report_and_the_summaries(cli, no_figures, trouble, told):
    for _ in ("first", "resumed"):
        done = cli(f"{WALK} --set trouble={trouble}")
        assert done.code == 0 and told in done.out and f"seed {UNLUCKY[0]}" in done.out
        assert pd.read_csv("out/summaries.csv").query("status == @told")["seed"].tolist() == UNLUCKY


def test_failed_runs_are_reported_and_tried_again(cli, no_figures, begun, monkeypatch):
    done = cli(f"{WALK} --set trouble=raise")
    assert done.code == 1 and f"seed {UNLUCKY[0]}: KeyError" in done.out
    assert "Traceback" in Path("out/failures.txt").read_text("utf-8")
    assert pd.read_parquet("out/series")["run"].nunique() == 6 - len(UNLUCKY)
    monkeypatch.setenv("WALK_MENDED", "1")
    assert cli(f"{WALK} --set trouble=raise").code == 0
    assert [seed for seed, _ in begun()[6:]] == UNLUCKY
    assert not Path("out/failures.txt").exists()


def test_a_batch_with_no_seed_resumes_and_grows(cli, no_figures, begun):
    assert cli("batch walk --runs 2 --out out").code == 0
    assert "2 of them already done" in cli("batch walk --runs 3 --out out").out
    assert len(begun()) == 3
    assert_series_are(monte_carlo("walk", 3, seed=Scenario.read("out/scenario.toml").seed))


def test_damaged_runs_are_redone_and_drafts_removed(cli, no_figures, begun):
    cli(WALK)
    files = sorted(Path("out/series").iterdir())
    files[0].write_bytes(files[0].read_bytes()[:-20])
    files[1].write_bytes(files[2].read_bytes())
    files[3].write_bytes(b"")
    Path("out/series/.0123456789ab.draft.parquet").write_text("half")
    assert cli(WALK).code == 0
    assert len(begun()) == 9 and sorted(Path("out/series").iterdir()) == files
    assert_series_are(monte_carlo("walk", 6, seed=1))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("--seed 2", "1 for seed"),
        ("--periods 11", "10 for periods"),
        ("--runs 5", "6 for runs"),
        ("--set drift=1", "0.0 for drift"),
        ("--vary drift=0,1", "for varied"),
    ],
)
def test_another_experiment_is_refused_untouched(cli, no_figures, change, named):
    cli(WALK)
    before = contents()
    done = cli(f"{WALK} {change}")
    assert done.code == 2 and named in done.err and done.err.count("\n") == 1
    assert contents() == before


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda record: json.dumps({**record, "format": 3}), "upgrade creditnet"),
        (lambda record: json.dumps({**record, "creditnet": "0.0.1"}), "'0.0.1' for creditnet"),
        (lambda record: json.dumps(record)[:40], "damaged"),
        (lambda _: "[]", "damaged"),
    ],
)
def test_a_record_that_cannot_be_trusted_is_refused(cli, no_figures, edit, message):
    cli(WALK)
    record = Path("out/experiment.json")
    record.write_text(edit(json.loads(record.read_text("utf-8"))), "utf-8")
    before = contents()
    assert message in cli(WALK).err
    assert contents() == before


def test_other_peoples_files_are_safe(cli):
    Path("out").mkdir()
    Path("out/means.csv").write_text("mine")
    before = contents()
    assert "holds other files" in cli(WALK).err
    assert cli("batch walk --out out/means.csv").code == 2
    assert cli("batch walk --out out/means.csv/deeper").code == 2
    assert "needs a name" in cli("batch walk --out", "").err
    assert contents() == before


@pytest.mark.parametrize(
    "flags",
    [
        *("--runs many", "--workers 0", "--vary drift", "--vary drift=1,,2", "--vary drft=1,2"),
        *("--vary drift=1 --vary drift=2", "--vary drift=1,2 --set drift=3", "--periods 0"),
    ],
)
def test_bad_input_gets_one_line_and_no_folder(cli, flags):
    done = cli(f"{WALK} {flags}")
    assert done.code == 2 and done.err.count("\n") == 1
    assert not Path("out").exists()


def finished():
    return sorted(Path("out/series").glob("run-*"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_stopped_batch_resumes_and_redoes_nothing(
    cli, no_figures, start_cli, wait_for, begun, monkeypatch, how
):
    command = "batch walk --runs 120 --seed 1 --set pause=0.05 --out out"
    process = start_cli(f"{command} --workers 2")
    wait_for(lambda: len(finished()) >= 5, process)
    with pytest.raises(InputError, match="Another process is writing"):
        batch("walk", 120, seed=1, params={"pause": 0.05}, out="out")
    workers = [psutil.Process(pid) for pid in {pid for _, pid in begun()}]
    process.send_signal(getattr(signal, how))
    output = process.communicate(timeout=180)[0]
    assert not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers)
    if how == "SIGINT":
        assert process.returncode == 130 and "resumes" in output and "Traceback" not in output
    kept, before = len(finished()), len(begun())
    assert kept < 120

    monkeypatch.setattr("tests.experiments.walk.time.sleep", lambda _: None)
    assert cli(command).code == 0
    assert len(begun()) - before == 120 - kept
    assert_series_are(monte_carlo("walk", 120, seed=1))
