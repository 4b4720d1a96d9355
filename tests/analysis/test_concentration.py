import numpy as np
import pytest

from creditnet.analysis import concentration, top_banks


@pytest.mark.parametrize(("banks", "top"), [(1, 1), (20, 1), (21, 2), (50, 3), (60, 3), (61, 4)])
def test_equal_banks_give_the_top_five_percent_rounded_up(banks, top):
    assert concentration(np.ones(banks)) == pytest.approx(top / banks)
    assert top_banks(np.ones(banks)).tolist() == list(range(top))


def test_fifty_banks_worked_on_paper():
    degrees = np.arange(1, 51)
    assert concentration(degrees) == pytest.approx((50 + 49 + 48) / 1275)
    assert top_banks(degrees).tolist() == [49, 48, 47]


def test_a_lone_lender_holds_everything_and_idle_banks_are_never_top():
    degrees = np.zeros(50)
    degrees[7] = 0.1
    assert concentration(degrees) == 1
    assert top_banks(degrees).tolist() == [7]


@pytest.mark.parametrize("degrees", [[], [0, 0]])
def test_nobody_lends(degrees):
    assert concentration(degrees) == 0
    assert top_banks(degrees).tolist() == []


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_run_that_blew_up_gives_nan_for_the_model_to_report(bad):
    assert np.isnan(concentration([1, bad, 2]))


@pytest.mark.parametrize("function", [concentration, top_banks])
@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        ([[1, 2], [3, 4]], "one series"),
        (3, "one series"),
        ([1, -1], "negative"),
        (["a"], "numbers"),
    ],
)
def test_bad_input_is_named(function, degrees, message):
    with pytest.raises(ValueError, match=message):
        function(degrees)
