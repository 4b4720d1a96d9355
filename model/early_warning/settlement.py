"""What the loans bring in and what they lose, compiled."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..core.array_types import Counts, Flags, Floats, Loans
from ..ledger import LINK, WRITE_OFF


@njit(cache=True)
def collect_interest(
    loans: Loans,
    rate: Floats,
    previous_rate: Floats,
    previous_share: float,
    income: Floats,
    borrowers: Counts,
) -> None:
    """Fill in each bank's interest income and its number of borrowers."""
    income[:] = 0
    borrowers[:] = 0
    for loan in loans:
        on_previous = previous_rate[loan.debtor] * previous_share * loan.previous
        income[loan.creditor] += rate[loan.debtor] * loan.new + on_previous
        borrowers[loan.creditor] += loan.amount > 0


@njit(cache=True)
def write_off(
    loans: Loans, failed: Flags, lost_share: Floats | None, face_value: bool, bad_debt: Floats
) -> NDArray[Any]:
    """Fill in each bank's bad debt, and return the losses link by link."""
    bad_debt[:] = 0
    losses = np.empty(len(loans), WRITE_OFF)
    count = 0
    for loan in loans:
        if failed[loan.debtor]:
            amount = loan.new + loan.previous if face_value else loan.amount
            if lost_share is not None:
                amount *= lost_share[loan.debtor]
            if amount > 0:
                loss = losses[count]
                loss.creditor, loss.debtor, loss.amount = loan.creditor, loan.debtor, amount
                loss.round = 1
                bad_debt[loan.creditor] += amount
                count += 1
    return losses[:count].copy()


@njit(cache=True)
def close_links(
    loans: Loans,
    firm_failed: Flags,
    bank_failed: Flags,
    bank_new: Floats,
    bank_old: Floats,
    orphan_loans: Floats,
    orphan_debt: Floats,
) -> tuple[Loans, NDArray[Any]]:
    """End the links of failed agents and add up the banks' books again.

    Returns the links that remain, and those of surviving firms whose bank failed.
    """
    bank_new[:] = 0
    bank_old[:] = 0
    severed = np.empty(len(loans), LINK)
    kept = cut = 0
    for loan in loans:
        bank, firm = loan.creditor, loan.debtor
        if firm_failed[firm]:
            continue
        if not bank_failed[bank]:
            bank_new[bank] += loan.new
            bank_old[bank] += loan.amount - loan.new
            loans[kept] = loan
            kept += 1
        elif loan.amount > 0:
            orphan_loans[firm] += loan.new
            orphan_debt[firm] += loan.amount
            link = severed[cut]
            link.creditor, link.debtor, link.amount = bank, firm, loan.amount
            cut += 1
    return loans[:kept], severed[:cut].copy()
