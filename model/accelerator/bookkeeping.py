"""What happens to the links of a market, compiled. Row i of `loans` is borrower i's one link."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..core.array_types import Flags, Floats, Loans, Rows
from ..ledger import LINK, WRITE_OFF


@njit(cache=True)
def show_quotes(
    loans: Loans, rivals: Rows, base_rates: Floats, quotes: Floats, rival_quotes: Floats
) -> None:
    """Tell each borrower the base rates of its own lender and of the rival."""
    for row, loan in enumerate(loans):
        quotes[row] = base_rates[loan.creditor]
        rival_quotes[row] = base_rates[rivals[row]]


@njit(cache=True)
def lend(
    loans: Loans,
    rivals: Rows,
    switches: Flags,
    amounts: Floats,
    rates: Floats,
    lent: Floats,
    interest_due: Floats,
    n_borrowers: NDArray[np.int64],
) -> None:
    """Move those who switch, and add this period's credit to the lenders' books."""
    for row, loan in enumerate(loans):
        if switches[row]:
            loan.creditor = rivals[row]
        loan.amount = amounts[row]
        lent[loan.creditor] += loan.amount
        interest_due[loan.creditor] += rates[row] * loan.amount
        n_borrowers[loan.creditor] += loan.amount > 0


@njit(cache=True)
def write_off(
    loans: Loans,
    rates: Floats,
    failed: Flags,
    brought_down: Flags,
    bad_debt: Floats,
    lost_interest: Floats,
) -> NDArray[Any]:
    """Add the claims on failed borrowers to the lenders' books, and return them link by link."""
    losses = np.empty(failed.sum(), WRITE_OFF)
    count = 0
    for row, loan in enumerate(loans):
        if failed[row] and loan.amount > 0:
            loss, interest = losses[count], rates[row] * loan.amount
            loss.creditor, loss.debtor, loss.amount = loan.creditor, row, loan.amount + interest
            loss.round = 2 if brought_down[row] else 1
            bad_debt[loan.creditor] += loss.amount
            lost_interest[loan.creditor] += interest
            count += 1
    return losses[:count].copy()


@njit(cache=True)
def redraw(loans: Loans, debtor_failed: Flags, creditor_failed: Flags, draws: Floats) -> Loans:
    """Give each link with a failed end a random lender. Returns the survivors' lost credit."""
    severed = np.empty(len(loans), LINK)
    count = 0
    for row, loan in enumerate(loans):
        if debtor_failed[row] or creditor_failed[loan.creditor]:
            if not debtor_failed[row] and loan.amount > 0:
                cut = severed[count]
                cut.creditor, cut.debtor, cut.amount = loan.creditor, row, loan.amount
                count += 1
            loan.creditor, loan.amount = int(draws[row] * len(creditor_failed)), 0.0
    return severed[:count].copy()
