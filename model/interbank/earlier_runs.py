"""Runs that were saved before the economy had capital rules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .series import RISK_SERIES
from .supervision import MEASURES


def missing_arrays(model: Any, saved: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """Such a run was under `baseline`. Its memory of returns and recoveries starts empty."""
    if any(f"series/{name}" in saved for name in RISK_SERIES):
        return {}
    added = {
        f"series/{name}": np.zeros(model.period, series.dtype)
        for name, series in RISK_SERIES.items()
    }
    caps, params = added["series/leverage_cap"], model.initial_params
    caps[:] = params.max_leverage
    for change in model.applied:
        params = params.changed(change.set)
        caps[change.period - 1 :] = params.max_leverage
    for name in (*MEASURES, "shock_losses", "tail_slope"):
        added[f"sector/bank/{name}"] = np.zeros(len(model.banks))
    return added
