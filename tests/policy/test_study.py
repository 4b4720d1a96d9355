"""The replication's statistics, on made-up runs whose answers are known."""

import numpy as np
import pytest
from pytest import approx

from creditnet.experiments.replication import Results, Run, Runs
from creditnet.experiments.replication.policy import STUDY, experiments, policy_claims, statistics
from creditnet.experiments.replication.report import _picture
from creditnet.experiments.replication.results import Outcome
from creditnet.model import PolicyModel, Scenario


@pytest.fixture(scope="module")
def results():
    """Output falls by 20% in the year after credit rises; under a policy it is steady."""
    rng, baseline, forks = np.random.default_rng(0), [], []
    for seed in range(70):
        series = {name: rng.uniform(1, 2, 500) for name in PolicyModel.recorded}
        growth = rng.normal(0, 0.1, 125)
        falls = np.roll(growth + rng.normal(0, 0.1, 125), 1) > 0.1
        series["credit"] = np.exp(growth.cumsum()).repeat(4)
        series["output"] = np.where(falls, 0.8, 1.05).cumprod().repeat(4)
        series["collapsed"] = np.zeros(500)
        baseline.append(Outcome(seed, series))
        free = {name: series[name][428:] for name in ("output", "share_restricted", "collapsed")}
        steady = {"output": np.full(72, 100.0), "collapsed": np.full(72, seed == 0)}
        arms = {arm: free if arm == experiments.NONE else free | steady for arm in experiments.ARMS}
        forks.append(Outcome(seed, {}, arms))
    scenario = Scenario("policy")
    runs = {
        experiments.BASELINE: Runs(scenario, baseline),
        experiments.FORKS: Runs(scenario, forks),
    }
    return Results(runs)


def test_the_windows_and_panels_are_the_papers(results):
    runs = results[experiments.BASELINE]
    assert statistics.calibration(runs).growth.shape == (70, 33)
    assert statistics.branch(results, experiments.NONE).growth.shape == (70, 17)
    fits = statistics.logits(runs, 0.05, "credit")
    assert [fit.observations for fit in fits] == [1155, 1155]
    assert fits[0].coefficients.abs().idxmax() == ("credit", 1)
    curve = statistics.roc(runs, 0.05, "credit")
    heights = curve["hit_ratio"].rolling(2).mean()
    assert (heights * curve["false_alarm_ratio"].diff()).sum() == approx(fits[0].auroc)


def test_every_claim_is_measured_and_collapses_are_named(results):
    findings = {claim.text: claim.test(results) for claim in STUDY.claims}
    assert all(np.isfinite(each.measured.value) for each in findings.values())
    assert findings["Permanent: log output"].measured.value == approx(2)
    assert findings["Permanent lowers p(−10%)"].verdict == "holds"
    assert "1 under permanent" in findings["Permanent lowers p(−10%)"].context
    assert (len(policy_claims.VALUES), len(policy_claims.STARS)) == (14 * 5 - 1, 13 * 4)


@pytest.mark.slow
def test_every_figure_is_drawn(results):
    assert all(_picture(plate, results) for section in STUDY.sections for plate in section.plates)


def test_a_branch_is_the_run_under_that_policy():
    size = {"n_firms": 20, "n_banks": 2, "largest_share": 0.5}
    branches = experiments.fork_under_every_policy(Run(Scenario("policy", 1, 500, size)))
    direct = PolicyModel(seed=1, policy="random", policy_chance=0.28, **size).run(500).series()
    assert branches["random 0.28"]["output"].tolist() == direct["output"][428:].tolist()
