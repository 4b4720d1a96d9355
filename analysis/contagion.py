"""DebtRank and the default cascade among banks. The row is the lender: X[i, j] is what j owes i.

With V = (1 − recovery)·X/E and first losses h⁰ as shares of equity, the methods are:

- "debtrank" (Bardoscia et al. 2015): repeat h ← min(1, h⁰ + V·h). V is not capped.
- "debtrank-single-hit" (Battiston et al. 2012): V is capped at 1, and a bank passes on its h once,
  in the round after it is first hit.
- "cascade" (Furfine 2003): repeat h ← min(1, h⁰ + V·[h = 1]).

A bank without positive equity has h⁰ = 1. A score is Σ w·(h − h⁰), survivors' losses included,
with weights that sum to 1 over all banks; by default they are the shares of positive equity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._exposures import loan_matrix, per_bank, rate
from ._inputs import Flags, Floats, whole

METHODS = ("debtrank", "debtrank-single-hit", "cascade")  # in the order of the compiled rules
_LINKS_PER_BATCH = 1_000_000


@dataclass(frozen=True, eq=False)
class Contagion:
    """Each bank's final loss as a share of its equity, and the shock's score."""

    losses: Floats
    score: float
    converged: bool


@dataclass(frozen=True, eq=False)
class FailureScores:
    """For each bank, the score of its failure, and whether the losses settled."""

    scores: Floats
    converged: Flags


def contagion(
    exposures: Any,
    equity: ArrayLike,
    first_losses: ArrayLike,
    method: str = "debtrank",
    *,
    recovery: float = 0.0,
    weights: ArrayLike | None = None,
    max_rounds: int = 100_000,
) -> Contagion:
    """Spread one shock. `exposures` is a square array, or a SciPy sparse one that stays sparse."""
    from ._contagion import TOLERANCE, spread, state_of

    impacts, insolvent, shares = _prepared(exposures, equity, method, recovery, weights, max_rounds)
    first = np.maximum(per_bank(first_losses, "first_losses", len(shares)), insolvent)
    if (first > 1).any():
        raise ValueError("first_losses must be shares of equity, from 0 to 1")
    state, hit = state_of(first)
    _, converged = spread(impacts, state, hit, METHODS.index(method), int(max_rounds))
    losses = np.where(state.losses >= 1 - TOLERANCE, 1.0, state.losses)
    return Contagion(losses, float(shares @ (losses - first)), converged)


def failure_scores(
    exposures: Any,
    equity: ArrayLike,
    method: str = "debtrank",
    *,
    recovery: float = 0.0,
    weights: ArrayLike | None = None,
    max_rounds: int = 100_000,
    progress: Callable[[int, int], object] | None = None,
) -> FailureScores:
    """Fail each bank in turn. `progress` is called with the number done and the number in all."""
    from ._contagion import fail_each, state_of

    impacts, insolvent, shares = _prepared(exposures, equity, method, recovery, weights, max_rounds)
    banks, rule = len(shares), METHODS.index(method)
    state, hit = state_of(insolvent)
    scores, converged = np.zeros(banks), np.ones(banks, bool)
    size = max(1, _LINKS_PER_BATCH // max(len(impacts.sizes), 1))  # compiled code ignores Ctrl-C
    for start in range(0, banks, size):
        batch = np.arange(start, min(start + size, banks), dtype=np.int64)
        scores[batch], converged[batch] = fail_each(
            impacts, state, hit, batch, shares, rule, int(max_rounds)
        )
        if progress:
            progress(start + len(batch), banks)
    return FailureScores(scores, converged)


def _prepared(
    exposures: Any,
    equity: ArrayLike,
    method: str,
    recovery: float,
    weights: ArrayLike | None,
    max_rounds: int,
) -> tuple[Any, Floats, Floats]:
    """V, the first losses of the insolvent, and the weights."""
    from ._contagion import Impacts

    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    whole(max_rounds, "max_rounds", 1)
    loans = loan_matrix(exposures)
    banks = loans.shape[0]
    capital = per_bank(equity, "equity", banks, signed=True)
    shares = np.maximum(capital, 0) if weights is None else per_bank(weights, "weights", banks)
    if not shares.any():
        raise ValueError(f"{'equity' if weights is None else 'weights'} must be above 0 somewhere")
    cushions = np.where(capital > 0, capital, np.inf)[loans.indices]
    sizes = (1 - rate(recovery, "recovery")) * loans.data / cushions
    if method == "debtrank-single-hit":
        sizes = np.minimum(sizes, 1)
    impacts = Impacts(loans.indptr.astype(np.uint64), loans.indices.astype(np.uint32), sizes)
    return impacts, (capital <= 0).astype(float), shares / shares.sum()
