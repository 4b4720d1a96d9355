"""The framework, on a made-up study of a tiny economy."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from creditnet.analysis import mean_interval
from creditnet.cli import main
from creditnet.experiments import replicate
from creditnet.experiments.replication import (
    OWN_CHECK,
    Above,
    Below,
    Claim,
    Experiment,
    Insignificant,
    Near,
    Plate,
    Section,
    Study,
    exact,
    register_study,
)
from creditnet.experiments.replication import study as registry
from creditnet.experiments.seeds import run_seeds
from creditnet.model import EarlyWarningModel, InputError, Scenario
from creditnet.support.blank_figure import new_figure

ECONOMY = "early-warning"
SMALL = {"n_firms": 20, "n_banks": 4}
MARKUP = "=1+1 <script>alert('ψ')</script>"
SEEDS = run_seeds(1, 4)


def mean_output(runs):
    return runs.whole("output").mean(axis=1)


def output_of(name):
    return lambda results: mean_interval(mean_output(results[name]))


def draw(results):
    figure = new_figure(3, 2)
    figure.subplots().plot(mean_output(results["costly"]))
    return figure


def count_banks(run):
    run.advance()
    return len(run.model.banks)


def stop_first_seed(run):
    run.advance(3)
    if run.model.seed == SEEDS[0]:
        run.model.stop("Made to stop.")
    run.advance()


def stop_a_fork(run):
    twin = run.model.fork()
    twin.stop("The fork stopped.")
    run.advance(model=twin)


def small(name, quick_runs=2, **settings):
    return Experiment(name, 4, quick_runs, **{"parameters": SMALL, "periods": 25, **settings})


STUDY = Study(
    ECONOMY,
    MARKUP,
    [small("plain", conduct=count_banks, quick_periods=10), small("costly", 0)],
    [
        Section(
            MARKUP,
            MARKUP,
            [
                Claim("Positive", "Fig. 1", "positive", output_of("plain"), Above()),
                Claim("Negative", "Fig. 1", -1.5, output_of("plain"), Below(), cell=("a", "b")),
                Claim("Costly", OWN_CHECK, None, output_of("costly"), Above(), cell=("a", "c")),
                Claim(MARKUP, MARKUP, MARKUP, None, Above(), MARKUP, MARKUP),
                Claim("Banks", "p. 1", 5, lambda r: exact(r["plain"].observed[0]), Near(5)),
            ],
            [Plate(MARKUP, MARKUP, draw)],
        )
    ],
)


@pytest.fixture(autouse=True)
def made_up_study(monkeypatch):
    monkeypatch.setattr(registry, "_STUDIES", {})
    monkeypatch.setattr(registry, "economies", lambda: {ECONOMY: EarlyWarningModel})
    register_study(STUDY)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_table_has_the_promised_columns_and_computed_verdicts(tmp_path):
    table = replicate(ECONOMY, out=tmp_path)
    saved = pd.read_csv(tmp_path / "claims.csv")
    assert " ".join(saved.columns) == "economy claim source published measured se runs verdict"
    assert list(saved.verdict) == ["holds", "fails", "holds", "not run", "partly"]
    assert list(saved.runs) == [4, 4, 4, 0, 1]
    pd.testing.assert_series_equal(saved.measured, table.measured)


def test_the_record_repeats_a_measurement(tmp_path):
    table = replicate(EarlyWarningModel, out=tmp_path, seed=7)
    record = json.loads((tmp_path / "replication.json").read_text("utf-8"))
    assert (record["format"], record["seed"], record["quick"]) == (2, 7, False)
    plain = record["economies"][ECONOMY]["plain"]
    scenario = Scenario.from_stored(plain["scenario"])
    means = [replace(scenario, seed=seed).run().series().output.mean() for seed in plain["seeds"]]
    assert table.measured[0] == pytest.approx(sum(means) / 4)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(str(seed) in page for seed in plain["seeds"])
    assert f"creditnet {record['creditnet']}" in page
    assert "n_firms = 20" in page


def test_workers_do_not_change_the_table_and_the_seed_does():
    table = replicate(ECONOMY)
    pd.testing.assert_frame_equal(replicate(ECONOMY, workers=2), table)
    assert replicate(ECONOMY, seed=2).measured[0] != table.measured[0]


@pytest.mark.parametrize("quick", [False, True])
def test_a_quick_report_says_so_and_skips_costly_claims(tmp_path, quick):
    table = replicate(ECONOMY, out=tmp_path, quick=quick).set_index("claim")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert ("This is a quick report" in page) == quick
    assert ("periods = 10" in page) == quick
    assert ("data:image/png" not in page) == ("Not drawn" in page) == quick
    assert (table.verdict["Costly"] == "not run") == quick


def test_text_stays_text_and_the_page_needs_nothing_else(tmp_path):
    replicate(ECONOMY, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "http" not in page.replace("data:image", "\0").split("\0")[0]
    assert page.count(" src=") == page.count(' src="data:') == 1
    assert pd.read_csv(tmp_path / "claims.csv").claim[3] == f"'{MARKUP}"


def test_stopped_runs_are_left_out_and_collapsed_ones_count(tmp_path):
    def paired(results):
        return results.paired(mean_output, "plain", "one stops")

    experiments = [
        small("plain"),
        small("one stops", conduct=stop_first_seed),
        small("all stop", conduct=stop_a_fork),
        small("collapse", parameters={**SMALL, "fixed_cost": 100}),
    ]
    claims = [
        Claim("Paired", "", None, paired, Insignificant()),
        Claim("Unmeasurable", "", None, output_of("all stop"), Above()),
        Claim("Collapsed", "", None, output_of("collapse"), Above()),
    ]
    register_study(Study(ECONOMY, "", experiments, [Section("Trouble", claims=claims)]))
    table = replicate(ECONOMY, out=tmp_path)
    assert list(table.runs) == [3, 0, 4]
    assert table.measured[0] == 0  # the three shared seeds are matched with each other
    assert table.verdict[1] == "fails"
    page = (tmp_path / "report.html").read_text("utf-8")
    assert f"one stops, seed {SEEDS[0]}. Made to stop." in page
    assert "left out of every statistic: 5." in page
    assert "still counted: 4." in page


def test_a_failure_while_reporting_keeps_the_older_files(tmp_path):
    replicate(ECONOMY, out=tmp_path)
    before = contents(tmp_path)
    broken = Section("Broken", plates=[Plate("", "", lambda results: 1 / 0)])
    register_study(replace(STUDY, sections=[broken]))
    with pytest.raises(ZeroDivisionError):
        replicate(ECONOMY, out=tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("out", ["file", "file/below", "taken"])
def test_a_bad_folder_is_refused_before_any_run(tmp_path, out):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "taken" / "claims.csv").mkdir(parents=True)
    with pytest.raises(InputError, match="Cannot write"):
        replicate(ECONOMY, out=tmp_path / out, progress=lambda *_: pytest.fail("A run was made."))
    assert (tmp_path / "file").read_text("utf-8") == "mine"


def test_a_claim_is_declared_once():
    with pytest.raises(ValueError, match="'Positive' is declared 2 times"):
        replace(STUDY, sections=[*STUDY.sections, *STUDY.sections])


def test_the_command_without_an_economy_reports_on_all(tmp_path, capsys):
    assert main(["replicate", "--out", str(tmp_path), "--workers", "1", "--seed", "3"]) == 0
    assert capsys.readouterr().out == (
        "early-warning: 4 of the paper's claims (holds 1, partly 1, fails 1, not run 1) "
        "and 1 of our own (holds 1)\n"
    )
    assert pd.read_csv(tmp_path / "claims.csv").measured[0] == pytest.approx(
        replicate(seed=3).measured[0]
    )


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["early-warnin"], "did you mean"),
        (["--seed", "x"], "seed"),
        (["--workers", "0"], "workers"),
    ],
)
def test_the_command_refuses_bad_input_in_one_line(tmp_path, capsys, args, cause):
    assert main(["replicate", "--out", str(tmp_path / "new"), *args]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not (tmp_path / "new").exists()


def test_the_folder_is_named_as_a_batchs_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    with pytest.raises(InputError, match="needs a name"):
        replicate(ECONOMY, out=" ")
    replicate(ECONOMY, out="~/report")
    assert [each.name for each in tmp_path.iterdir()] == ["home"]
    assert (tmp_path / "home" / "report" / "claims.csv").exists()
