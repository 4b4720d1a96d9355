import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from creditnet.analysis import annual, crash_years, crisis_ahead, growth, slump_starts

# One crash, in year 4, made good at once; then three falls of 6% from year 8.
OUTPUT = [100, 100, 100, 100, 80, 100, 100, 100, 100, 94, 88.36, 83.06, 100]


def test_annual_means_leave_out_the_unfinished_year():
    assert_array_equal(annual([1, 2, 3, 4, 5, 6, 7, 8, 9]), [2.5, 6.5])
    assert_array_equal(annual(pd.Series([1, 2, 3, 4], index=[7, 8, 9, 10]), 2), [1.5, 3.5])


def test_growth_is_the_log_difference():
    assert_allclose(growth([1, np.e, 1]), [1, -1])
    assert_allclose(growth([100, 110, 55], log=False), [0.1, -0.5])


def test_crashes_slumps_and_labels_worked_on_paper():
    assert np.flatnonzero(crash_years(OUTPUT)).tolist() == [4]
    assert np.flatnonzero(slump_starts(OUTPUT)).tolist() == [1, 8]
    assert crisis_ahead(OUTPUT).tolist() == [0, 1, 1, 1, 0, 0, 0, 0, 1, 0]
    assert np.flatnonzero(crisis_ahead(OUTPUT, years=1)).tolist() == [3, 8, 9, 10]
    assert not crisis_ahead(OUTPUT, crash_fall=0.25, slump_fall=0.1).any()


def test_a_fall_must_exceed_the_threshold():
    assert crash_years([100, 85, 72]).tolist() == [False, False, True]


def test_slumps_compound():
    # 0.95³ = 0.857, so 85.5 is a slump although it is less than 3 × 5% down.
    assert slump_starts([100, 95, 90, 85.5])[0]
    assert not slump_starts([100, 95, 90, 85.8])[0]


def test_output_that_reaches_zero_crashes_once():
    assert crash_years([5, 0, 0]).tolist() == [False, True, False]


@pytest.mark.parametrize("n", range(6))
def test_short_input(n):
    flat = np.ones(n)
    assert len(annual(flat)) == n // 4
    assert len(growth(flat)) == max(n - 1, 0)
    assert crash_years(flat).tolist() == slump_starts(flat).tolist() == [False] * n
    assert crisis_ahead(flat).tolist() == [False] * max(n - 3, 0)


@pytest.mark.parametrize("function", [annual, growth, crash_years, slump_starts, crisis_ahead])
def test_a_table_is_treated_run_by_run(function):
    runs = [OUTPUT, OUTPUT[::-1]]
    assert_array_equal(function(runs), [function(run) for run in runs])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: annual([1, np.nan]), "values holds missing"),
        (lambda: annual(["a"]), "numbers only"),
        (lambda: annual([[1, 2], [3]]), "equal length"),
        (lambda: annual(3.0), "one series or a table"),
        (lambda: annual([1], 0), "periods_per_year"),
        (lambda: growth([1, 0]), "above zero"),
        (lambda: crash_years([1, -1]), "in levels"),
        (lambda: crash_years([1], fall=15), "fall must lie between"),
        (lambda: crisis_ahead([1], slump_fall=-0.05), "slump_fall"),
        (lambda: crisis_ahead([1], years=1.5), "years must be a whole number"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
