"""Every rule can give every verdict, on made-up measurements."""

from math import inf, nan

import numpy as np
import pytest

from creditnet.analysis import Estimate, mean_interval
from creditnet.experiments.replication import Above, Below, Insignificant, Near, Negligible, pooled
from creditnet.experiments.replication.table import rounded


def measured(value, se):
    return Estimate(value, se, value - 1.96 * se, value + 1.96 * se, 50)


@pytest.mark.parametrize(
    ("tolerance", "value", "se", "verdict"),
    [
        (Near(-2), -2.19, 0.01, "holds"),
        (Near(-2), -2.21, 0.01, "partly"),
        (Near(-2), -1.49, 0.01, "fails"),
        (Near(-2), -1.49, 10, "fails"),  # noise earns nothing
        (Near(0, spread=1), 0.9, 0.1, "holds"),
        (Near(0, spread=1), -1.9, 0.1, "partly"),
        (Near(0, spread=1), 2.1, 0.1, "fails"),
        (Above(0.5), 0.7, 0.1, "holds"),
        (Above(0.5), 0.65, 0.1, "partly"),
        (Above(0.5), 0.55, 0.1, "fails"),
        (Above(0.5), 0.2, 0.1, "fails"),
        (Above(), 0, 0, "fails"),
        (Above(), 1, nan, "partly"),
        (Above(weak=0.1), 0.09, 0.001, "partly"),
        (Below(), -0.2, 0.1, "holds"),
        (Below(), -0.15, 0.1, "partly"),
        (Below(), -0.05, 0.1, "fails"),
        (Below(), 0.3, 0.1, "fails"),
        (Below(weak=0.1), -0.09, 0.001, "partly"),
        (Negligible(), 0.02, 0.01, "holds"),
        (Negligible(), 0.02, 0.1, "partly"),
        (Negligible(), -0.11, 0.1, "fails"),
        (Insignificant(), 0.1, 0.1, "holds"),
        (Insignificant(), -0.25, 0.1, "partly"),
        (Insignificant(), 0.31, 0.1, "fails"),
        (Insignificant(), nan, nan, "fails"),
        (Above(), inf, 0, "fails"),
    ],
)
def test_verdict(tolerance, value, se, verdict):
    assert tolerance.judge(measured(value, se)) == verdict


def test_a_band_of_no_width_is_refused():
    with pytest.raises(ValueError, match="spread"):
        Near(0)


def test_the_bootstrap_draws_whole_runs():
    per_run = np.random.default_rng(1).normal(size=100)
    estimate = pooled(np.mean, np.repeat(per_run[:, None], 50, axis=1))
    assert estimate.value == pytest.approx(per_run.mean())
    assert estimate.se == pytest.approx(mean_interval(per_run).se, rel=0.1)
    assert estimate.n == 100


@pytest.mark.parametrize(
    ("value", "se", "text"),
    [
        (0.06412, 0.00123, "0.0641"),
        (-1234.5, 120, "−1,234"),
        (-0.00001, 0.01, "0.000"),
        (0.27, 0, "0.270"),
        (nan, nan, "undefined"),
    ],
)
def test_numbers_are_shown_to_their_precision(value, se, text):
    assert rounded(value, se) == text
