"""The economy's statistics, against two implementations that share no code with it."""

import numpy as np
import pytest

from benchmarks.plain_mesa import PlainEarlyWarning
from creditnet.model import EarlyWarningModel

SEEDS = 40
BURN_IN = 100

# Mean and sd across 400 runs of a separate implementation of the same reading of the paper,
# then half a unit of the last digit to which that mean is known.
REFERENCE = {
    "growth_sd": (0.064, 0.017, 0.0005),
    "k": (0.35, 0.03, 0.005),
    "firm_leverage": (1.11, 0.26, 0.005),
    "bank_leverage": (5.52, 0.11, 0.005),
    "firm_failures": (21, 4, 0.5),
    "bank_failures": (3.6, 0.4, 0.05),
    "links": (297, 43, 0.5),
}


@pytest.fixture(scope="module")
def runs():
    return [EarlyWarningModel(seed=seed).run().series()[BURN_IN:] for seed in range(SEEDS)]


def statistic(run, name):
    if name == "growth_sd":
        return np.diff(np.log(run["output"].to_numpy().reshape(-1, 4).mean(axis=1))).std(ddof=1)
    return run[name].mean()


@pytest.mark.parametrize("name", REFERENCE)
def test_means_are_within_three_standard_errors_of_the_reference(runs, name):
    mean, sd, rounding = REFERENCE[name]
    error = sd * np.sqrt(1 / SEEDS + 1 / 400)
    found = np.mean([statistic(run, name) for run in runs])
    assert found == pytest.approx(mean, abs=3 * error + rounding)


SMALL = {"n_firms": 100, "n_banks": 10}
PERIODS = 60


@pytest.fixture(scope="module", params=[0, 0.3])
def plain(request):
    """Many short runs of a small economy: for their cost, they give the smallest errors."""
    means = []
    for seed in range(25):
        model = PlainEarlyWarning(**SMALL, risk_aversion=request.param, run_seed=seed)
        for _ in range(PERIODS):
            model.step()
        means.append(model.datacollector.get_model_vars_dataframe().mean())
    return request.param, list(means[0].index), np.array(means)


def largest_gap(plain, **changes):
    """Over all series, in standard errors."""
    aversion, names, theirs = plain
    models = (
        EarlyWarningModel(seed=seed, **SMALL, risk_aversion=aversion, **changes)
        for seed in range(60)
    )
    ours = np.array([model.run(PERIODS).series()[names].mean() for model in models])
    error = np.sqrt(sum(each.var(axis=0, ddof=1) / len(each) for each in (ours, theirs)))
    return np.max(abs(ours.mean(axis=0) - theirs.mean(axis=0)) / error)


@pytest.mark.slow
def test_every_series_agrees_with_plain_mesa(plain):
    assert set(plain[1]) == set(EarlyWarningModel.recorded)
    assert largest_gap(plain) < 3.5


@pytest.mark.slow
@pytest.mark.parametrize("plain", [0], indirect=True)
def test_that_comparison_notices_another_reading(plain):
    assert largest_gap(plain, rationing="by-request") > 3.5
