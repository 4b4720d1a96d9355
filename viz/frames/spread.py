"""What if the selected agent failed now? Worked out from the ledgers, which it only reads.

With h the share of its equity that an agent has lost, X_ij what j owes i and R the recovery rate,
each round sets h_i = min(1, Σ_j (1 − R)·X_ij·p_j / E_i). In differential DebtRank (Bardoscia et
al. 2015) p = h. In the default cascade (Furfine 2003) p is 1 once h is, and 0 before.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Economy

METHODS = ("DebtRank", "Default cascade")
SHOWN_ROUNDS = 5
"""Later rounds are shown as one."""
MAX_ROUNDS = 1000
TOLERANCE = 1e-6

Floats = NDArray[np.float64]
Nodes = NDArray[np.intp]


class Claims(NamedTuple):
    """`at_risk` is the share of its equity that the creditor loses if the debtor fails."""

    creditor: Nodes
    debtor: Nodes
    at_risk: Floats


@dataclass(frozen=True)
class Spread:
    """Agents are numbered as on the network.

    Attributes:
        equity: 0 for those that are out of business, which neither lose nor pass on anything.
        lost: Shares of equity, with a row for the failure itself, one for each of the first
            rounds, and one for all later rounds if there are any.
        passed: In the same rows, the share of each agent's debts that had gone bad.
        rounds: How many rounds changed anything.
    """

    equity: Floats
    claims: Claims
    lost: Floats
    passed: Floats
    rounds: int
    converged: bool


def spread(model: Economy, first: Mapping[str, int], failing: int, method: str) -> Spread:
    """`first` gives the number of each drawn sector's first agent."""
    equity = np.concatenate([_equity_in_business(model, kind) for kind in first])
    claims = _claims(model, first, equity)
    start = np.zeros(len(equity))
    start[failing] = 1
    lost, passed, rounds = [start], [np.zeros(len(equity))], 0
    for rounds, (now, bad) in enumerate(_rounds(claims, start, method), 1):
        if rounds > MAX_ROUNDS:
            break
        kept = min(rounds, SHOWN_ROUNDS + 1)
        lost[kept:], passed[kept:] = [now], [bad]
    converged = rounds <= MAX_ROUNDS
    return Spread(
        equity, claims, np.array(lost), np.array(passed), min(rounds, MAX_ROUNDS), converged
    )


def _rounds(claims: Claims, start: Floats, method: str) -> Iterator[tuple[Floats, Floats]]:
    lost, least = start, 0.0  # however slight, a direct loss is shown
    while True:
        bad = lost if method == "DebtRank" else np.floor(lost)
        borne = np.bincount(claims.creditor, claims.at_risk * bad[claims.debtor], len(start))
        before, lost = lost, np.minimum(start + borne, 1)
        if (lost - before).max() <= least:
            return
        yield lost, bad
        least = TOLERANCE


def _equity_in_business(model: Economy, kind: str) -> Floats:
    sector = model.sectors[kind]
    equity = sector.values("equity")
    return np.where((equity > 0) & np.isfinite(equity) & ~sector.values("failed"), equity, 0.0)


def _claims(model: Economy, first: Mapping[str, int], equity: Floats) -> Claims:
    parts: list[tuple[Any, ...]] = [(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))]
    for ledger in model.ledgers:
        if ledger.creditors.kind in first and ledger.debtors.kind in first:
            rows = ledger.claims
            creditor = first[ledger.creditors.kind] + rows["creditor"]
            debtor = first[ledger.debtors.kind] + rows["debtor"]
            parts.append((creditor, debtor, (1 - ledger.recovery) * rows["amount"]))
    creditor, debtor, amount = map(np.concatenate, zip(*parts, strict=True))
    kept = (equity[creditor] > 0) & (equity[debtor] > 0) & np.isfinite(amount)
    return Claims(creditor[kept], debtor[kept], amount[kept] / equity[creditor[kept]])
