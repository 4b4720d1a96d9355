"""The volatility and slope fits by arch and statsmodels, which take a second or two to import."""

import warnings

import numpy as np
from arch.univariate import GARCH, ZeroMean
from statsmodels.regression.quantile_regression import QuantReg
from statsmodels.tools.sm_exceptions import ConvergenceWarning, IterationLimitWarning

from ._garch import LEAST_CONSTANT, MOST_PERSISTENCE
from ._inputs import Flags, Floats


class _Constrained(GARCH):
    """GJR-GARCH(1,1) under the compiled fit's constraints. arch's own let γ be negative."""

    def __init__(self) -> None:
        super().__init__(p=1, o=1, q=1)

    def bounds(self, resids: object) -> list[tuple[float, float]]:
        return [(LEAST_CONSTANT, 10.0), (0.0, 1.0), (0.0, 2.0), (0.0, 1.0)]

    def constraints(self) -> tuple[Floats, Floats]:
        return np.array([[0, -1, -0.5, -1]]), np.array([-MOST_PERSISTENCE])


def fit_volatilities(returns: Floats) -> tuple[Floats, Flags]:
    """Rows of (ω, α, γ, β), and which fits converged."""
    parameters, converged = np.zeros((len(returns), 4)), np.zeros(len(returns), np.bool_)
    for row, series in enumerate(returns):
        model = ZeroMean(series, volatility=_Constrained(), rescale=False)
        with warnings.catch_warnings():  # arch changes the filters
            result = model.fit(disp="off", show_warning=False, backcast=1.0)
        parameters[row] = np.maximum(result.params, 0)
        converged[row] = result.convergence_flag == 0 and np.isfinite(parameters[row]).all()
    return parameters, converged


def tail_slopes(returns: Floats, market: Floats, tail: float) -> Floats:
    """For each row, the slope of the quantile regression of `market` on it; NaN if it fails."""
    slopes = np.full(len(returns), np.nan)
    for row, series in enumerate(returns):
        model = QuantReg(market, np.column_stack([np.ones(len(series)), series]))
        with warnings.catch_warnings(record=True) as raised, np.errstate(all="ignore"):
            warnings.simplefilter("always")
            result = model.fit(q=tail, max_iter=5000)
        if not any(each.category in (ConvergenceWarning, IterationLimitWarning) for each in raised):
            slopes[row] = result.params[1]
    return slopes
