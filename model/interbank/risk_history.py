"""What the supervisor remembers under every rule, so that the rule can change mid-run."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ...agents.interbank.ratios import DUST
from ..core.array_types import Flags, Floats
from .state import InterbankState

CLAIMS = ("loans", "interbank", "deposits")
HIGHEST_RETURN = 1e50  # a runaway can go higher, and the variance of its returns would overflow


def note_recoveries(model: InterbankState) -> None:
    """Add the latest default stage's recovery rates to those that stress tests draw from."""
    books = model.central_bank.table
    for at, claim in enumerate(CLAIMS):
        if rates := model.recoveries[claim]:
            _append(books["past_recoveries"][0], books["recoveries_seen"][0], at, np.array(rates))


def recovery_rates(model: InterbankState) -> list[Floats]:
    """For each class of claim, the rates remembered, or else its φ_0."""
    books, params = model.central_bank.table, model.params
    first = (params.loan_recovery, params.interbank_recovery, params.deposit_recovery)
    rings, counts = books["past_recoveries"][0], books["recoveries_seen"][0].tolist()
    return [
        np.minimum(ring[:seen], 1.0) if seen > 0 else np.array([rate])
        for ring, seen, rate in zip(rings, counts, first, strict=True)
    ]


def note_returns(model: InterbankState) -> None:
    """Section 2.3.2: r = max(−1, E'/E − 1), over the period and any shock just before it.

    A period in which the market loses more than `market_crash` is left out.
    """
    banks, books = model.banks.table, model.central_bank.table
    books["returns_seen"] += _note_returns(
        banks["opening_equity"],
        banks["shock_losses"],
        banks["equity_after_defaults"],
        banks["in_business"],
        model.params.market_crash,
        books["returns_seen"].item() % model.params.return_window,
        banks["past_returns"],
        banks["past_business"],
        books["market_returns"][0],
    )
    banks["shock_losses"].fill(0.0)


def returns(model: InterbankState) -> tuple[Floats, Floats]:
    """The window, oldest period first: the banks' returns in columns, and the market's."""
    books, window = model.central_bank.table, model.params.return_window
    seen = books["returns_seen"].item()
    order = np.arange(max(seen - window, 0), seen) % window
    return model.banks.table["past_returns"].take(order, 1).T, books["market_returns"][0, order]


@njit(cache=True)
def _append(rings: Floats, seen: NDArray[np.int64], row: int, values: Floats) -> None:
    for value in values:
        rings[row, seen[row] % rings.shape[1]] = value
        seen[row] += 1


@njit(cache=True)
def _note_returns(
    opening: Floats,
    shock_losses: Floats,
    closing: Floats,
    in_business: Flags,
    crash: float,
    at: int,
    past: Floats,
    past_business: Flags,
    market: Floats,
) -> int:
    """Returns how many periods were stored: 1 or 0."""
    weights, own = np.zeros(len(opening)), np.zeros(len(opening))
    for bank in range(len(opening)):
        before = opening[bank] + shock_losses[bank]
        if (in_business[bank] or shock_losses[bank] > 0) and before > DUST:
            weights[bank] = before
            own[bank] = min(max(closing[bank] / before - 1, -1.0), HIGHEST_RETURN)
    mean = (weights * own).sum() / max(weights.sum(), DUST)
    if mean < -crash:
        return 0
    for bank in range(len(opening)):
        past[bank, at], past_business[bank, at] = own[bank], weights[bank] > 0
    market[at] = mean
    return 1
