"""Long runs against an independent implementation's means and sds across seeds."""

from dataclasses import replace

import numpy as np
import pytest

from creditnet.experiments.replication import Results, Runs
from creditnet.experiments.replication import supply_chain as study
from creditnet.experiments.replication.experiment import Task
from creditnet.experiments.replication.supply_chain import analytical_claims
from creditnet.experiments.replication.supply_chain import statistics as stats
from creditnet.experiments.replication.supply_chain.experiments import CONSERVING, S1, S2, S3
from creditnet.experiments.replication.supply_chain.trials import FIXED_PRICES, ONE_BANKRUPTCY

SEEDS = (1, 2)
REFERENCE = {
    S1: [
        (stats.trend_growth, 0.1191, 0.0011),
        (stats.failure_rate, 0.0213, 0.0002),
        (stats.tail, 3.78, 0.47),
        (stats.mean_avalanche, 1.313, 0.007),
        (stats.seen("upward_ratio"), 3.48, 0.09),
        (stats.seen("downward_ratio"), 0.78, 0.04),
    ],
    S2: [
        (stats.trend_growth, 0.1620, 0.0009),
        (stats.failure_rate, 0.0269, 0.0003),
        (stats.tail, 2.05, 0.16),
        (stats.mean_avalanche, 1.692, 0.019),
        (stats.short_window_sd, 0.036, 0.005),
        (stats.growth_sd, 0.018, 0.002),
    ],
    S3: [
        (stats.trend_growth, 0.1299, 0.0025),
        (stats.failure_rate, 0.0352, 0.0006),
        (stats.mean_avalanche, 2.19, 0.04),
        (stats.growth_sd, 0.034, 0.005),
    ],
    CONSERVING[1]: [(stats.trend_growth, 0.120, 0.006), (stats.tail, 0.95, 0.13)],
}


def runs_of(name, seeds=SEEDS):
    (experiment,) = (each for each in study.STUDY.experiments if each.name == name)
    scenario = experiment.scenario("supply-chain", quick=False)
    tasks = [Task(replace(scenario, seed=seed), experiment.conduct) for seed in seeds]
    return Runs(scenario, [task.perform() for task in tasks])


@pytest.mark.parametrize("name", REFERENCE)
def test_statistics_lie_within_four_standard_errors_of_the_reference(name):
    runs = runs_of(name)
    for at, (statistic, mean, sd) in enumerate(REFERENCE[name]):
        error = sd * np.sqrt(1 / len(SEEDS) + 1 / 10)  # the reference has ten runs or more
        assert np.mean(statistic(runs)) == pytest.approx(mean, abs=4 * error), at


@pytest.mark.filterwarnings("ignore::creditnet.model.EconomyStopped")
def test_the_exact_claims_hold():
    results = Results({name: runs_of(name, [1]) for name in (FIXED_PRICES, ONE_BANKRUPTCY)})
    claims = analytical_claims
    for claim in (*claims.REGIMES, *claims.GROWTH[:2], *claims.BANKRUPTCY[-2:]):
        assert claim.test(results).verdict == "holds", claim.text


def test_the_trend_is_the_least_squares_line():
    slopes, residuals = stats.trend(np.array([[1.0, 4, 5], [0, 0, 0]]))
    assert slopes.tolist() == [2, 0]
    assert residuals[0] == pytest.approx([-1 / 3, 2 / 3, -1 / 3])
