from dataclasses import replace
from math import nan

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from creditnet.experiments import batch, compare, monte_carlo, summarise, summarise_runs
from creditnet.model import Scenario, SeriesTable, register
from creditnet.model.export import export
from tests.experiments.walk import Walk

# The first run has no gap, and so has whole numbers where the second has floats.
BOTH = {"runs": 1, "periods": 4, "seed": 1, "vary": {"stride": [1, 2]}}


@pytest.fixture(autouse=True)
def gappy(own_folder_and_registry):
    @register("gappy")
    class Gappy(Walk):
        recorded = SeriesTable(Walk.recorded)

    @Gappy.recorded.add("Count", "steps", int)
    def count(model):
        return nan if model.period % model.params.stride else model.period

    @Gappy.recorded.add("Lucky", "steps")
    def lucky(model):
        return model.period if model.seed % 2 else nan

    return Gappy


def test_means_are_of_the_defined_periods():
    assert summarise_runs("gappy", **BOTH)["mean_count"].tolist() == [2.5, 3]
    np.testing.assert_equal(
        monte_carlo("gappy", **BOTH)["count"].values, [1, 2, 3, 4, nan, 2, nan, 4]
    )
    baseline = Scenario("gappy", 1, 4)
    result = compare(baseline, replace(baseline, parameters={"stride": 2}), runs=2)
    assert result.effects.loc["mean_count", "effect"] == 0.5


@pytest.mark.slow
def test_a_batch_stores_draws_and_resumes_them():
    batch("gappy", **BOTH, out="a")
    more = {**BOTH, "runs": 8}
    grown, table = batch("gappy", **more, out="a"), monte_carlo("gappy", **more)
    assert grown.reused == 2
    assert_frame_equal(grown.series(), table)
    assert_frame_equal(pd.read_parquet("a/series"), table)
    odd = int((table["seed"].unique() % 2).sum())
    assert 0 < odd < 8
    means = pd.read_parquet("a/series_means.parquet").set_index(["series", "stride", "period"])
    assert means.loc[("lucky", 1, 3), ["mean", "n"]].tolist() == [3, odd]
    np.testing.assert_equal(means.loc[("count", 2, 3), ["mean", "n"]].tolist(), [nan, 0])


def test_an_auroc_uses_the_years_without_gaps():
    output = np.repeat([9.0, 9, 9, 9, 9, 5, 5, 5, 5, 5], 4)
    warning = np.repeat([nan, 0, 1, 1, 1, 0, 0, 0, 0, 0], 4)
    table = {"period": np.arange(1, 41), "output": output, "k": warning}
    assert summarise("early-warning", table, since=1, names=["auroc_k"]) == {"auroc_k": 1}


def test_the_summary_of_a_run(cli):
    lines = cli("run gappy --seed 2 --periods 5 --set stride=2").out.splitlines()
    rows = [line.split() for line in lines]
    assert ["count", "3", "2", "4", "undefined"] in rows
    assert ["lucky", *["undefined"] * 4] in rows
    assert "count is undefined in 3 of these 5 periods, which its row leaves out." in lines


@pytest.mark.parametrize("kind", ["csv", "parquet", "excel"])
def test_an_export_leaves_the_gaps_blank(gappy, kind):
    path = f"a.{kind.replace('excel', 'xlsx')}"
    export(gappy(seed=2, stride=2).run(3), path)
    np.testing.assert_equal(getattr(pd, f"read_{kind}")(path)["count"].values, [nan, 2, nan])
