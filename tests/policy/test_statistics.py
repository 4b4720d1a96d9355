"""Means over seeds against those of an independent implementation of the same readings.

A mean may be off by 3.5 standard errors, taken from that implementation's spread across runs.
"""

import numpy as np
import pytest

from creditnet import analysis
from creditnet.model import PolicyModel

pytestmark = pytest.mark.slow

SEEDS = 16
POLICIES = {
    "permanent": {"policy": "permanent"},
    "tight": {"policy": "permanent", "leverage_cap": 2},
    "credit": {"policy": "credit", "policy_threshold": 0.05},
    "degree": {"policy": "degree", "policy_threshold": 0.05},
    "size": {"policy": "size", "policy_threshold": 0.05},
    "connectivity": {"policy": "connectivity", "policy_threshold": 0.2},
}


def summary(model, start):
    series = model.series()
    growth = analysis.growth(analysis.annual(series["output"][start - 4 :]), log=False)
    return {
        **series[start:].mean(),
        "log output": np.log10(series["output"][start:]).mean(),
        "volatility": growth.std(ddof=1),
        "falls": (growth < -0.05).mean(),
    }


@pytest.fixture(scope="module")
def runs():
    found = {name: [] for name in ("none", *POLICIES)}
    for seed in range(SEEDS):
        model = PolicyModel(seed=seed).run(432)
        for name, settings in POLICIES.items():
            branch = model.fork()
            branch.set(**settings)
            found[name].append(summary(branch.run(68), 432))
        found["none"].append(summary(model.run(68), 368))
    return found


@pytest.mark.parametrize(
    ("policy", "statistic", "mean", "sd"),
    [
        ("none", "firm_leverage", 2.673, 0.289),
        ("none", "degree", 0.116, 0.012),
        ("none", "surviving_degree", 0.098, 0.014),
        ("none", "log output", 2.915, 0.071),
        ("none", "volatility", 0.075, 0.022),
        ("none", "falls", 0.195, 0.084),
        ("permanent", "volatility", 0.039, 0.016),
        ("permanent", "falls", 0.083, 0.066),
        ("tight", "log output", 2.918 - 0.084, 0.071),
        ("tight", "volatility", 0.058, 0.016),
        ("credit", "share_restricted", 0.437, 0.107),
        ("credit", "volatility", 0.039, 0.017),
        ("degree", "share_restricted", 0.426, 0.074),
        ("size", "share_restricted", 0.108, 0.018),
        ("size", "volatility", 0.040, 0.017),
        ("connectivity", "share_restricted", 0.064, 0.027),
    ],
)
def test_the_mean_is_the_reference(runs, policy, statistic, mean, sd):
    measured = np.mean([run[statistic] for run in runs[policy]])
    assert measured == pytest.approx(mean, abs=3.5 * sd / SEEDS**0.5)
