"""Systemic risk read from returns: MES, LRMES, SRISK and ΔCoVaR.

After chapter 2 of Gurgone's thesis, §2.3.2 and appendix 2.A.2.
"""

import math
from dataclasses import dataclass
from numbers import Real
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Flags, Floats, numbers, share, whole
from ._return_window import ReturnWindow, paired, tail_share, window
from .market_fit import MarketFit, checked, fit_market, for_tail, tail_slopes


@dataclass(frozen=True, eq=False)
class MarketMeasures:
    """One value per bank, for the period after the window. Losses are positive.

    Attributes:
        mes: The bank's expected loss if the market's return is below `fall`.
        lrmes: 1 − exp(−18·max(0, MES)), the share of its equity lost in a long crisis.
        delta_covar: g·σ·(q₀.₅ − qₐ), how much further the market's `tail` quantile falls when
            the bank's return is at its own `tail` quantile instead of its median.
        slope: g.
        shock_quantile, shock_median: qₐ and q₀.₅, of the bank's returns over their volatility.
        volatility, market_volatility, correlation: The forecasts of σ and ρ.
        converged: Whether the latest fit succeeded.
        flat: The bank or the market never moved. It scores 0, and its ingredients are NaN.
        too_short: The bank was in business too briefly. It takes the others' median scores.
    """

    sign_convention: ClassVar[str] = (
        "Losses are positive: a larger MES or LRMES is more vulnerable, "
        "and a larger ΔCoVaR more systemic."
    )

    mes: Floats
    lrmes: Floats
    delta_covar: Floats
    slope: Floats
    shock_quantile: Floats
    shock_median: Floats
    volatility: Floats
    correlation: Floats
    market_volatility: float
    converged: Flags
    flat: Flags
    too_short: Flags
    tail: float
    fall: float


def market_measures(
    returns: ArrayLike,
    market: ArrayLike,
    fit: MarketFit | None = None,
    *,
    fall: float = -0.02,
    tail: float = 0.05,
    periods_in_business: ArrayLike | None = None,
    shortest: int = 50,
) -> MarketMeasures:
    """MES, LRMES and ΔCoVaR of every bank, from a window of returns, each less its mean.

    `returns` has one row per period, oldest first, and one column per bank. Given a `fit` from an
    earlier window, only the recursions are run; if it was made at another `tail`, the slopes are
    found again too. `fall` is Ω. A bank with fewer than `shortest` `periods_in_business` (by
    default the whole window) takes the median of the other banks' scores, or 0 if all are so. An
    empty window is allowed.
    """
    tail_share(tail)
    whole(shortest, "shortest", 2)
    if not isinstance(fall, Real) or not -1 < fall < 0:
        raise ValueError(f"fall must be a return between -1 and 0, not {fall!r}")
    data = window(returns, market)
    banks, periods = len(data.sd) - 1, data.scaled.shape[1]
    fit = fit_market(returns, market, tail=tail) if fit is None else checked(fit, banks)
    fit = for_tail(fit, tail)
    active = np.full(banks, periods) if periods_in_business is None else periods_in_business
    too_short = np.minimum(numbers(active, "periods_in_business", (1,)), periods) < shortest
    if len(too_short) != banks:
        raise ValueError(f"periods_in_business must have one value for each of {banks} banks")

    usable = data.usable
    parts, market_volatility = np.full((6, banks), np.nan), math.nan
    if usable.any():
        parts[:, usable], market_volatility = _ingredients(data, fit, fall, tail)
    mes, slope, quantile, median, volatility, correlation = parts
    delta_covar = slope * volatility * (median - quantile)
    scores = np.where(usable, [mes, _long_run(mes), delta_covar], 0.0)
    if too_short.any():
        others = scores[:, ~too_short]
        scores[:, too_short] = np.median(others, axis=1, keepdims=True) if others.size else 0.0
    return MarketMeasures(
        mes=scores[0],
        lrmes=scores[1],
        delta_covar=scores[2],
        slope=slope,
        shock_quantile=quantile,
        shock_median=median,
        volatility=volatility,
        correlation=correlation,
        market_volatility=market_volatility,
        converged=fit.converged & usable,
        flat=~usable,
        too_short=too_short,
        tail=tail,
        fall=fall,
    )


def _ingredients(
    data: ReturnWindow, fit: MarketFit, fall: float, tail: float
) -> tuple[list[Floats], float]:
    """MES, g, qₐ, q₀.₅, σ and ρ of the usable banks, and the market's σ."""
    from . import _garch

    rows = np.append(data.usable, True)
    scaled, sd = data.scaled[rows], data.sd[rows]
    paths = _garch.volatilities(scaled, np.vstack([fit.volatility, fit.market_volatility])[rows])
    shocks, forecasts = scaled / paths[:, :-1], paths[:, -1] * sd
    own, market = shocks[:-1], shocks[-1]
    rho = _garch.correlations(own, market, fit.correlation[rows[:-1]])
    past, coming = rho[:, :-1], rho[:, -1]

    # MES = −σ·(ρ·Σ w·ε + √(1 − ρ²)·Σ w·ξ)
    weights = _tail_weights(market, fall / forecasts[-1])
    apart = np.einsum("ij,j->i", (own - past * market) / np.sqrt(1 - past**2), weights)
    mes = -forecasts[:-1] * (coming * (weights * market).sum() + np.sqrt(1 - coming**2) * apart)

    slope = fit.slope[rows[:-1]]
    unknown = np.isnan(slope)  # at this tail, or for banks that have begun to move since the fit
    if unknown.any():
        found = tail_slopes(scaled[:-1][unknown], scaled[-1], tail)
        slope[unknown] = found * sd[-1] / sd[:-1][unknown]
    rising = np.sort(own)
    quantiles = [_quantile(rising, tail), _quantile(rising, 0.5)]
    return [mes, slope, *quantiles, forecasts[:-1], coming], float(forecasts[-1])


def _tail_weights(market: Floats, threshold: float) -> Floats:
    """w ∝ Φ((Ω/σ − ε)·N^0.2). In logs, because in a calm market every Φ underflows."""
    from scipy.special import log_ndtr

    from .portable_math import exp

    # Further out all the weight is on the worst period anyway, and rounding would hide which.
    threshold = max(threshold, market.min() - 1e6)
    logs = log_ndtr((threshold - market) * len(market) ** 0.2)
    weights = exp(logs - logs.max())
    return weights / weights.sum()


def _quantile(rising: Floats, level: float) -> Floats:
    """`np.quantile` of sorted rows, which would cost more than all the recursions."""
    below, part = divmod(level * (rising.shape[1] - 1), 1)
    return (1 - part) * rising[:, int(below)] + part * rising[:, int(below) + 1]


def _long_run(mes: Floats) -> Floats:
    from .portable_math import exp

    return 1 - exp(-18 * np.maximum(mes, 0))


def lrmes(mes: ArrayLike) -> Floats:
    """LRMES = 1 − exp(−18·max(0, MES)), from MES as a positive loss.

    The 18 turns a daily fall of 2% in the market into one of 40% over six months.
    """
    return _long_run(numbers(mes, "mes", (0, 1)))


def srisk(
    debt: ArrayLike, equity: ArrayLike, loss: ArrayLike, capital_ratio: float = 0.08
) -> Floats:
    """SRISK = k·debt − (1 − k)·(1 − s)·equity: the capital lacking after a loss of the share s.

    `loss` is usually LRMES. The result is negative where capital is to spare, and a system's
    total adds only the positive values.
    """
    if capital_ratio != 1:
        share(capital_ratio, "capital_ratio")
    owed, owned = numbers(debt, "debt", (0, 1)), numbers(equity, "equity", (0, 1))
    left = (1 - numbers(loss, "loss", (0, 1))) * owned
    return capital_ratio * owed - (1 - capital_ratio) * left


def historical_mes(returns: ArrayLike, market: ArrayLike, tail: float = 0.05) -> Floats:
    """Each bank's mean return in the periods when the market is at or below its `tail` quantile.

    Unlike the other measures this is a return, so a loss is negative.
    """
    tail_share(tail)
    own, index = paired(returns, market)
    if not len(index):
        raise ValueError("market must have at least one return")
    return own[index <= np.quantile(index, tail)].mean(axis=0)
