"""Business-cycle statistics, run by run: volatility, co-movement and impulse responses.

Every function takes one series, or a table with one row per run, and works along time.
A statistic that a run leaves undefined, such as the correlation of a constant, is NaN.
"""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._inputs import Floats, long_enough, numbers, same_shape, whole
from ._ratios import ratio_or_nan
from .crises import growth

# Variation below this share of a series' size is rounding error.
_ROUNDING = 1e-12


def growth_sd(levels: ArrayLike, log: bool = True) -> Floats:
    """Each run's sample standard deviation of `growth`."""
    rates = growth(levels, log)
    long_enough(np.shape(levels)[-1], "levels", 3)
    return rates.std(axis=-1, ddof=1)


def growth_autocorrelation(levels: ArrayLike, log: bool = True) -> Floats:
    """Each run's Pearson correlation of `growth` with its previous value."""
    rates = growth(levels, log)
    long_enough(np.shape(levels)[-1], "levels", 5)
    return _correlation(rates[..., 1:], rates[..., :-1])


def hp_cycle(values: ArrayLike, smoothing: float = 1600) -> Floats:
    """What the Hodrick-Prescott trend leaves over; λ = `smoothing` is 1600 for quarters.

    With D the second difference, the cycle is D'(DD' + I/λ)⁻¹Dy: one banded solve for all runs.
    """
    from scipy.linalg import solveh_banded

    if not isinstance(smoothing, Real) or not 0 < smoothing < math.inf:
        raise ValueError(f"smoothing must be a number above zero, not {smoothing!r}")
    series = numbers(values, "values")
    long_enough(series.shape[-1], "values", 3)
    bends = np.diff(series, 2)
    bends = np.where(_negligible(bends, series), 0.0, bends)
    bands = np.outer([1, -4, 6 + 1 / float(smoothing)], np.ones(bends.shape[-1]))
    solved = solveh_banded(bands, bends.T).T
    margin = np.zeros((*series.shape[:-1], 2))
    return np.diff(np.concatenate([margin, solved, margin], axis=-1), 2)


def cross_correlation(
    x: ArrayLike, y: ArrayLike, max_lag: int = 4, smoothing: float | None = 1600
) -> pd.DataFrame:
    """corr(x[t+j], y[t]) of the HP cycles, with a row per run and a column per lag j.

    At j < 0, x leads. Each value is Pearson's, over the periods that overlap. Take logs first
    where they are wanted. `smoothing=None` correlates the series unfiltered.
    """
    whole(max_lag, "max_lag", 0)
    a, b = numbers(x, "x"), numbers(y, "y")
    same_shape(x=a, y=b)
    periods = a.shape[-1]
    long_enough(periods, "x and y", max_lag + 3)
    if smoothing is not None:
        a, b = hp_cycle(a, smoothing), hp_cycle(b, smoothing)
    lags = range(-max_lag, max_lag + 1)
    columns = []
    for lag in lags:
        start, stop = max(0, -lag), periods - max(0, lag)
        columns.append(_correlation(a[..., start + lag : stop + lag], b[..., start:stop]))
    return _by_run(np.column_stack(columns), pd.Index(lags, name="lag"))


def impulse_responses(
    series: Mapping[str, ArrayLike] | pd.DataFrame, steps: int = 10
) -> pd.DataFrame:
    """Responses to one-sd shocks in each run's VAR(1) with a constant, fitted by OLS.

    `series` holds stationary series by name, in Cholesky order: a shock moves, on impact, only
    its own series and those after it. The result has a row per run and a column per
    (shock, response, step), where step 0 is the impact.
    """
    whole(steps, "steps", 0)
    if not isinstance(series, Mapping | pd.DataFrame) or len(series.keys()) < 2:
        raise ValueError("series must be a dict or DataFrame of at least two named series")
    arrays = {str(name): numbers(values, str(name)) for name, values in series.items()}
    same_shape(**arrays)
    runs = np.stack([np.atleast_2d(array) for array in arrays.values()], axis=-1)
    long_enough(runs.shape[1], "series", 2 * len(arrays) + 2)
    columns = pd.MultiIndex.from_product(
        [list(arrays), list(arrays), range(steps + 1)], names=["shock", "response", "step"]
    )
    responses = np.reshape([_responses(run, steps) for run in runs], (len(runs), len(columns)))
    # pandas warns when part of a key is looked up in unsorted columns.
    return _by_run(responses, columns).sort_index(axis=1)


def _responses(run: Floats, steps: int) -> Floats:
    """One run's responses, indexed by shock, response and step."""
    from statsmodels.tsa.vector_ar.var_model import VAR

    width = run.shape[1]
    now_and_before = np.hstack([run[1:], run[:-1]]).T
    spread = _centred(now_and_before)
    scale = np.abs(spread).max(axis=1, keepdims=True)
    # A constant, repeated or exactly predictable series has no shock of its own.
    if not scale.all() or np.linalg.matrix_rank(spread / scale, tol=1e-7) < 2 * width:
        return np.full((width, width, steps + 1), np.nan)
    return VAR(run).fit(1).orth_ma_rep(steps).T


def _correlation(x: Floats, y: Floats) -> Floats:
    x, y = _centred(x), _centred(y)
    return ratio_or_nan((x * y).sum(axis=-1), np.sqrt((x * x).sum(axis=-1) * (y * y).sum(axis=-1)))


def _centred(values: Floats) -> Floats:
    spread = values - values.mean(axis=-1, keepdims=True)
    return np.where(_negligible(spread, values), 0.0, spread)


def _negligible(variation: Floats, values: Floats) -> np.ndarray:
    largest, size = (np.abs(a).max(axis=-1, keepdims=True) for a in (variation, values))
    return largest <= _ROUNDING * size


def _by_run(values: Floats, columns: pd.Index) -> pd.DataFrame:
    return pd.DataFrame(values, columns=columns).rename_axis(index="run")
