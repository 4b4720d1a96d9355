"""The volatility and slope fits by arch and statsmodels, which take a second or two to import."""

import warnings

import numpy as np
from arch.univariate import GARCH, ZeroMean
from statsmodels.regression.quantile_regression import QuantReg
from statsmodels.tools.sm_exceptions import ConvergenceWarning, IterationLimitWarning

from ._garch import LEAST_CONSTANT, MOST_PERSISTENCE
from ._inputs import Flags, Floats

# arch's own start, then a short and a long memory: from one alone it may stop at a local optimum.
_STARTS = (None, np.array([0.7, 0.1, 0.1, 0.15]), np.array([0.01, 0.005, 0.01, 0.98]))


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
            fits = [
                model.fit(disp="off", starting_values=start, show_warning=False, backcast=1.0)
                for start in _STARTS
            ]
        if good := [fit for fit in fits if not fit.convergence_flag and np.isfinite(fit.aic)]:
            best = max(good, key=lambda fit: fit.loglikelihood)
            parameters[row], converged[row] = np.maximum(best.params, 0), True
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
