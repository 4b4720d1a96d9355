"""The study's statistics, on series whose answers are known."""

import numpy as np
import pytest

from creditnet.experiments.replication import Runs
from creditnet.experiments.replication.interbank import statistics as stats
from creditnet.experiments.replication.results import Outcome
from creditnet.model import Scenario

PERIODS = np.arange(2000)


def wave(length, delay=0):
    return 0.1 + 0.1 * np.sin(2 * np.pi * (PERIODS - delay) / length)


def runs(**series):
    return Runs(Scenario("interbank"), [Outcome(1, series)])


@pytest.mark.parametrize("length", [180, 290])
def test_the_cycle_length_of_a_wave(length):
    assert stats.cycle_length(wave(length)) == pytest.approx(length, rel=0.02)


def test_a_flat_series_has_no_cycle():
    assert np.isnan(stats.cycle_length(np.zeros(2000)))


def test_whole_slumps_are_long_and_seen_from_end_to_end():
    unemployment = np.zeros(500)
    for start, end in ((0, 60), (100, 110), (200, 300), (450, 500)):
        unemployment[start:end] = 0.11
    [(start, end)] = stats.whole_slumps(unemployment)
    assert (start, end) == pytest.approx((200, 300), abs=1)


@pytest.mark.parametrize("delay", [-40, 50])
def test_a_lag_is_told_from_a_lead(delay):
    found = stats.shortfall_lag(runs(unemployment=wave(270), expected_shortfall=wave(270, delay)))
    assert found == pytest.approx([delay], abs=3)


def test_periods_with_no_interbank_loan_have_no_rate():
    slump, traded = PERIODS % 2 == 0, PERIODS % 4 != 0
    rate = np.where(traded, 0.02 + 0.01 * slump, 9)
    made = runs(unemployment=0.2 * slump, interbank_volume=1.0 * traded, interbank_rate=rate)
    assert stats.slump_gap("interbank_rate")(made) == pytest.approx([0.01])
