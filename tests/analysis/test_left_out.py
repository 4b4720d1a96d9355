import numpy as np
import pandas as pd
import pytest

from creditnet.analysis import auroc_difference, auroc_interval, panel_logit
from creditnet.support.errors import UsageWarning

pytestmark = pytest.mark.filterwarnings("error::creditnet.support.errors.UsageWarning")


def test_a_bootstrap_that_loses_many_draws_says_so():
    scores, crisis = np.random.default_rng(1).random((20, 8)), np.zeros((20, 8), bool)
    crisis[0, 3] = True  # 0.95²⁰, or 36%, of the draws miss this run
    with pytest.warns(UsageWarning, match=r"^3\d\d of 1,000 bootstrap draws"):
        auroc_interval(scores, crisis)
    with pytest.warns(UsageWarning, match=r"^3\d\d of 1,000 bootstrap draws"):
        auroc_difference(scores, -scores, crisis)
    crisis[:5, 3] = True
    auroc_interval(scores, crisis)


def test_rows_without_a_group_are_counted():
    rng = np.random.default_rng(1)
    data = pd.DataFrame({"year": range(60), "x": rng.random(60), "crisis": rng.random(60) < 0.4})
    data["country"] = ["A"] * 50 + [None] * 10
    with pytest.warns(UsageWarning, match="10 of the 60 rows"):
        fit = panel_logit(data, "crisis", "x", group="country", time="year", lags=1)
    assert fit.observations == 49
