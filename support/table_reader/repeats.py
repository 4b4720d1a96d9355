"""Rows of a list of loans that have the same lender and borrower."""

from typing import Any

import pandas as pd
from numpy.typing import NDArray

from ..errors import shown
from . import credit_fields as fields
from .user_table import UserTable, counted


def check_repeats(table: UserTable, lenders: NDArray[Any], borrowers: NDArray[Any]) -> None:
    """Loans between one pair are summed, with a notice; but never those of different dates."""
    pairs = pd.DataFrame({"lender": lenders, "borrower": borrowers}, dtype=object)
    repeated = pairs.duplicated().to_numpy()
    for column in fields.DATE.among(table.names):
        dates = table.peek(column)
        table.refuse(
            repeated & ~pairs.assign(date=dates).duplicated().to_numpy(),
            lambda at, column=column: (
                f"the loan from {shown(lenders[at])} to {shown(borrowers[at])} is listed above "
                f"for another date; keep the rows of one date, or delete {table.label(column)} "
                "if these loans are to be summed"
            ),
        )
        if (count := len(set(dates))) > 1:
            table.note(f"took the {count:,} dates in {table.label(column)} as one network.")
    if repeated.any():
        at = int(repeated.argmax())
        table.note(
            f"summed {counted(int(repeated.sum()), 'repeated exposure')}, first in "
            f"{table.place(at)}: {shown(lenders[at])} to {shown(borrowers[at])}."
        )
