"""How borrowers find lenders, in the credit market and between banks (section 1.2.1)."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ...agents.interbank.ratios import DUST
from ..core.array_types import Floats, Loans, Rows
from .bookkeeping import LOAN

DEAREST = 1e5
"""No loan is made at a higher rate per period. Eqs. 20 and 30 grow without bound as a default seems
certain, and beside such interest every other amount in the books would be lost to rounding."""


def safest_first(demand: Floats, leverage: Floats, draws: Floats) -> Rows:
    """The rows of those who want a loan, in rising order of leverage; `draws` break ties."""
    asking = (demand > DUST).nonzero()[0]
    return asking[np.lexsort((draws[asking], leverage[asking]))]


@njit(cache=True)
def match(
    queue: Rows, demand: Floats, supply: Floats, rates: Floats, linked: NDArray[Any], draws: Floats
) -> Loans:
    """Each borrower in turn takes what it can from its linked lenders, cheapest first.

    `rates` has a row for each place in the queue and a column for each lender; a rate above
    `DEAREST` is a refusal. Each borrower's uniform draw picks among lenders whose rates tie.
    """
    left = supply.copy()
    loans = np.empty(len(queue) + len(supply), LOAN)  # each one satisfies a borrower or a lender
    tied = np.empty(len(supply), np.intp)
    count = 0
    for place, borrower in enumerate(queue):
        wanted, draw = demand[borrower], draws[borrower]
        while wanted > DUST:
            best, ties = DEAREST, 0
            for lender, rate in enumerate(rates[place]):
                if rate <= best and left[lender] > DUST and linked[borrower, lender]:
                    ties = ties if rate == best else 0
                    best, tied[ties] = rate, lender
                    ties += 1
            if not ties:
                break
            pick = min(int(draw * ties), ties - 1)
            draw = draw * ties - pick  # what is left of a uniform draw is uniform again
            loan = loans[count]
            loan.creditor, loan.debtor = tied[pick], borrower
            loan.amount = min(wanted, left[loan.creditor])
            loan.interest = best * loan.amount
            wanted -= loan.amount
            left[loan.creditor] -= loan.amount
            count += 1
    return loans[:count]
