import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from creditnet.analysis import around_crashes, conditioned_k, live_conditioned_k

pytestmark = pytest.mark.filterwarnings("error")


def test_conditioning_worked_on_paper():
    k, leverage = [0.1, 0.2, 0.3, 0.4], [1, 3, 2, 10]
    assert conditioned_k(k, leverage).tolist() == [0, 0, 0, 0.4]
    assert live_conditioned_k(k, leverage).tolist() == [0, 0.2, 0, 0.4]


def test_the_live_signal_uses_no_future_value():
    k, leverage = np.random.default_rng(0).random((2, 5, 40))
    whole_run = live_conditioned_k(k, leverage)
    for year in range(40):
        assert_array_equal(live_conditioned_k(k[:, :year], leverage[:, :year]), whole_run[:, :year])
    assert (conditioned_k(k[:, :9], leverage[:, :9]) != conditioned_k(k, leverage)[:, :9]).any()


@pytest.mark.parametrize("signal", [conditioned_k, live_conditioned_k])
def test_each_run_has_its_own_mean_and_a_constant_never_exceeds_it(signal):
    assert signal(np.ones((2, 2)), [[1, 2], [10, 20]]).tolist() == [[0, 1], [0, 1]]
    assert not signal(np.ones(100), np.full(100, 0.1)).any()
    with pytest.raises(ValueError, match="shapes must match"):
        signal([1, 2], [1])


def test_around_crashes_worked_on_paper():
    k = [[1, 2, 1, 1, 2, 2], [1, 4, 1, 1, 1, 3], [1, 0, 1, 1, 1, 1]]
    # Years 1 and 3 are too near the ends, and the last run would divide by zero.
    crashes = [[0, 1, 1, 0, 0, 0], [0, 0, 1, 1, 0, 0], [0, 0, 1, 0, 0, 0]]
    table = around_crashes(k, crashes)
    assert table.index.tolist() == [-1, 0, 1, 2, 3]
    assert_allclose(table.change, [2, -0.625, 0, 0.5, 1])
    assert_allclose(table.se, [1, 0.125, 0, 0.5, 1])
    assert (table.crashes == 2).all()


def test_no_crash_gives_no_mean():
    table = around_crashes([1, 2, 3], [0, 0, 0])
    assert table.change.isna().all()
    assert (table.crashes == 0).all()
