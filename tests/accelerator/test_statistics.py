"""A few whole runs against Table 3. The full report makes the same comparison with a hundred."""

from dataclasses import replace

import numpy as np
import pytest

from creditnet.experiments.replication import Results, Runs
from creditnet.experiments.replication.accelerator import STUDY, shock_claims
from creditnet.experiments.replication.accelerator.experiments import (
    CHOICE,
    COUNTED_ONCE,
    RANDOM,
    SHOCKED,
)
from creditnet.experiments.replication.accelerator.statistics import STATISTICS, statistic
from creditnet.experiments.replication.accelerator.table_claims import TABLE_3
from creditnet.experiments.replication.experiment import Task

RUNS = 6
# Where the paper prints an sd of zero: the sd across 100 runs of an independent implementation.
UNPRINTED = {"mean growth": 0.0004, "bank default probability": 0.0012}


def runs_of(name, count, **changes):
    experiment = next(each for each in STUDY.experiments if each.name == name)
    scenario = replace(experiment.scenario("accelerator", quick=False), **changes)
    tasks = (Task(replace(scenario, seed=seed), experiment.conduct) for seed in range(count))
    return Runs(scenario, [task.perform() for task in tasks])


@pytest.mark.parametrize(("column", "matching"), [(0, CHOICE), (1, RANDOM)])
def test_every_row_of_table_3_is_within_two_sds(column, matching):
    assert list(TABLE_3) == list(STATISTICS) and len(TABLE_3) == 23
    runs = runs_of(matching, RUNS)
    for name, published in TABLE_3.items():
        mean, sd = published[column]
        margin = 2 * (sd or UNPRINTED.get(name, 0.0005))
        assert np.median(statistic(runs, name)) == pytest.approx(mean, abs=margin), name


def test_counting_the_loss_once_gives_what_an_independent_implementation_does():
    runs = runs_of(COUNTED_ONCE, 3)
    reference = {
        "upstream default probability": (0.003, 0.001),
        "bank default probability": (0.001, 0.001),
        "median bad debt": (6.2, 1),
        "default correlation D–U": (0.12, 0.07),
    }
    for name, (value, margin) in reference.items():
        assert np.median(statistic(runs, name)) == pytest.approx(value, abs=margin), name


def test_shocked_runs_are_tabulated_by_the_parameters_that_they_drew():
    runs = runs_of(SHOCKED, 40, periods=12)
    scales = np.array([drawn["output_scale"] for drawn in runs.observed])
    assert runs["output"][:, 0] == pytest.approx(500 * scales)
    assert scales.std() == pytest.approx(0.05, abs=0.015)
    assert max(drawn["returns_to_scale"] for drawn in runs.observed) <= 0.99
    splits, low, high = (sheet.make(Results({SHOCKED: runs})) for sheet in shock_claims.SHEETS)
    assert (splits.shape, low.shape, high.shape) == ((15, 7), (15, 4), (15, 4))
    expected = statistic(runs, "median growth")[scales > 2].mean()
    assert splits.loc["Median growth", f"φ > 2 ({(scales > 2).sum()} runs)"] == expected
