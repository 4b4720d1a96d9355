"""Chapter 2's statistics, on series whose answers are known, and its report on tiny runs."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from creditnet.experiments.replication import Runs
from creditnet.experiments.replication.interbank import STUDY, risk_experiments
from creditnet.experiments.replication.interbank import risk_statistics as risk
from creditnet.experiments.replication.replication import run_studies
from creditnet.experiments.replication.results import Outcome, Results
from creditnet.model import Scenario
from creditnet.support.figure_style import styled

BURN_IN = risk_experiments.BURN_IN


def runs(observed=None, seeds=(1,), **series):
    padded = {name: np.pad(values, (BURN_IN, 0)) for name, values in series.items()}
    return Runs(Scenario("interbank"), [Outcome(seed, padded, observed) for seed in seeds])


def noise(periods=600, banks=10):
    return np.random.default_rng(0).standard_normal((periods, banks))


def test_ranks_that_flip_each_period_and_ranks_by_chance():
    flipping = runs({"x": np.tile([[1, 2, 3], [3, 2, 1]], (50, 1))})
    assert risk.rank_persistence(flipping, "x", 1)[0] == approx([-1, 0])
    assert risk.rank_persistence(flipping, "x", 2)[0] == approx([1, 0])
    assert risk.rank_persistence(runs({"x": noise()}), "x", 1)[0] == approx([0, 1], abs=0.11)


def test_a_random_walk_has_a_unit_root_and_its_steps_have_none():
    walks = runs({"x": noise().cumsum(axis=0)})
    assert risk.unit_roots_rejected(walks, "x", 0) <= 0.2
    assert risk.unit_roots_rejected(walks, "x", 1) == 1


def test_an_autoregression_shows_its_order_and_its_signs():
    def correlogram(coefficients, partial):
        steps = lfilter([1], [1, *coefficients], noise(2000), axis=0)
        return risk.correlograms(runs({"x": steps.cumsum(axis=0)}), "x", 1, partial)[0]

    assert risk.last_significant_lag(correlogram([0.5, 0.4, 0.3], True), 2000) == 3
    assert risk.alternations(correlogram([0.9], False), 6) == 1
    assert risk.alternations(correlogram([-0.9], False), 6) == 0


def test_windows_are_centred_on_each_spells_peak_in_failures():
    unemployment, failures = np.zeros(300), np.zeros(300)
    for start, end, peak in ((5, 20, 10), (60, 62, 61), (100, 103, 102), (200, 230, 210)):
        unemployment[start:end], failures[peak] = 0.06, 5
    assert risk.spells(unemployment).tolist() == [[5, 20], [100, 103], [200, 230]]
    made = runs(unemployment=unemployment, bank_failures=failures, time=np.arange(300))
    assert risk.near_peak("time", (-40, -1))(made, False) == approx([156 - 20.5])
    assert risk.near_peak("time", (1, 40))(made, False) == approx([156 + 20.5])


@pytest.mark.parametrize("length", [177, 290])
def test_the_gap_between_peaks_of_a_wave(length):
    assert risk.peak_gap(np.sin(2 * np.pi * np.arange(1500) / length)) == approx(length, rel=0.02)
    assert np.isnan(risk.peak_gap(np.zeros(1500)))


def test_notches_and_quartiles():
    values = np.linspace(0, 100, 10_000)
    assert risk.notch_gap(values + 1.57, values) == approx(1)
    assert (
        risk.notch_gap(np.zeros(9), np.zeros(9)) == 0 < 2 < risk.notch_gap(np.ones(9), values * 0)
    )
    assert risk.quartile_gap(0.8 * values, values) == approx(-0.3)


def test_rules_are_pooled_over_the_seeds_that_they_share():
    results = Results(
        {
            risk_experiments.under("a"): runs(seeds=(1, 2, 3), unemployment=np.full(5, 0.3)),
            risk_experiments.under("b"): runs(seeds=(2, 3), unemployment=np.full(5, 0.1)),
        }
    )
    found = risk.over_pooled(lambda a, b: a.sum() - b.sum(), risk.unemployment, "a", "b")(results)
    assert (found.value, found.n) == (approx(2), 2)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # runs this short leave much undefined
def test_every_claim_and_figure_can_be_made(monkeypatch):
    monkeypatch.setattr("creditnet.experiments.replication.measures.RESAMPLES", 3)
    tiny = {"n_households": 60, "n_firms": 20, "n_banks": 4, "stress_draws": 10}
    tiny |= {"return_window": 50, "refit_interval": 50}
    experiments = [
        replace(each, runs=1, periods=BURN_IN + 100, parameters={**each.parameters, **tiny})
        for each in risk_experiments.RISK_EXPERIMENTS
    ]
    sections = STUDY.sections[5:]
    (made,) = run_studies([replace(STUDY, experiments=experiments, sections=sections)])
    assert all(finding.measured for finding in made.findings)
    # What else is defined depends on the crises that so short a run happens to have.
    lags = [each.measured.value for each in made.findings if "persist at lag" in each.claim.text]
    assert len(lags) == 16 and all(-1 <= each <= 1 for each in lags)
    with styled():
        assert all(plate.draw(made.results).axes for each in sections for plate in each.plates)
