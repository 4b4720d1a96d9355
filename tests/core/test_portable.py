"""A run is the same whichever instructions the processor offers NumPy."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from creditnet.analysis.portable_math import exp, power

RUNS = """
import sys
from creditnet.model import economies
for name, economy in economies().items():
    economy(seed=1).run(60).series().to_parquet(f"{sys.argv[1]}/{name}")
for rule in ("delta-covar", "debtrank-impact"):
    model = economies()["interbank"](seed=1, capital_rule=rule, liquidation=True)
    model.run(110).series().to_parquet(f"{sys.argv[1]}/{rule}")
"""


def test_they_agree_with_numpy():
    x, bases = np.linspace(-700, 700, 20_001), np.geomspace(1e-3, 1e5, 20_001)
    assert_allclose(exp(x), np.exp(x), rtol=1e-15)
    for exponent in (-0.3, 0.7, 2):
        assert_allclose(power(bases, exponent), np.power(bases, exponent), rtol=1e-14)


def test_special_values_are_exact():
    with np.errstate(all="ignore"):
        assert_array_equal(exp([0, -np.inf, -800, 720, np.nan]), [1, 0, 0, np.inf, np.nan])
        assert_array_equal(power([0, 1, np.inf, -1, np.nan], 0.7), [0, 1, np.inf, np.nan, np.nan])
    assert power(0.3, 1.0) == 0.3


@pytest.mark.slow
def test_runs_do_not_depend_on_the_instruction_set(tmp_path):
    optional = np.show_config("dicts").get("SIMD Extensions", {}).get("found")
    if not optional:
        pytest.skip("NumPy uses no optional instructions on this processor")
    for folder, disabled in (("with", ""), ("without", " ".join(optional))):
        (tmp_path / folder).mkdir()
        environment = {**os.environ, "NPY_DISABLE_CPU_FEATURES": disabled}
        subprocess.run([sys.executable, "-c", RUNS, tmp_path / folder], env=environment, check=True)
    files = list((tmp_path / "with").iterdir())
    assert len(files) == 7
    for file in files:
        tables = pd.read_parquet(file), pd.read_parquet(tmp_path / "without" / file.name)
        # The accelerator keeps NumPy's quicker power, since its differences do not grow.
        tolerance = {"rtol": 1e-9} if file.name == "accelerator" else {"check_exact": True}
        pd.testing.assert_frame_equal(*tables, **tolerance, obj=file.name)
