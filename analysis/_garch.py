"""Compiled GJR-GARCH(1,1) and DCC: the recursions and their quasi-likelihood fits.

Every series here has mean zero, and returns have unit variance. Tables have one row per series.
"""

import math

import numpy as np
from numba import njit

from ._inputs import Flags, Floats

LEAST_CONSTANT = 1e-6
MOST_PERSISTENCE = 0.999
MOST_CORRELATION = 0.999

_ROUNDS = 1500
_TOLERANCE = 1e-9  # on the loss per period
# A logarithm costs more than the rest of a period, so one is taken per product of this many.
_BATCH = 16


@njit(cache=True, error_model="numpy")
def volatilities(returns: Floats, parameters: Floats) -> Floats:
    """σ in each period and then its forecast, from rows of (ω, α, γ, β)."""
    rows, periods = returns.shape
    paths = np.ones((rows, periods + 1))
    for row in range(rows):
        constant, news, bad_news, memory = parameters[row]
        variance = 1.0
        for period in range(periods):
            variance = _next_variance(
                variance, returns[row, period], constant, news, bad_news, memory
            )
            paths[row, period + 1] = math.sqrt(variance)
    return paths


@njit(cache=True, error_model="numpy")
def correlations(shocks: Floats, market: Floats, parameters: Floats) -> Floats:
    """ρ in each period and then its forecast, from rows of (c, d)."""
    paths = np.empty((len(shocks), len(market) + 1))
    for row in range(len(shocks)):
        _correlate(shocks[row], market, parameters[row, 0], parameters[row, 1], paths[row])
    return paths


@njit(cache=True, error_model="numpy")
def _next_variance(
    variance: float, last: float, constant: float, news: float, bad_news: float, memory: float
) -> float:
    """σ²' = ω + (α + γ·[r < 0])·r² + β·σ²."""
    return constant + (news + bad_news * (last < 0)) * last * last + memory * variance


@njit(cache=True, error_model="numpy")
def _correlate(own: Floats, market: Floats, news: float, memory: float, path: Floats) -> None:
    """Q' = (1 − c − d)·S + c·uu' + d·Q from Q = S, and ρ = Q₁₂/√(Q₁₁·Q₂₂)."""
    periods = len(market)
    q_own = q_market = q_both = 0.0
    for period in range(periods):
        q_own += own[period] ** 2
        q_market += market[period] ** 2
        q_both += own[period] * market[period]
    q_own, q_market, q_both = q_own / periods, q_market / periods, q_both / periods
    rest = 1 - news - memory
    s_own, s_market, s_both = rest * q_own, rest * q_market, rest * q_both
    for period in range(periods + 1):
        rho = q_both / math.sqrt(q_own * q_market)
        path[period] = min(max(rho, -MOST_CORRELATION), MOST_CORRELATION)
        if period < periods:
            q_own = s_own + news * own[period] ** 2 + memory * q_own
            q_market = s_market + news * market[period] ** 2 + memory * q_market
            q_both = s_both + news * own[period] * market[period] + memory * q_both


# The search is over angles, whose squared sines are shares. Every point then meets the
# constraints, and an optimum on a boundary is a smooth minimum like any other.


@njit(cache=True)
def _volatility_at(point: Floats) -> tuple[float, float, float, float]:
    reaction, memory = _split_persistence(point)
    even = math.sin(point[2]) ** 2
    return LEAST_CONSTANT + point[3] ** 2, reaction * even, 2 * reaction * (1 - even), memory


@njit(cache=True)
def _split_persistence(point: Floats) -> tuple[float, float]:
    persistence = MOST_PERSISTENCE * math.sin(point[0]) ** 2
    reaction = persistence * math.sin(point[1]) ** 2
    return reaction, persistence - reaction


@njit(cache=True, error_model="numpy")
def _volatility_loss(point: Floats, returns: Floats) -> float:
    """The mean of ln σ² + r²/σ²."""
    constant, news, bad_news, memory = _volatility_at(point)
    variance, product, total = 1.0, 1.0, 0.0
    for period in range(len(returns)):
        total += returns[period] ** 2 / variance
        product *= variance
        if period % _BATCH == 0:
            total, product = total + math.log(product), 1.0
        variance = _next_variance(variance, returns[period], constant, news, bad_news, memory)
    return (total + math.log(product)) / len(returns)


@njit(cache=True, error_model="numpy")
def _correlation_loss(point: Floats, own: Floats, market: Floats) -> float:
    """The mean of ln(1 − ρ²) + (z² + ε² − 2ρzε)/(1 − ρ²)."""
    news, memory = _split_persistence(point)
    path = np.empty(len(market) + 1)
    _correlate(own, market, news, memory, path)
    product, total = 1.0, 0.0
    for period in range(len(market)):
        rho, z, e = path[period], own[period], market[period]
        total += (z * z + e * e - 2 * rho * z * e) / (1 - rho * rho)
        product *= 1 - rho * rho
        if period % _BATCH == 0:
            total, product = total + math.log(product), 1.0
    return (total + math.log(product)) / len(market)


@njit(cache=True)
def _loss(point: Floats, own: Floats, market: Floats) -> float:
    # Chosen by the number of parameters, because numba cannot cache a function passed in.
    two = len(point) == 2
    loss = _correlation_loss(point, own, market) if two else _volatility_loss(point, own)
    return loss if math.isfinite(loss) else math.inf


def _starts(volatility: bool) -> Floats:
    """Groups of starting points, one group per level of persistence."""
    levels = (0.3, 0.85, 0.99)
    reactions = (0.003, 0.03, 0.1, 0.3, 0.8)
    points = np.array([[(level, share, 0.4, 0) for share in reactions] for level in levels])
    angles = np.arcsin(np.sqrt(points))
    angles[..., 3] = np.sqrt(1 - points[..., 0])
    return np.ascontiguousarray(angles if volatility else angles[..., :2])


_VOLATILITY_STARTS, _CORRELATION_STARTS = _starts(True), _starts(False)


def fit_volatilities(returns: Floats) -> tuple[Floats, Flags]:
    """Rows of (ω, α, γ, β), and which fits converged."""
    return _fit(returns, np.empty(0), _VOLATILITY_STARTS)


def fit_correlations(shocks: Floats, market: Floats) -> tuple[Floats, Flags]:
    """Rows of (c, d), and which fits converged."""
    return _fit(shocks, market, _CORRELATION_STARTS)


@njit(cache=True)
def _fit(series: Floats, market: Floats, starts: Floats) -> tuple[Floats, Flags]:
    """Short windows have several local optima, so the best start of each group is followed."""
    size = starts.shape[2]
    parameters, converged = np.zeros((len(series), size)), np.zeros(len(series), np.bool_)
    for row in range(len(series)):
        own, least = series[row], math.inf
        for group in range(len(starts)):
            start, loss = starts[group, 0], math.inf
            for at in range(starts.shape[1]):
                tried = _loss(starts[group, at], own, market)
                if tried < loss:
                    start, loss = starts[group, at], tried
            point, loss, settled = _minimise(start, own, market)
            if settled and loss < least:
                least, converged[row] = loss, True
                if size == 2:
                    parameters[row, 0], parameters[row, 1] = _split_persistence(point)
                else:
                    for at, value in enumerate(_volatility_at(point)):
                        parameters[row, at] = value
    return parameters, converged


@njit(cache=True)
def _minimise(start: Floats, own: Floats, market: Floats) -> tuple[Floats, float, bool]:
    """Nelder and Mead's simplex search: the best point, its loss, and whether it settled."""
    size = len(start)
    points, losses = np.empty((size + 1, size)), np.empty(size + 1)
    centre, trial, other = np.empty(size), np.empty(size), np.empty(size)
    for corner in range(size + 1):
        for axis in range(size):
            points[corner, axis] = start[axis] + 0.1 * (axis == corner)
        losses[corner] = _loss(points[corner], own, market)

    best = 0
    for _ in range(_ROUNDS):
        best, second_worst, worst = _rank(losses)
        if losses[worst] - losses[best] < _TOLERANCE:
            return points[best], losses[best], True
        for axis in range(size):
            centre[axis] = 0.0
            for corner in range(size + 1):
                centre[axis] += points[corner, axis] * (corner != worst) / size

        _move(centre, points[worst], -1.0, trial)
        loss = _loss(trial, own, market)
        expand, contract = loss < losses[best], loss >= losses[second_worst]
        if expand or contract:
            reach = -2.0 if expand else -0.5 if loss < losses[worst] else 0.5
            _move(centre, points[worst], reach, other)
            other_loss = _loss(other, own, market)
            if other_loss < min(loss, losses[worst]):
                trial, other, loss = other, trial, other_loss
            elif contract:
                for corner in range(size + 1):
                    _move(points[best], points[corner], 0.5, points[corner])
                    losses[corner] = _loss(points[corner], own, market)
                continue
        _move(centre, trial, 1.0, points[worst])
        losses[worst] = loss
    return points[best], losses[best], False


@njit(cache=True)
def _rank(losses: Floats) -> tuple[int, int, int]:
    """The positions of the least, the second largest and the largest."""
    best = worst = 0
    for at in range(len(losses)):
        best = at if losses[at] < losses[best] else best
        worst = at if losses[at] >= losses[worst] else worst
    second = best
    for at in range(len(losses)):
        second = at if at != worst and losses[at] > losses[second] else second
    return best, second, worst


@njit(cache=True)
def _move(origin: Floats, towards: Floats, reach: float, into: Floats) -> None:
    for axis in range(len(origin)):
        into[axis] = origin[axis] + reach * (towards[axis] - origin[axis])
