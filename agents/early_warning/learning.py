"""Reinforcement learning over a grid of strategies (Eqs. 19-24), compiled.

Each function takes one agent's values or a whole sector's, with strategies along the last axis.
"""

import math
from typing import Any, Protocol

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..core.per_agent import PerAgent, at_once

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

NO_STRATEGY = -1
BATCH = 256  # agents whose weights fit in the processor's nearest cache


class ChoiceSettings(Protocol):
    """μ, c and ν, which the parameters of both papers have."""

    exploration: float
    score_scale: float
    score_exponent: float


def draw_strategy(
    scores: Floats,
    risks: Floats | None,
    lowest: Any,
    highest: Any,
    draw: Any,
    params: ChoiceSettings,
) -> Any:
    """A strategy from `lowest`, rounded up, to `highest` (None: the last); else NO_STRATEGY.

    With chance μ the choice is uniform. Otherwise it is drawn with weight exp(X), where
    X = (q / (c + ψv))^ν (Eqs. 20-21, 23-24); the power keeps the sign, so that losses rank below
    zero. `risks` is ψv, and `draw` is uniform on [0, 1).
    """
    settings = params.exploration, params.score_scale, params.score_exponent
    if scores.ndim == 2:
        return _draw_strategies(scores, risks, lowest, highest, draw, *settings)
    if type(scores) is PerAgent:
        return at_once(draw_strategy, scores, risks, lowest, highest, draw, params)
    row = None if risks is None else risks[None]
    bounds = np.array([lowest], float), None if highest is None else np.array([highest], float)
    return _draw_strategies(scores[None], row, *bounds, np.array([draw]), *settings).item()


def reinforce(scores: Floats, played: Any, gain: Any, discount: float) -> None:
    """Eqs. 19 and 22, in place: the played strategy's score becomes (1 − χ)·score + gain."""
    if scores.ndim == 2:
        _reinforce(scores, played, gain, discount)
    elif type(scores) is PerAgent:
        at_once(reinforce, scores, played, gain, discount)
    else:
        _reinforce(scores[None], np.array([played]), np.array([gain], float), discount)


def remember(profits: Floats, counts: Integers, played: Any, profit: Any) -> Any:
    """Add a profit to the played strategy's window, in place; return the window's sd (σ_π)."""
    if counts.ndim == 2:
        return _remember(profits, counts, played, profit)
    if type(counts) is PerAgent:
        return at_once(remember, profits, counts, played, profit)
    return _remember(profits[None], counts[None], np.array([played]), np.array([profit])).item()


@njit(cache=True, error_model="numpy")
def _draw_strategies(
    scores: Floats,
    risks: Floats | None,
    lowest: Floats,
    highest: Floats | None,
    draws: Floats,
    exploration: float,
    scale: float,
    exponent: float,
) -> Integers:
    """Works on batches of agents, laid out by strategy so that every inner loop is vectorised."""
    agents, strategies = scores.shape
    chosen = np.empty(agents, np.int64)
    for start in range(0, agents, BATCH):
        batch = slice(start, start + BATCH)
        first = np.maximum(np.ceil(lowest[batch]), 0.0)
        last = np.full(len(first), strategies - 1.0)
        if highest is not None:
            last = np.minimum(highest[batch], last)
        scaled = _scaled(scores, risks, start, len(first), scale)
        _strengths(scaled.ravel(), exponent)
        running = _running_weights(scaled, first, last)
        chosen[batch] = _pick(running, first, last, draws[batch], exploration)
    return chosen


@njit(cache=True, error_model="numpy")
def _scaled(scores: Floats, risks: Floats | None, start: int, agents: int, scale: float) -> Floats:
    """q / (c + ψv) for so many agents from `start`, by strategy and then by agent."""
    scaled, own = np.empty((scores.shape[1], agents)), scores[start:]
    if risks is not None:  # divided here, where the loop is vectorised
        own = own[:agents] / (scale + risks[start : start + agents])
    factor = 1 / scale if risks is None else 1.0
    for strategy in range(len(scaled)):
        for agent in range(agents):
            scaled[strategy, agent] = own[agent, strategy] * factor
    return scaled


@njit(cache=True)
def _strengths(scaled: Floats, exponent: float) -> Floats:
    """Eqs. 20 and 23, in place. The cap keeps an overflow from turning the weights into NaN."""
    if exponent == 0.5:  # the published value; a square root is many times cheaper than a power
        for at in range(len(scaled)):
            scaled[at] = math.copysign(min(math.sqrt(abs(scaled[at])), 1e300), scaled[at])
    else:
        for at in range(len(scaled)):
            scaled[at] = math.copysign(min(abs(scaled[at]) ** exponent, 1e300), scaled[at])
    return scaled


@njit(cache=True)
def _running_weights(running: Floats, first: Floats, last: Floats) -> Floats:
    """Eqs. 21 and 24, in place: from each X to the running sums of exp(X − max X)."""
    strategies, agents = running.shape
    strongest, total = np.full(agents, -np.inf), np.zeros(agents)
    for strategy in range(strategies):
        row = running[strategy]
        for agent in range(agents):
            allowed = (first[agent] <= strategy) & (strategy <= last[agent])
            row[agent] += 0.0 if allowed else -np.inf
            strongest[agent] = max(strongest[agent], row[agent])
    for strategy in range(strategies):
        row = running[strategy]
        for agent in range(agents):
            total[agent] += _exp(row[agent] - strongest[agent])
            row[agent] = total[agent]
    return running


@njit(cache=True, inline="always")
def _exp(x: float) -> float:
    """e^x for x ≤ 0, to within 1e-9, as (e^(x/32))^32: `math.exp` does not vectorise.

    Below e^−40 it gives 0, a weight that no 53-bit draw could pick.
    """
    y = max(x, -40.0) * (1 / 32)
    square = y * y
    tail = 1 / 24 + y * (1 / 120) + square * (1 / 720)
    power = 1 + y + square * (1 / 2 + y * (1 / 6)) + square * square * tail
    for _ in range(5):
        power *= power
    return power if x > -40.0 else 0.0


@njit(cache=True, error_model="numpy")
def _pick(
    running: Floats, first: Floats, last: Floats, draws: Floats, exploration: float
) -> Integers:
    """One draw decides both whether to explore and, stretched back to [0, 1), what to pick."""
    marks = (draws - exploration) / (1 - exploration) * running[-1]
    chosen = np.zeros(len(draws), np.int64)
    for strategy in range(len(running)):
        row = running[strategy]
        for agent in range(len(draws)):
            chosen[agent] += row[agent] <= marks[agent]
    for agent, draw in enumerate(draws):
        low, high = first[agent], last[agent]
        pick = low + draw / exploration * (high - low + 1) if draw < exploration else chosen[agent]
        chosen[agent] = int(max(low, min(pick, high))) if low <= high else NO_STRATEGY
    return chosen


@njit(cache=True, boundscheck=True)
def _reinforce(scores: Floats, played: Integers, gain: Floats, discount: float) -> None:
    for agent, strategy in enumerate(played):
        if strategy != NO_STRATEGY:
            scores[agent, strategy] = (1 - discount) * scores[agent, strategy] + gain[agent]


@njit(cache=True, boundscheck=True)
def _remember(profits: Floats, counts: Integers, played: Integers, profit: Floats) -> Floats:
    length = profits.shape[-1]
    spread = np.zeros(len(played))
    for agent, strategy in enumerate(played):
        if strategy != NO_STRATEGY:
            count = counts[agent, strategy]
            profits[agent, strategy, count % length] = profit[agent]
            counts[agent, strategy] = count + 1
            sd = _deviation(profits[agent, strategy], min(count + 1, length))
            spread[agent] = min(sd, 1e300)  # an infinite risk could never be forgotten
    return spread


@njit(cache=True, inline="always")
def _deviation(values: Floats, count: int) -> float:
    """The sd of the first `count` values; `ndarray.std` is slow to start on so few."""
    total = squares = 0.0
    for at in range(count):
        total += values[at]
    mean = total / count
    for at in range(count):
        squares += (values[at] - mean) * (values[at] - mean)
    return (squares / count) ** 0.5
