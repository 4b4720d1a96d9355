import numpy as np
import pandas as pd
import pytest

from creditnet.experiments import statistics_of, summarise
from creditnet.model import EarlyWarningModel, InputError, economies


def quarters(output, **yearly):
    """A burn-in of nonsense, and then four equal quarters for each year."""
    columns = {name: np.ones(len(output)) for name in EarlyWarningModel.recorded}
    columns |= {"output": output, **yearly}
    table = pd.DataFrame(
        {n: np.r_[np.full(100, -9.0), np.repeat(v, 4)] for n, v in columns.items()}
    )
    return table.assign(period=table.index + 1)


def test_statistics_of_a_run_with_one_crash():
    output = np.array([100.0] * 6 + [80.0] * 7)
    warned = np.isin(np.arange(13), [3, 4, 5]).astype(float)
    found = summarise("early-warning", quarters(output, k=warned, firm_leverage=1 - warned))
    growth = np.diff(np.log(output))
    assert found["crisis_probability"] == pytest.approx(0.3)
    assert (found["auroc_k"], found["auroc_firm_leverage"]) == (1, 0)
    assert found["growth_sd"] == pytest.approx(growth.std(ddof=1))
    assert found["growth_autocorrelation"] == pytest.approx(-0.1)
    assert found["mean_output"] == pytest.approx(output.mean())


def test_undefined_statistics_are_nan():
    assert np.isnan(list(summarise("early-warning", quarters([])).values())).all()
    dead = summarise("early-warning", quarters([5.0, 4, 3, 0, 0, 0, 0, 0]))
    assert np.isnan([dead["growth_sd"], dead["growth_autocorrelation"]]).all()
    assert dead["mean_output"] == 1.5
    calm = summarise("early-warning", quarters(np.ones(10)))
    assert calm["crisis_probability"] == 0 and np.isnan(calm["auroc_k"])


def test_an_economy_with_no_view_has_only_means():
    table = {"period": [1, 2, 3], "level": [1, 2, 6]}
    assert summarise("walk", table) == {"mean_level": 3}
    assert summarise("walk", table, burn_in=1) == {"mean_level": 4}
    with pytest.raises(InputError, match="did you mean 'mean_level'"):
        summarise("walk", table, names=["level"])


def test_every_statistic_has_a_label_of_its_own():
    for economy in economies():
        labels = [each.label for each in statistics_of(economy).values()]
        assert len(set(labels)) == len(labels), economy


def test_volatility_of_an_economy_that_records_growth_and_no_level():
    table = pd.DataFrame({"period": [1, 2, 3, 4], "growth": [9, 0.1, 0.2, 0.3]})
    found = summarise("supply-chain", table, burn_in=1, names=["growth_sd"])
    assert found == {"growth_sd": pytest.approx(0.1)}
