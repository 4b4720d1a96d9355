"""The grid of target leverages: which strategies are open, and what it means to play none."""

from functools import lru_cache
from typing import Any

import numpy as np
from numba import njit

from ..core.per_agent import PerAgent, at_once
from ..core.rules import function_of
from .learning import NO_STRATEGY, Floats, Integers

STEP = 0.5
LEVERAGES = np.arange(15, dtype=np.float64) * STEP
"""Eq. 5: the target Λ = 1/η − 1 of each strategy, from 0 to 7."""


def open_strategies(agent: Any, leverages: Floats, lowest_target: Any) -> tuple[Any, Any]:
    """The first strategy whose Λ reaches `lowest_target`, and the last, for `draw_strategy`."""
    if leverages is LEVERAGES:  # evenly spaced, so a division is quicker than a search
        return lowest_target / STEP, None
    grid, room = np.asarray(leverages), agent.scores.shape[-1]
    if len(grid) > room or (grid[1:] < grid[:-1]).any():
        about = f"{type(agent).__name__}.leverages"
        agent.model.sectors[agent.kind].warn_once(
            about,
            f"{about} must rise from first to last, and have at most {room} entries; "
            "choose_leverage cannot use all of these as you mean them.",
        )
    first = 1.0 * np.searchsorted(grid, lowest_target)
    return first, 0 * first + min(len(grid), room) - 1


def new_credit(agent: Any, wanted: Any) -> Any:
    """`wanted` if it is above 0. An agent with no strategy sits the quarter out."""
    if not _rests_on_strategy(type(agent).target_leverage):
        return np.maximum(wanted, 0.0)
    return _unless_sitting_out(wanted, agent.strategy)


def _unless_sitting_out(wanted: Any, strategy: Any) -> Any:
    if type(wanted) is np.ndarray and wanted.ndim:
        return _for_all(wanted, strategy)
    if type(wanted) is PerAgent:
        return at_once(_for_all, wanted, strategy)
    return np.maximum(wanted, 0.0) * (strategy != NO_STRATEGY)


def _rests_on_strategy(target_leverage: object) -> bool:
    """A class that sets its target in some other way may never choose a strategy at all."""
    return type(target_leverage) is property and _reads_strategy(target_leverage)


@lru_cache(maxsize=256)
def _reads_strategy(target_leverage: property) -> bool:
    function = function_of(target_leverage)
    return bool(function and {"strategy", "target_leverage"} & set(function.__code__.co_names))


@njit(cache=True)
def _for_all(wanted: Floats, strategy: Integers) -> Floats:
    credit = np.empty(len(strategy))
    for agent in range(len(strategy)):
        sits_out = (strategy[agent] == NO_STRATEGY) | (wanted[agent] <= 0.0)
        credit[agent] = 0.0 if sits_out else wanted[agent]
    return credit
