import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from creditnet.agents import parameter
from creditnet.experiments import (
    batch,
    batches,
    compare,
    monte_carlo,
    sensitivity,
    summarise,
    summarise_runs,
)
from creditnet.experiments.comparison import Pairing
from creditnet.experiments.design import Design
from creditnet.model import FailLargest, InputError, Intervention, PolicyModel, Scenario, register
from creditnet.model.view import PolicyTiming, View
from creditnet.support.errors import UsageWarning
from creditnet.viz.controls.many_seeds import comparison_job
from creditnet.viz.state.session import Session
from creditnet.viz.sweeps.findings import findings
from creditnet.viz.sweeps.page_sweep import PageSweep, record
from tests.experiments.walk import Walk, WalkParameters

pytestmark = pytest.mark.filterwarnings("error::creditnet.support.errors.UsageWarning")

SMALL = {"n_firms": 30, "n_banks": 4}
PERMANENT = {"policy": "permanent"}
LIFTED = {"noise": 0, "lift": 3}


@pytest.fixture(autouse=True)
def lifted(own_folder_and_registry, monkeypatch):
    """A walk whose policy lifts it once, in period `start`."""

    class LiftParameters(WalkParameters):
        lift: float = parameter(0.0, "Lift", "", "")
        start: int = parameter(7, "Start", "", "")

    @register("lifted")
    class Lifted(Walk):
        parameter_class, burn_in = LiftParameters, 2
        view = View(policy=PolicyTiming(lambda p: p.start if p.lift else None, ("lift", "start")))

        def step(self):
            self.position += self.params.lift * (self.period == self.params.start)
            super().step()

    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())
    return Lifted


def policy(*changes, **parameters):
    planned = tuple(
        each if isinstance(each, Intervention) else Intervention(*each) for each in changes
    )
    return Scenario("policy", 1, 500, parameters, interventions=planned)


@pytest.mark.parametrize(
    ("scenario", "vary", "since"),
    [
        (policy(), {}, 369),
        (policy(**PERMANENT), {"leverage_cap": [2, 50]}, 433),
        (policy(), {"policy": ["none", "credit"]}, 433),
        (policy(**PERMANENT), {"policy_start": [440, 400, 600]}, 401),
        (policy(**PERMANENT, policy_start=0), {}, 369),
        (policy((450, PERMANENT)), {}, 450),
        (policy((100, PERMANENT)), {}, 433),
        (policy((100, PERMANENT), (433, {"policy": "none"})), {}, 369),
        (policy((400, {"policy_start": 0}), **PERMANENT), {}, 400),
    ],
)
def test_where_an_experiment_on_the_policy_economy_begins(scenario, vary, since):
    assert Design(scenario, 1, None, None, None, vary).counted.since == since


@pytest.mark.parametrize(
    ("baseline", "alternative", "since"),
    [
        (policy(), policy(**PERMANENT), 433),
        (policy(), policy((100, PERMANENT)), 433),
        (policy(), policy((450, PERMANENT)), 450),
        (policy(**PERMANENT), policy((450, {"leverage_cap": 2}), **PERMANENT), 450),
        (policy(**PERMANENT), policy(Intervention(400, shock=FailLargest()), **PERMANENT), 400),
        (policy(), policy((100, PERMANENT), Intervention(420, seed=5)), 420),
    ],
)
def test_where_a_comparison_begins(baseline, alternative, since):
    assert Pairing.of(baseline, alternative).since == since


def test_every_point_covers_the_same_periods():
    same = {"runs": 1, "seed": 1, "params": {"noise": 0, "drift": 1}, "vary": {"lift": [0, 3]}}
    runs = summarise_runs("lifted", **same)
    assert runs["mean_level"].tolist() == [8.5, 11.5]
    assert runs.attrs["counted"] == "Statistics cover periods 7 to 10, from the policy's start."
    assert summarise_runs("lifted", **same, since=9)["mean_level"].tolist() == [9.5, 12.5]
    assert batch("lifted", **same, out="a").means["mean"].tolist() == [8.5, 11.5]
    table = monte_carlo("lifted", **same)
    assert summarise("lifted", table[table["lift"] == 0]) == {"mean_level": 8.5}
    with pytest.raises(InputError, match="since must be a whole number from 1 to 10"):
        summarise_runs("lifted", **same, since=11)


def test_an_effect_is_not_diluted():
    baseline = Scenario("lifted", 1, 10)
    result = compare(baseline, replace(baseline, parameters={"lift": 3}), runs=2)
    assert result.effects.loc["mean_level", "effect"] == pytest.approx(3)
    assert "Periods 7 to 10, on 2 seeds, counted from the policy's start" in repr(result)


def test_a_run_too_short_for_its_policy_is_told():
    with pytest.warns(UsageWarning, match="start in period 7, but the last period is 6"):
        runs = summarise_runs("lifted", 1, 6, 1, {**LIFTED, "drift": 1})
    assert runs["mean_level"].tolist() == [4.5]


def test_summarise_finds_the_start_in_a_runs_table(lifted):
    series = lifted(seed=1, **LIFTED).run(10).series()
    assert summarise("lifted", series) == {"mean_level": 3}
    assert summarise("lifted", series, since=3) == {"mean_level": 1.5}
    with pytest.raises(InputError, match="not both"):
        summarise("lifted", series, since=3, burn_in=2)


def test_summarise_warns_of_a_bare_table_in_which_a_policy_acts_late():
    table = {"period": [369, 433], "share_restricted": [0, 1], "output": [1, 3]}
    with pytest.warns(UsageWarning, match="first acts in period 433"):
        assert summarise("policy", pd.DataFrame(table), names=["mean_output"]) == {"mean_output": 2}


def as_format_1(folder):
    path = Path(folder, "experiment.json")
    stored = json.loads(path.read_text("utf-8"))
    del stored["since"]
    stored["format"] = stored["scenario"]["format"] = 1
    path.write_text(json.dumps(stored), "utf-8")


def test_a_folder_of_format_1_keeps_its_periods():
    batch("lifted", 1, seed=1, params=LIFTED, since=3, out="old")
    as_format_1("old")
    with pytest.raises(InputError, match="has 3 for since, and this has 7"):
        batch("lifted", 2, params=LIFTED, since=7, out="old")
    for runs in (2, 3):  # the second finds the record rewritten
        with pytest.warns(UsageWarning, match="from period 3, .* policy starts in period 7"):
            grown = batch("lifted", runs, params=LIFTED, out="old")
        assert (grown.since, grown.reused) == (3, runs - 1)
        assert grown.summaries["mean_level"].tolist() == [1.5] * runs


@pytest.mark.slow
def test_sensitivity_counts_from_the_start_too(cli):
    same = {"ranges": {"lift": (1, 2)}, "samples": 3, "seed": 1, "params": {"noise": 0}}
    assert sensitivity("lifted", **same).indices.loc["lift", "mu"] == pytest.approx(1)
    assert sensitivity("lifted", **same, since=3).indices.loc["lift", "mu"] == pytest.approx(0.5)
    done = cli("sensitivity lifted --vary lift=1:2 --samples 3 --seed 1 --since 4")
    assert "Statistics cover periods 4 to 10." in done.out


@pytest.mark.slow
def test_sensitivity_falls_back_if_the_policy_leaves_too_few_periods(lifted):
    lifted.view = replace(lifted.view, growth="level")
    with pytest.warns(UsageWarning, match="counts from period 3 instead"):
        result = sensitivity("lifted", {"lift": (1, 2)}, samples=3, periods=7, seed=1, out="s")
    assert result.since == json.loads(Path("s/experiment.json").read_text("utf-8"))["since"] == 3


def test_the_commands_say_what_they_cover(cli):
    def level(line):
        out = cli(f"{line} --seed 1 --set noise=0 --set lift=3").out
        return out, next(row.split()[1] for row in out.splitlines() if "level " in row)

    for command in ("run lifted", "batch lifted --runs 2 --out a"):
        out, mean = level(command)
        assert mean == "3"
        assert "Statistics cover periods 7 to 10, from the policy's start." in out
        assert level(command.replace("out a", "out b") + " --since 3")[1] == "1.5"
    assert "The policy never acts" in level("run lifted --periods 5")[0]
    assert cli("run lifted --since 11").code == 2


def test_the_experiments_page_says_what_it_covers():
    def found(name, values):
        sweep = PageSweep.of(Scenario("lifted", 1, parameters={"noise": 0}), name, values, 2, 10)
        return findings(sweep, [record(each, sweep.counted.since) for each in sweep.scenarios])

    acting = found("lift", "0, 3")
    assert [point["statistics"]["mean_level"]["mean"] for point in acting["points"]] == [0, 3]
    assert acting["counted"].endswith("7 to 10, from the policy's start.")
    assert acting["notices"] == []
    assert found("start", "4, 5")["notices"][0].startswith("Varying start changed nothing")


@pytest.mark.slow
def test_many_seeds_runs_on_past_the_start_of_a_policy():
    session = Session(Scenario("policy", 1, 20, SMALL))
    session.fork()
    session.set(PERMANENT)
    pairing = comparison_job(session).run.__self__
    assert (pairing.since, pairing.baseline.periods) == (433, 532)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::creditnet.experiments.RunWarning")
def test_a_sweep_of_the_cap_measures_the_capped_periods():
    params = {**SMALL, **PERMANENT}
    row = summarise_runs("policy", 1, seed=1, params=params, vary={"leverage_cap": [2, 50]}).iloc[0]
    series = PolicyModel(seed=row["seed"], **params, leverage_cap=2).run(500).series()
    assert row["mean_share_restricted"] == 1
    assert row["mean_output"] == pytest.approx(series["output"][432:].mean())
