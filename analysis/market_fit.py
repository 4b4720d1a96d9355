"""Fitting the market model: GJR-GARCH volatilities, DCC correlations and tail slopes.

After chapter 2 of Gurgone's thesis, appendix 2.A.2.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Flags, Floats
from ._return_window import ReturnWindow, tail_share, window


class _FitArrays(NamedTuple):
    volatility: Floats
    market_volatility: Floats
    correlation: Floats
    slope: Floats
    converged: Flags


class MarketFit(_FitArrays):
    """The parameters to keep between refits, as plain arrays with one row per bank.

    Attributes:
        volatility: (ω, α, γ, β) of σ²' = ω + (α + γ·[r < 0])·r² + β·σ², for returns scaled to
            the window's unit variance.
        market_volatility: The same four for the market.
        correlation: (c, d) of Q' = (1 − c − d)·S + c·uu' + d·Q.
        slope: g, of the quantile regression of the market's return on the bank's.
        converged: Whether the latest fits for the bank and the market all succeeded. If not, the
            last good parameters stand, or else a constant variance or correlation.
        tail: The quantile of those regressions. It is no part of the tuple, and is None in a fit
            that was put together from arrays.
    """

    tail: float | None = None

    def _replace(self, **changes: Any) -> Self:  # pyright: ignore[reportIncompatibleMethodOverride]
        fit = super()._replace(**changes)
        fit.tail = None if "slope" in changes else self.tail
        return fit

    @classmethod
    def blank(cls, banks: int) -> Self:
        """Before any fit: constant variances and correlations, and unknown slopes."""
        constant = np.array([1.0, 0.0, 0.0, 0.0])
        return cls(
            np.tile(constant, (banks, 1)),
            constant,
            np.zeros((banks, 2)),
            np.full(banks, np.nan),
            np.zeros(banks, np.bool_),
        )


def fit_market(
    returns: ArrayLike,
    market: ArrayLike,
    *,
    tail: float = 0.05,
    previous: MarketFit | None = None,
    compiled: bool = True,
) -> MarketFit:
    """Fit every bank against the market by Gaussian quasi-likelihood, each less its mean.

    `returns` has one row per period and one column per bank. The constraints are ω ≥ 1e-6,
    α, γ, β, c, d ≥ 0, α + γ/2 + β ≤ 0.999 and c + d ≤ 0.999. What cannot be fitted, such as a
    series that never moves, keeps its parameters in `previous`, which is left unchanged.
    With `compiled=False`, arch fits the volatilities and statsmodels the slopes.
    """
    from . import _garch

    tail_share(tail)
    data = window(returns, market)
    if compiled:
        return fit_window(data, tail, previous, _garch.fit_volatilities, tail_slopes)
    from . import _library_fits as library

    return fit_window(data, tail, previous, library.fit_volatilities, library.tail_slopes)


def fit_window(
    data: ReturnWindow,
    tail: float,
    previous: MarketFit | None,
    fit_volatilities: Callable[[Floats], tuple[Floats, Flags]],
    fit_slopes: Callable[[Floats, Floats, float], Floats],
) -> MarketFit:
    from . import _garch

    banks = len(data.sd) - 1
    old = MarketFit.blank(banks) if previous is None else for_tail(checked(previous, banks), tail)
    volatility = np.vstack([old.volatility, old.market_volatility])
    correlation, slope = old.correlation.copy(), old.slope.copy()
    converged = np.zeros(banks, np.bool_)
    rows = np.flatnonzero(data.usable)
    if len(rows):
        with_market = np.append(rows, banks)
        scaled = data.scaled[with_market]
        fitted, good_volatility = fit_volatilities(scaled)
        volatility[with_market[good_volatility]] = fitted[good_volatility]

        shocks = scaled / _garch.volatilities(scaled, volatility[with_market])[:, :-1]
        fitted, good_correlation = _garch.fit_correlations(shocks[:-1], shocks[-1])
        correlation[rows[good_correlation]] = fitted[good_correlation]

        fitted = fit_slopes(scaled[:-1], scaled[-1], tail) * data.sd[-1] / data.sd[rows]
        good_slope = np.isfinite(fitted)
        slope[rows[good_slope]] = fitted[good_slope]
        converged[rows] = good_volatility[:-1] & good_volatility[-1] & good_correlation & good_slope
    fit = MarketFit(volatility[:-1], volatility[-1], correlation, slope, converged)
    fit.tail = tail
    return fit


def for_tail(fit: MarketFit, tail: float) -> MarketFit:
    """`fit`, with its slopes unknown if they were found at another tail. The rest suits any."""
    return fit if fit.tail in (None, tail) else fit._replace(slope=np.full(len(fit.slope), np.nan))


def checked(fit: MarketFit, banks: int) -> MarketFit:
    """`fit`, if its shapes suit this many banks. Compiled code does not check them."""
    shapes = ((banks, 4), (4,), (banks, 2), (banks,), (banks,))
    if tuple(np.shape(part) for part in fit) != shapes:
        raise ValueError(f"the fit is not one of {banks} banks, which is what returns holds")
    return fit


def tail_slopes(returns: Floats, market: Floats, tail: float) -> Floats:
    """For each centred row, the slope of the `tail`-quantile regression of `market` on it.

    With the best constant, the check loss is convex in the slope, and its derivative is the sum
    of the row over the periods with the lowest residuals. So bisect on the line's angle.
    """
    below, part = divmod(tail * len(market), 1)
    weights = np.append(np.ones(int(below)), part)
    angles, step = np.zeros(len(returns)), math.pi / 4
    while step > 1e-11:
        residuals = market - np.tan(angles)[:, None] * returns
        lowest = np.argpartition(residuals, int(below))[:, : len(weights)]
        # Sorted, so that the sum does not depend on the order that this processor leaves.
        lowest[:, :-1].sort()
        derivative = (np.take_along_axis(returns, lowest, axis=1) * weights).sum(axis=1)
        angles -= np.where(derivative > 0, step, -step)
        step /= 2
    return np.tan(angles)
