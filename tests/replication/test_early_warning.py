"""The early-warning study, on a few runs and on made-up ones."""

from dataclasses import replace

import numpy as np
import pytest

from creditnet.analysis import annual, crash_years
from creditnet.experiments.replication import Results, Runs
from creditnet.experiments.replication.early_warning import STUDY, statistics
from creditnet.experiments.replication.early_warning.experiments import BASELINE
from creditnet.experiments.replication.replication import run_studies
from creditnet.experiments.replication.report import report_html
from creditnet.experiments.replication.results import Outcome
from creditnet.model import EarlyWarningModel, Scenario

CLAIMS = {claim.text: claim for claim in STUDY.claims}


@pytest.fixture(scope="module")
def replication():
    few = [
        replace(each, runs=6) if each.name == BASELINE else replace(each, runs=2, periods=140)
        for each in STUDY.experiments
    ]
    return run_studies([replace(STUDY, experiments=few)])[0]


@pytest.mark.slow
def test_every_claim_is_measured_and_every_figure_drawn(replication):
    assert [f.claim.text for f in replication.findings if not np.isfinite(f.measured.se)] == []
    plates = sum(len(section.plates) for section in STUDY.sections)
    assert report_html([replication]).count("data:image/png") == plates


def test_opening_supply_and_demand_are_the_agents_own(replication):
    class Watched(EarlyWarningModel):
        def record(self):
            self.plans = self.banks.total("supply"), self.firms.total("demand")
            super().record()

    runs = replication.results[BASELINE]
    supply, demand = statistics.opening_supply_and_demand(runs)
    assert (supply[0], demand[0]) == pytest.approx(Watched(seed=runs.seeds[0]).run(1).plans)


def test_degrees_are_kept_for_each_crash_with_a_year_after_it(replication):
    runs = replication.results[BASELINE]
    crashes = np.argwhere(crash_years(annual(runs["output"]))[:, :-1])
    mean_degree = annual(runs["adjusted_degree"])
    expected = [mean_degree[run, [year - 1, year + 1]] for run, year in crashes]
    assert expected
    np.testing.assert_allclose(np.concatenate(runs.observed).mean(axis=-1), expected)


def made_up(k_before_crash, leverage_before_crash):
    """Runs that crash every 20 years; the signals take these values in the three years before."""
    rng, years = np.random.default_rng(0), np.arange(500) // 4 - 25
    ahead = years % 20 >= 17
    outcomes = [
        Outcome(
            seed,
            {
                "output": np.where(years % 20 == 0, 80.0, 100.0) * rng.uniform(0.99, 1.01, 500),
                "k": np.where(ahead, k_before_crash, 0.5) + rng.normal(0, 0.1, 500),
                "firm_leverage": np.where(ahead, leverage_before_crash, 1)
                + rng.normal(0, 0.1, 500),
            },
        )
        for seed in range(10)
    ]
    return Results({BASELINE: Runs(Scenario("early-warning"), outcomes)})


@pytest.mark.parametrize(
    "text",
    [
        "k warns better than chance (AUROC)",
        "k warns better than firm leverage",
        "A crisis is likelier after k ≥ 0.5 than after k ≥ 0.3",
        "At k ≥ 0.5 the hit ratio exceeds the false alarm ratio",
    ],
)
def test_a_claim_about_k_holds_if_k_warns_and_fails_if_it_misleads(text):
    assert CLAIMS[text].test(made_up(0.8, 1)).verdict == "holds"
    assert CLAIMS[text].test(made_up(0.3, 1)).verdict == "fails"


def test_the_rival_alarm_sounds_as_often_as_that_of_k():
    runs = made_up(0.8, 2)[BASELINE]
    k, rival = (statistics.alarms(runs, name, 0.55) for name in ("k", "firm leverage"))
    assert k.sum() == rival.sum() > 0
    assert (k != rival).any()


def test_a_crash_is_ahead_in_exactly_the_three_years_before_it():
    ahead = statistics.crash_ahead(made_up(0.5, 1)[BASELINE])
    assert ahead.shape == (10, 97)
    assert list(np.flatnonzero(ahead[0])[:6]) == [17, 18, 19, 37, 38, 39]
