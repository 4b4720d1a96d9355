import json
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from creditnet.agents import Firm, register
from creditnet.experiments import (
    RunWarning,
    batch,
    batches,
    compare,
    monte_carlo,
    sensitivity,
    sensitivity_indices,
    summarise_runs,
)
from creditnet.model import EarlyWarningModel, Intervention, Scenario
from creditnet.support.errors import UsageWarning, warn_user
from tests.experiments.walk import Walk


def walk():
    return Scenario("walk", 1, 10)


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())


def told(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **keywords)
    usage = [each for each in caught if each.category is UsageWarning]
    assert {each.filename for each in usage} <= {__file__}
    return [str(each.message) for each in usage]


def into_a_folder(*arguments, **keywords):
    return batch(*arguments, **keywords, out=f"out{len(list(Path().iterdir()))}")


@pytest.mark.parametrize("experiment", [monte_carlo, summarise_runs, into_a_folder])
def test_a_parameter_that_cannot_act_is_named(experiment):
    (notice,) = told(experiment, walk(), 2, vary={"stride": [1, 2], "noise": [1, 2]})
    assert notice.startswith("Varying stride changed nothing")
    assert told(experiment, walk(), 2, vary={"stride": [1, 2], "drift": [0, 1]}) == []
    assert told(experiment, walk(), 2, vary={"stride": [2]}) == []


def test_a_finished_batch_says_it_again():
    for _ in range(2):
        assert len(told(batch, walk(), 2, vary={"stride": [1, 2]}, out="a")) == 1


def test_a_comparison_that_changes_nothing():
    for idle in (
        {"parameters": {"stride": 2}},
        {"interventions": [Intervention(4, {"stride": 2})]},
    ):
        (notice,) = told(compare, walk(), replace(walk(), **idle), 2)
        assert "changed nothing" in notice
    assert told(compare, walk(), replace(walk(), interventions=[Intervention(4, seed=9)]), 2) == []
    assert told(compare, walk(), walk(), 2) == []


@pytest.mark.slow
@pytest.mark.parametrize("method", ["morris", "sobol"])
def test_sensitivity_names_a_parameter_that_cannot_act(method):
    same = {"method": method, "samples": 4}
    (notice,) = told(sensitivity, walk(), {"stride": None, "noise": (1, 2)}, **same)
    assert notice.startswith("Varying stride changed nothing")
    assert told(sensitivity, walk(), ["stride", "drift"], **same) == []


@pytest.mark.slow
def test_samples_that_a_function_leaves_undefined_are_counted():
    calls = iter(range(100))
    with pytest.warns(RunWarning, match="1 of 5 samples are left out"):
        found = sensitivity_indices(
            lambda x, y: 2 * x if next(calls) else np.nan, {"x": (0, 1), "y": (0, 1)}, samples=5
        )
    assert found["mu"].tolist() == pytest.approx([2, 0])


@pytest.fixture
def grumbling():
    @register("grumbling")
    class Grumbling(Walk):
        def step(self):
            warn_user("Mind the step.")
            super().step()


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_a_warning_in_the_runs_comes_once(grumbling, cli, workers):
    assert told(summarise_runs, "grumbling", 4, workers=workers) == ["Mind the step."]
    done = cli(f"batch grumbling --runs 4 --workers {workers} --out a")
    assert (done.code, done.err) == (0, "Warning: Mind the step.\n")
    assert cli("run grumbling --seed 1").err == "Warning: Mind the step.\n"


def test_a_scenario_edited_by_hand_warns_once():
    edited = replace(walk(), edited_by_hand=3)
    for call in [
        (monte_carlo, edited, 3),
        (into_a_folder, edited, 3),
        (compare, edited, replace(edited, parameters={"drift": 1}), 3),
        (compare, walk(), replace(edited, parameters={"drift": 1}), 3),
    ]:
        (notice,) = told(*call)
        assert "edited by hand after period 3" in notice


def test_a_summary_does_not_list_what_the_model_planned(cli):
    @register("planner")
    class Planner(Walk):
        def populate(self):
            super().populate()
            self.plan(*(Intervention(period, {"drift": period}) for period in range(2, 200)))

    out = cli("run planner --seed 1").out
    assert "Moved by the model itself: drift." in out
    assert "Not reached" not in out


@pytest.fixture
def mixed():
    @register("idle-firm")
    class Idle(Firm):
        def choose_leverage(self):
            self.strategy = 0

    @register("placed")
    class Placed(EarlyWarningModel):
        pass

    @Placed.recorded.add("Placed first", "0 or 1", int)
    def placed_first(model):
        return model.class_placing == "first"

    small = {"n_firms": 20, "n_banks": 3}
    return Scenario("placed", 1, 6, small, {"firm": {"idle-firm": 0.5}})


@pytest.mark.slow
def test_placing_reaches_every_run_and_the_folder(mixed):
    for placing in ("first", "spread"):
        scenario = replace(mixed, placing=placing)
        table = batch(scenario, 1, out=placing).series()
        alone = replace(scenario, seed=table["seed"][0]).run().series()
        assert table["output"].tolist() == alone["output"].tolist()
        assert table["placed_first"].tolist() == [placing == "first"] * 6
        assert Scenario.read(f"{placing}/scenario.toml").placing == placing


@pytest.mark.slow
def test_a_folder_of_format_1_keeps_its_placing(mixed):
    first = replace(mixed, placing="first")
    batch(first, 1, out="old")
    path = Path("old/experiment.json")
    stored = json.loads(path.read_text("utf-8"))
    del stored["since"], stored["placing"], stored["scenario"]["placing"]
    stored["format"] = stored["scenario"]["format"] = 1
    path.write_text(json.dumps(stored), "utf-8")
    for runs in (2, 3):
        with pytest.warns(UsageWarning, match="in the first rows"):
            grown = batch(mixed, runs, out="old")
        assert grown.reused == runs - 1
    assert grown.series().equals(monte_carlo(first, 3))
