from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from creditnet.agents import Firm
from creditnet.experiments import RunError, RunWarning, monte_carlo, run_seeds, summarise_runs
from creditnet.model import (
    EarlyWarningModel,
    FailLargest,
    InputError,
    Intervention,
    Scenario,
    economies,
)
from tests.experiments.walk import Walk

SMALL = {"n_firms": 40, "n_banks": 5}
SEEDS = run_seeds(1, 6)
UNLUCKY = [seed for seed in SEEDS if seed % 3 == 0]


def assert_rows_are(rows, model):
    series = model.series()
    assert_frame_equal(rows[series.columns].reset_index(drop=True), series, check_exact=True)


def test_a_grid_meets_the_same_seeds_and_each_seed_gives_its_run_alone():
    vary = {"payout": [0.3, 0.5], "n_banks": np.array([4, 6])}
    table = monte_carlo("early-warning", 2, 12, 1, {"n_firms": 40}, vary)
    assert list(table) == ["run", "seed", "period", *vary, *EarlyWarningModel.recorded]
    assert table["run"].unique().tolist() == list(range(8))
    for _, rows in table.groupby(list(vary)):
        assert rows["seed"].unique().tolist() == SEEDS[:2]
    for (seed, payout, n_banks), rows in table.groupby(["seed", *vary]):
        model = EarlyWarningModel(seed=seed, n_firms=40, payout=payout, n_banks=n_banks)
        assert_rows_are(rows, model.run(12))
    assert table.groupby("run")["output"].sum().nunique() == 8


def test_every_economy_gives_its_own_runs():
    for name, economy in economies().items():
        assert_rows_are(monte_carlo(name, 1, 3, seed=1), economy(seed=SEEDS[0]).run(3))


def test_more_runs_extend_fewer_on_any_number_of_workers():
    vary = {"trouble": ["none", "=1+1"]}
    few = monte_carlo(Walk, runs=2, seed=1, vary=vary)
    more = monte_carlo(Walk, runs=5, seed=1, vary=vary, workers=2)
    assert_frame_equal(few, more.head(len(few)), check_exact=True)


def test_a_drawn_seed_is_kept():
    table = monte_carlo("walk", runs=2)
    assert table.equals(monte_carlo("walk", runs=2, seed=table.attrs["seed"]))
    assert not table.equals(monte_carlo("walk", runs=2))


def test_a_scenario_repeats_its_interventions():
    blows = (Intervention(5, shock=FailLargest()), Intervention(7, {"payout": 0.5}))
    scenario = Scenario("early-warning", 1, 10, SMALL, interventions=blows)
    table = monte_carlo(scenario, runs=2)
    assert table["seed"].unique().tolist() == SEEDS[:2]
    for seed, rows in table.groupby("seed"):
        assert_rows_are(rows, replace(scenario, seed=seed).run())


def test_a_parameter_named_as_a_series_gets_a_column_of_its_own():
    table = monte_carlo("walk", 1, 2, 1, {"noise": 0, "drift": 1}, {"level": [10, 20]})
    assert table["param_level"].tolist() == [10, 10, 20, 20]
    assert table["level"].tolist() == [11, 12, 21, 22]


def test_unregistered_classes_and_their_own_keywords():
    class Idle(Firm):
        def produce(self):
            self.output = 0.0

    class Lifted(Walk):
        def __init__(self, lift=0, **settings):
            super().__init__(**settings)
            self.position += lift

    table = monte_carlo("early-warning", 1, 1, 1, SMALL, {"firm_class": [Firm, Idle]})
    assert table["firm_class"].tolist() == ["firm", "Idle"]  # registered, or by title
    assert table["output"][0] > table["output"][1] == 0
    assert monte_carlo(Lifted, 1, 1, 1, {"noise": 0}, {"lift": [1, 5]})["level"].tolist() == [1, 5]


@pytest.mark.parametrize(
    ("trouble", "status", "periods", "note"),
    [
        ("raise", "failed", 0, "KeyError: 'tripped'"),
        ("explode", "stopped", 3, "exploded in period 4"),
        ("collapse", "flagged", 10, "Period 4: Collapse"),
    ],
)
def test_mishaps_are_told_with_their_seed_and_the_others_go_on(trouble, status, periods, note):
    with pytest.warns(RunWarning, match=f"seed {UNLUCKY[0]}: .*{note}") as caught:
        runs = summarise_runs("walk", 6, seed=1, params={"trouble": trouble}).set_index("seed")
    assert [each.filename for each in caught] == [__file__]
    assert set(runs.loc[UNLUCKY, "status"]) == {status}
    assert set(runs.loc[UNLUCKY, "periods"]) == {periods}
    assert set(runs.drop(UNLUCKY)["status"]) == {"ok"}


def test_nothing_but_failures_is_an_error():
    with pytest.raises(RunError, match=f"seed {SEEDS[0]}"):
        monte_carlo(type("Broken", (Walk,), {"step": None}), runs=2, seed=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"runs": 0}, "runs must be"),
        ({"periods": 0}, "periods must be"),
        ({"seed": -1}, "seed must be"),
        ({"params": {"drif": 1}}, "did you mean 'drift'"),
        ({"params": ["drift"]}, "must be a dictionary"),
        ({"vary": {"seed": [1, 2]}}, "no parameter"),
        ({"vary": {"noise": [1, -1]}}, "noise must be"),
        ({"vary": {"noise": 1}}, "list of values"),
        ({"vary": {"trouble": "none"}}, "list of values"),
        ({"vary": {"noise": []}}, "no values"),
        ({"vary": {"noise": [1, "1.0"]}}, "are the same"),
        ({"vary": {"noise": [1]}, "params": {"noise": 2}}, "both set and varied"),
        ({"vary": {"noise": range(200), "drift": range(200)}}, "too many"),
    ],
)
def test_bad_input_is_refused_before_any_run(arguments, message, begun):
    with pytest.raises(InputError, match=message):
        monte_carlo("walk", **arguments)
    assert not begun()


SCRIPT = """
import multiprocessing, sys
from creditnet.agents import Firm, register, rule
from creditnet.experiments import monte_carlo
from creditnet.experiments.parallel.task_map import parallel_map
from creditnet.model import EarlyWarningModel, Scenario

assert not {"matplotlib", "statsmodels", "dask", "distributed", "SALib"} & set(sys.modules)
multiprocessing.set_start_method("spawn", force=True)

@register("half")
class Half(Firm):
    @rule
    def produce(self):
        super().produce()
        self.output = self.output / 2

class Mine(EarlyWarningModel):
    firm_class = Half

scenario = Scenario("early-warning", agents={"firm": {"half": 1.0}})
size = dict(runs=2, periods=5, seed=1)
alone = monte_carlo(Mine, **size)
assert not alone.equals(monte_carlo("early-warning", **size))
assert alone.equals(monte_carlo(Mine, workers=2, **size))
assert alone.equals(monte_carlo(scenario, workers=2, **size))
assert list(parallel_map(lambda _: scenario.build().firms.shares != {}, [1], workers=2)) == [True]
abandoned = parallel_map(abs, range(10_000), workers=2)  # must not hang the exit
next(abandoned)
print("same")
"""


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["script.py"], ["-c", SCRIPT]], ids=["script", "no file"])
def test_spawned_workers_take_classes_from_main(start, arguments):
    """With no file behind `__main__`, as in a notebook, workers have nothing to import."""
    Path("script.py").write_text(SCRIPT, "utf-8")
    process = start(*arguments)
    output = process.communicate(timeout=300)[0]
    assert process.returncode == 0 and "same" in output.splitlines(), output
