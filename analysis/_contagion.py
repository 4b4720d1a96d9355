"""Distress passed from borrowers to lenders. The work follows the banks reached, not all banks."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ._inputs import Flags, Floats

Positions = NDArray[np.int64]
DIFFERENTIAL, SINGLE_HIT, CASCADE = range(3)
TOLERANCE = 1e-12


class Impacts(NamedTuple):
    """V by column: borrower j's lenders and their impacts lie from `starts[j]` to the next."""

    starts: NDArray[np.uint64]  # unsigned, which spares a check for a negative index
    lenders: NDArray[np.uint32]
    sizes: Floats


class State(NamedTuple):
    """`losses` are not capped at 1. `reached` lists the banks with a loss, in the order hit."""

    losses: Floats
    passed_on: Floats
    reached: Positions


def state_of(first_losses: Floats) -> tuple[State, int]:
    """The state before anything has spread, and how many banks are hit."""
    hit, banks = np.flatnonzero(first_losses), len(first_losses)
    state = State(first_losses.copy(), np.zeros(banks), np.zeros(banks, np.int64))
    state.reached[: len(hit)] = hit
    return state, len(hit)


@njit(cache=True)
def spread(impacts: Impacts, state: State, count: int, rule: int, rounds: int) -> tuple[int, bool]:
    """Run to the end. Returns how many banks were reached, and whether their losses settled."""
    if rule == SINGLE_HIT:
        return _hit_once(impacts, state, count), True
    losses, passed_on, reached = state
    # Each loss is passed on as soon as it is known. That has the limit of the papers'
    # simultaneous rounds, as losses only grow, and needs about half as many.
    for _ in range(len(losses) + 1 if rule == CASCADE else rounds):
        at, largest = 0, 0.0
        while at < count:
            bank = reached[at]
            due = _due(losses[bank], rule)
            step = due - passed_on[bank]
            if step > 0:
                passed_on[bank], largest = due, max(largest, step)
                count = _charge(impacts, state, count, bank, step)
            at += 1
        if largest <= TOLERANCE:
            return count, True
    return count, False


@njit(cache=True)
def fail_each(
    impacts: Impacts,
    state: State,
    insolvent: int,
    failing: Positions,
    weights: Floats,
    rule: int,
    rounds: int,
) -> tuple[Floats, Flags]:
    """Each failure's score, and whether it settled. The first banks reached are the insolvent."""
    losses, passed_on, reached = state
    scores, settled = np.zeros(len(failing)), np.ones(len(failing), np.bool_)
    for case, bank in enumerate(failing):
        first = insolvent
        if losses[bank] == 0:
            losses[bank], reached[first] = 1.0, bank
            first += 1
        count, settled[case] = spread(impacts, state, first, rule, rounds)
        for at in range(count):
            other = reached[at]
            if at >= first:
                scores[case] += weights[other] * min(losses[other], 1.0)
            losses[other], passed_on[other] = 1.0 if at < insolvent else 0.0, 0.0
    return scores, settled


@njit(cache=True)
def _due(loss: float, rule: int) -> float:
    """How much of a bank's loss its lenders feel. Claims that just add up to its equity fail it."""
    if rule == CASCADE:
        return 1.0 if loss >= 1 - TOLERANCE else 0.0
    return min(loss, 1.0)


@njit(cache=True)
def _hit_once(impacts: Impacts, state: State, count: int) -> int:
    losses, passed_on, reached = state
    done = 0
    while done < count:
        waiting, done = reached[done:count], count
        for bank in waiting:
            passed_on[bank] = min(losses[bank], 1.0)
        for bank in waiting:
            count = _charge(impacts, state, count, bank, passed_on[bank])
    return count


@njit(cache=True, inline="always")
def _charge(impacts: Impacts, state: State, count: int, borrower: int, step: float) -> int:
    for link in range(impacts.starts[borrower], impacts.starts[borrower + 1]):
        lender, loss = impacts.lenders[link], impacts.sizes[link] * step
        if state.losses[lender] == 0 and loss > 0:
            state.reached[count] = lender
            count += 1
        state.losses[lender] += loss
    return count
