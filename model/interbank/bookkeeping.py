"""Adding up, settling, splitting and merging tables of loans, compiled."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..core.array_types import Floats, Loans
from ..ledger import LINK_FIELDS, WRITE_OFF

LOAN = np.dtype([*LINK_FIELDS, ("interest", np.float64)])


def joined(*parts: NDArray[Any]) -> NDArray[Any]:
    """Tables of one type, end to end. NumPy's `concatenate` is slow to compare their fields."""
    return np.frombuffer(bytearray().join(part.tobytes() for part in parts), parts[0].dtype)


@njit(cache=True)
def add_up(loans: Loans, lent: Floats, income: Floats, debt: Floats, due: Floats) -> None:
    """Fill in each lender's totals, and add to each borrower's."""
    lent[:] = 0
    income[:] = 0
    for loan in loans:
        lent[loan.creditor] += loan.amount
        income[loan.creditor] += loan.interest
        debt[loan.debtor] += loan.amount
        due[loan.debtor] += loan.interest


@njit(cache=True)
def totals(rows: NDArray[Any], creditors: int, debtors: int) -> tuple[Floats, Floats]:
    """The amounts in these rows, by creditor and by debtor."""
    by_creditor, by_debtor = np.zeros(creditors), np.zeros(debtors)
    for row in rows:
        by_creditor[row.creditor] += row.amount
        by_debtor[row.debtor] += row.amount
    return by_creditor, by_debtor


@njit(cache=True)
def settle(
    loans: Loans, repaid: Floats, lost: Floats, round_: int, lenders: int
) -> tuple[Loans, Floats, Floats, NDArray[Any]]:
    """The loans that remain, what borrowers pay, what lenders receive, and each write-off."""
    paid, received = np.zeros(len(repaid)), np.zeros(lenders)
    remaining, losses = np.empty(len(loans), LOAN), np.empty(len(loans), WRITE_OFF)
    kept = count = 0
    for loan in loans:
        paid[loan.debtor] += repaid[loan.debtor] * loan.amount
        received[loan.creditor] += repaid[loan.debtor] * loan.amount
        if lost[loan.debtor] > 0:
            loss = losses[count]
            loss.creditor, loss.debtor, loss.round = loan.creditor, loan.debtor, round_
            loss.amount = lost[loan.debtor] * loan.amount
            count += 1
        left = 1 - repaid[loan.debtor] - lost[loan.debtor]
        if left > 0:
            remaining[kept] = loan
            remaining[kept].amount *= left
            remaining[kept].interest *= left
            kept += 1
    return remaining[:kept], paid, received, losses[:count]


@njit(cache=True)
def split(loans: Loans, shares: Floats) -> Loans:
    """A piece of every loan for each lender that has a share."""
    buyers = np.flatnonzero(shares > 0)
    pieces: Any = np.empty(len(loans) * len(buyers), LOAN)
    for at, piece in enumerate(pieces):
        buyer, loan = buyers[at // len(loans)], loans[at % len(loans)]
        piece.creditor, piece.debtor = buyer, loan.debtor
        piece.amount, piece.interest = shares[buyer] * loan.amount, shares[buyer] * loan.interest
    return pieces


@njit(cache=True)
def merged(loans: Loans, debtors: int) -> Loans:
    """One row for each pair."""
    pairs = np.array([loan.creditor * debtors + loan.debtor for loan in loans])
    merged = np.empty(len(loans), LOAN)
    count, last = 0, -1
    for at in np.argsort(pairs, kind="mergesort"):
        loan: Any = loans[at]
        if pairs[at] == last:
            merged[count - 1].amount += loan.amount
            merged[count - 1].interest += loan.interest
        else:
            merged[count] = loan
            count, last = count + 1, pairs[at]
    return merged[:count]
