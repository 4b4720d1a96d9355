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
    # The paper's grid is evenly spaced, so a division is quicker than a search.
    if leverages is LEVERAGES or getattr(leverages, "original", None) is LEVERAGES:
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
    """`wanted`, cut in place to no less than 0. An agent with no strategy sits the quarter out."""
    target_leverage = type(agent).target_leverage
    if type(target_leverage) is not property or not _reads_strategy(target_leverage):
        return np.maximum(wanted, 0.0)  # with a target of its own, it may never choose a strategy
    if type(wanted) is np.ndarray and wanted.ndim:
        _cut(wanted, agent.strategy)
    elif type(wanted) is PerAgent:
        at_once(_cut, wanted, agent.strategy)
    else:
        wanted = np.maximum(wanted, 0.0) * (agent.strategy != NO_STRATEGY)
    return wanted


@lru_cache(maxsize=256)
def _reads_strategy(target_leverage: property) -> bool:
    function = function_of(target_leverage)
    return bool(function and {"strategy", "target_leverage"} & set(function.__code__.co_names))


@njit(cache=True)
def _cut(wanted: Floats, strategy: Integers) -> None:
    """As quick as `np.maximum` alone."""
    for agent in range(len(wanted)):
        sits_out = (strategy[agent] == NO_STRATEGY) | (wanted[agent] <= 0.0)
        wanted[agent] = 0.0 if sits_out else wanted[agent]
