"""A user's interbank loans: as a list, as a matrix, or rebuilt from totals."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis import maximum_entropy
from ..analysis.reconstruction import TOLERANCE
from ..support.errors import shown
from ..support.table_reader import Field, UserTable, counted
from ..support.table_reader.columns import amounts_in
from ..support.table_reader.credit_fields import AMOUNT, BORROWER, LENDER
from ..support.table_reader.header import key
from ..support.table_reader.repeats import check_repeats
from .banks import Banks, bank_ids

LENT = Field("lent", ("interbank assets", "interbank lending", "lending", "total lent"))
BORROWED = Field(
    "borrowed", ("interbank liabilities", "interbank borrowing", "borrowing", "total borrowed")
)

MAX_TOTALS = 3_000
"""The most banks whose matrix is rebuilt from totals, as that matrix is full."""
_NO_LOAN = ("", "-", "–", "—")


def gives_totals(table: UserTable) -> bool:
    """Whether a table says only how much each bank lent and borrowed in all."""
    return all(field.among(table.names) for field in (LENT, BORROWED))


def loans_in(table: UserTable, banks: Banks) -> Any:
    """A sparse matrix, lender by borrower, whichever form the table has."""
    if gives_totals(table):
        return _from_totals(table, banks)
    labels = _label_column(table)
    return _from_list(table, banks) if labels is None else _from_matrix(table, labels, banks)


def _from_list(table: UserTable, banks: Banks) -> Any:
    lender, borrower, amount = map(table.column, (LENDER, BORROWER, AMOUNT))
    names = table.ids(lender)
    lenders, borrowers = banks.positions(table, names), banks.positions(table, table.ids(borrower))
    amounts = amounts_in(table, amount)
    own = (lenders == borrowers) & (amounts > 0)
    table.refuse(own, lambda at: f"bank {shown(names[at])} lends to itself")
    if key(table.names[lender]) in ("from", "source"):  # debts are often listed the other way
        table.note(f"took {table.label(lender)} as the lender.")
    check_repeats(table, names, table.peek(borrower))
    return banks.matrix(lenders, borrowers, amounts)


def _label_column(table: UserTable) -> int | None:
    """The first or last column, if it names the same banks as the header: a matrix."""
    if all(field.among(table.names) for field in (LENDER, BORROWER)):
        return None
    across = {name.casefold() for name in table.names if name}
    for column in (0, len(table.names) - 1):
        shared = across & {name.casefold() for name in table.peek(column)}
        if shared and 2 * len(shared) >= min(len(across) - 1, len(table)):
            return column
    return None


def _own_columns(table: UserTable, labels: int, down: NDArray[Any]) -> list[int]:
    """For each row of a matrix, its bank's column. A header's case counts only between twins."""
    others = {at: name for at, name in enumerate(table.names) if at != labels}
    fold = str if len({name.casefold() for name in down}) < len(down) else str.casefold
    across = {fold(name): at for at, name in others.items()}
    columns = np.array([across.get(fold(name), -1) for name in down])
    table.refuse(columns < 0, lambda at: f"bank {shown(down[at])} has a row but no column")
    for at in sorted(others.keys() - set(columns.tolist())):
        if across[fold(others[at])] != at:
            raise table.error(f"bank {shown(others[at])} has two columns.")
        if table.holds_numbers(at):  # any other holds remarks
            raise table.error(f"{table.label(at)} has no row, so the matrix is not square.")
    return columns.tolist()


def _from_matrix(table: UserTable, labels: int, banks: Banks) -> Any:
    down = table.ids(labels)
    table.require_unique(down, lambda at: f"bank {shown(down[at])}")
    columns, positions = _own_columns(table, labels, down), banks.positions(table, down)
    amounts = table.block(columns, missing=True)
    for at in np.flatnonzero(np.isnan(amounts).any(axis=0)):
        unknown = np.isnan(amounts[:, at]) & ~np.isin(table.text(columns[at]), _NO_LOAN)
        unknown[at] = False
        if unknown.any():
            raise table.cell_error(int(unknown.argmax()), columns[at], "is not a number; write 0")
    if blank := int(np.isnan(amounts).sum() - np.isnan(amounts.diagonal()).sum()):
        table.note(f"read {counted(blank, 'empty cell')} as no loan.")
    amounts = np.nan_to_num(amounts)
    for at, column in np.argwhere(amounts < 0)[:1]:
        raise table.cell_error(int(at), columns[column], "is negative")
    table.refuse(amounts.diagonal() > 0, lambda at: f"bank {shown(down[at])} lends to itself")

    # A corner such as "borrower \ lender" names the rows first.
    turned = key(table.names[labels]).startswith(("borrower", "debtor"))
    verb, amounts = ("owes", amounts.T) if turned else ("lends to", amounts)
    table.note(f"read as a matrix in which each row {verb} the columns.")
    lenders, borrowers = np.nonzero(amounts)
    return banks.matrix(positions[lenders], positions[borrowers], amounts[lenders, borrowers])


def _from_totals(table: UserTable, banks: Banks) -> Any:
    if len(table) > MAX_TOTALS:
        raise table.error(f"the limit for a matrix rebuilt from totals is {MAX_TOTALS:,} banks.")
    names = bank_ids(table)
    positions = banks.positions(table, names)
    lent, borrowed = (amounts_in(table, table.column(field)) for field in (LENT, BORROWED))
    total = lent.sum()
    if abs(total - borrowed.sum()) > TOLERANCE * total:
        raise table.error(
            f"the banks lend {total:,.12g} in all but borrow {borrowed.sum():,.12g}; "
            "add a bank for the rest of the world that makes the two equal."
        )
    table.refuse(
        lent + borrowed > total * (1 + TOLERANCE),
        lambda at: f"bank {shown(names[at])} lends more than all the other banks borrow",
    )
    order = np.argsort(positions)
    try:
        amounts = maximum_entropy(lent[order], borrowed[order])
    except ValueError as error:
        raise table.error(f"{error}.") from None
    table.note(
        "it gives only each bank's totals, so the loans were rebuilt by maximum entropy. That "
        "spreads them as evenly as possible, which understates contagion."
    )
    lenders, borrowers = np.nonzero(amounts)
    places = positions[order]
    return banks.matrix(places[lenders], places[borrowers], amounts[lenders, borrowers])
