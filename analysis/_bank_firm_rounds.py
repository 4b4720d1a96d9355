"""The compiled rounds of `BankFirmNetwork`. Tables have a row per agent and a column per draw.

Only increments travel, and only from agents whose distress has moved, so one bank's failure costs
what it reaches and not the whole network.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ._inputs import Flags, Floats


class Channel(NamedTuple):
    """One class of claims. Those on debtor d are numbered from `starts[d]` to `starts[d + 1]`."""

    starts: NDArray[np.int64]
    creditor: NDArray[np.int64]
    weight: Floats
    """The claim over its holder's equity."""
    loss_rate: Floats
    """1 − φ, by debtor and draw."""


class Channels(NamedTuple):
    loans: Channel
    interbank: Channel
    deposits: Channel
    gradual_deposits: bool
    tolerance: float


class SectorDistress(NamedTuple):
    """The banks, or the firms, while distress spreads."""

    loss: Floats
    """As a share of equity, not capped."""
    passed: Floats
    """The distress that creditors have been charged for."""
    hit: Flags
    """Whether the loss has grown since it was last looked at."""
    reached: Flags
    """Whether it was ever looked at."""


def side(first_losses: Floats) -> SectorDistress:
    loss = np.array(first_losses, np.float64, order="C")
    return SectorDistress(
        loss, np.zeros_like(loss), np.count_nonzero(loss, axis=1) > 0, np.zeros(len(loss), bool)
    )


@njit(cache=True)
def spread(channels: Channels, banks: SectorDistress, firms: SectorDistress, rounds: int) -> bool:
    """Play up to this many rounds. Returns whether the distress has come to rest."""
    steps, defaults = np.empty_like(banks.loss), np.empty(banks.loss.shape[1])
    step = np.empty_like(defaults)
    for _ in range(rounds):
        # All banks' increments come first, so that a round is one link long in any order of banks.
        moved = [
            int(bank)
            for bank in np.flatnonzero(banks.hit)
            if _has_moved(banks, int(bank), steps[bank], channels.tolerance)
        ]
        banks.hit[:] = False
        for bank in moved:
            _charge(channels.interbank, bank, steps[bank], banks, step)
            if channels.gradual_deposits:
                _charge(channels.deposits, bank, steps[bank], firms, step)
            elif _has_defaulted(banks.passed[bank], steps[bank], defaults):
                _charge(channels.deposits, bank, defaults, firms, step)
        if not moved and not firms.hit.any():
            return True
        for firm in np.flatnonzero(firms.hit):
            if _has_moved(firms, int(firm), step, 0.0):
                _charge(channels.loans, int(firm), step, banks, step)
        firms.hit[:] = False
    return False


@njit(cache=True)
def fail_each(
    channels: Channels, equity: Floats, banks: SectorDistress, firms: SectorDistress, rounds: int
) -> tuple[Floats, bool]:
    """The equity that the other banks lose, by failed bank and draw; and whether all settled."""
    lost, settled = np.zeros_like(banks.loss), True
    for failed in np.flatnonzero(equity > 0):
        for each in (banks, firms):
            for row in np.flatnonzero(each.hit | each.reached):
                each.loss[row].fill(0.0)
                each.passed[row].fill(0.0)
                each.hit[row] = each.reached[row] = False
        banks.loss[failed], banks.hit[failed] = 1.0, True
        settled &= spread(channels, banks, firms, rounds)
        for bank in np.flatnonzero(banks.hit | banks.reached):
            if bank != failed:
                for draw in range(lost.shape[1]):
                    lost[failed, draw] += min(banks.loss[bank, draw], 1.0) * equity[bank]
    return lost, settled


@njit(cache=True, inline="always")
def _has_moved(agents: SectorDistress, row: int, step: Floats, tolerance: float) -> bool:
    """Take an agent's increment into `step`. One too small to matter waits for more."""
    loss, passed, moves = agents.loss[row], agents.passed[row], 0
    agents.reached[row] = True
    for draw in range(len(step)):
        step[draw] = min(loss[draw], 1.0) - passed[draw]
        moves += (step[draw] > tolerance) | ((step[draw] > 0) & (loss[draw] >= 1))
    if moves:
        for draw in range(len(step)):
            passed[draw] = min(loss[draw], 1.0)
    return moves > 0


@njit(cache=True, inline="always")
def _has_defaulted(distress: Floats, step: Floats, defaults: Floats) -> bool:
    count = 0
    for draw in range(len(step)):
        new = (distress[draw] == 1) & (step[draw] > 0)
        defaults[draw] = new
        count += new
    return count > 0


@njit(cache=True, inline="always")
def _charge(
    channel: Channel, debtor: int, step: Floats, creditors: SectorDistress, lost: Floats
) -> None:
    """Mark down every claim on a debtor. `lost` is room to work in."""
    loss_rate = channel.loss_rate[debtor]
    for draw in range(len(step)):
        lost[draw] = loss_rate[draw] * step[draw]
    for claim in range(channel.starts[debtor], channel.starts[debtor + 1]):
        creditor, weight = channel.creditor[claim], channel.weight[claim]
        creditors.hit[creditor] = True
        loss = creditors.loss[creditor]
        for draw in range(len(step)):
            loss[draw] += weight * lost[draw]
