"""A matrix of interbank loans from each bank's totals alone."""

import numpy as np
from numpy.typing import ArrayLike

from ._exposures import per_bank
from ._inputs import Floats, numbers

TOLERANCE = 1e-10
_MAX_ROUNDS = 200_000


def maximum_entropy(lent: ArrayLike, borrowed: ArrayLike) -> Floats:
    """The loans, lender by borrower, that are spread most evenly, with none to oneself.

    Real networks are sparser than this, so contagion measured on it tends to be understated.
    From lent[i]·borrowed[j], rows and columns are rescaled in turn until the totals hold.
    """
    banks = len(numbers(lent, "lent", (1,)))
    lent, borrowed = per_bank(lent, "lent", banks), per_bank(borrowed, "borrowed", banks)
    total = lent.sum()
    if abs(total - borrowed.sum()) > TOLERANCE * total:
        raise ValueError(f"lent adds up to {total:.12g}, but borrowed to {borrowed.sum():.12g}")
    loans = np.zeros((banks, banks))
    if not total:
        return loans
    rows, columns = lent / total, borrowed / borrowed.sum()
    hub = int((rows + columns).argmax())
    spare = 1 - rows[hub] - columns[hub]
    if spare < -TOLERANCE:
        raise ValueError(f"bank {hub} lends and borrows more than all banks lend together")
    if spare <= TOLERANCE:  # it is party to every loan, which rescaling would only creep towards
        loans[hub], loans[:, hub] = borrowed, lent
    else:
        np.outer(*_factors(rows, columns), out=loans)
        loans *= total
    np.fill_diagonal(loans, 0)
    return loans


def _factors(rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Rescaling keeps each entry a product r[i]·c[j], so only the two vectors are needed."""
    by_column = columns
    for _ in range(_MAX_ROUNDS):
        by_row = rows / (by_column.sum() - by_column)
        by_column = columns / (by_row.sum() - by_row)
        if np.abs(by_row * (by_column.sum() - by_column) - rows).max() <= TOLERANCE:
            return by_row, by_column
    raise ValueError("the totals cannot be met closely: one bank is party to nearly every loan")
