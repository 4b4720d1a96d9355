"""A user's interbank loans and balance sheets, read and matched with each other."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...agents.errors import InputError, shown
from ...analysis import maximum_entropy
from ...analysis.reconstruction import TOLERANCE
from .reader import Field, Reading, Source, Table, counted, listed, read_table
from .reader.header import key

Floats = NDArray[np.float64]

LENDER = Field("lender", ("creditor", "lender id", "creditor id", "lending bank", "from", "source"))
BORROWER = Field(
    "borrower",
    ("debtor", "borrower id", "debtor id", "borrowing bank", "counterparty", "to", "target"),
)
AMOUNT = Field(
    "amount", ("exposure", "value", "loan", "claim", "exposures", "loans", "claims", "weight")
)
ID = Field("id", ("bank", "bank id", "code", "bank code", "lei"))
NAME = Field("name", ("bank name", "institution", "country"))
LENT = Field("lent", ("interbank assets", "interbank lending", "lending", "total lent"))
BORROWED = Field(
    "borrowed", ("interbank liabilities", "interbank borrowing", "borrowing", "total borrowed")
)
EQUITY = Field(
    "equity", ("capital", "net worth", "own funds", "total equity", "buffer", "tier 1", "cet1")
)
WEIGHT = Field("weight", ("weights",))
ASSETS = Field("external_assets", ("outside assets", "ext assets"))
LIABILITIES = Field("external_liabilities", ("outside liabilities", "ext liabilities"))

MAX_TOTALS = 3_000
"""The most banks whose matrix is rebuilt from totals, as that matrix is full."""
_NO_LOAN = ("", "-", "–", "—")


@dataclass(frozen=True, eq=False)
class Network:
    """Banks in the order of their ids, whatever the files' order.

    `loans` is sparse, lender by borrower. `figures` holds the banks' columns by their own names.
    """

    ids: pd.Index
    loans: Any
    figures: dict[str, Floats]
    rebuilt: bool
    notices: list[str]


def read_network(
    exposures: Source,
    banks: Source | None,
    required: Sequence[Field],
    optional: Sequence[Field],
    reading: Reading,
) -> Network:
    """Without `banks`, their columns are looked for beside the exposures. Raises `InputError`."""
    links = read_table(
        exposures, "exposures", [LENDER, BORROWER, AMOUNT, ID, LENT, BORROWED], reading
    )
    rebuilt = LENT.among(links.names) != [] and BORROWED.among(links.names) != []
    if banks is None and rebuilt:
        sheets = links
    else:
        source = exposures if banks is None else banks
        sheets = read_table(source, "banks", [ID, NAME, *required, *optional], reading)
        if banks is None and sheets.names == links.names:
            columns = ", ".join(field.name for field in (ID, *required))
            raise InputError(f"This needs a table of banks too, with the columns {columns}.")

    typed = _bank_ids(sheets)
    order = sorted(range(len(typed)), key=lambda at: _natural(typed[at]))
    known = _Banks(pd.Index(typed[order], dtype=object), sheets.name)
    figures = _figures(sheets, required, optional)
    if rebuilt:
        loans = _from_totals(links, known)
    elif _is_matrix(links):
        loans = _from_matrix(links, known)
    else:
        loans = _from_list(links, known)

    linked = (loans.sum(axis=0) + loans.sum(axis=1) > 0)[np.argsort(order)]
    if not linked.all():
        sheets.note(
            f"{links.name} has no loan to or from {counted(int((~linked).sum()), 'bank')}, first "
            f"in row {sheets.rows[linked.argmin()]}: {listed(typed[~linked])}."
        )
    for table in (links, sheets):
        table.note_unread()
    notices = list(dict.fromkeys([*links.notices, *sheets.notices]))
    figures = {name: values[order] for name, values in figures.items()}
    return Network(known.ids, loans, figures, rebuilt, notices)


@dataclass(frozen=True)
class _Banks:
    ids: pd.Index
    file: str

    def positions(self, table: Table, names: NDArray[Any]) -> NDArray[np.intp]:
        found = self.ids.get_indexer(pd.Index(names, dtype=object))
        table.refuse(found < 0, lambda at: self.missing(names[at]))
        return found

    def missing(self, name: str) -> str:
        alike = [each for each in self.ids if key(each).lstrip("0") == key(name).lstrip("0")]
        hint = f", which has {listed(alike)}" if alike else ""
        return f"bank {shown(name)} is missing from {self.file}{hint}"

    def matrix(self, lenders: Any, borrowers: Any, amounts: Floats) -> Any:
        from scipy.sparse import csr_array

        loans = csr_array((amounts, (lenders, borrowers)), shape=(len(self.ids),) * 2)
        loans.eliminate_zeros()
        return loans


def _natural(name: str) -> tuple[list[Any], str]:
    """A key that puts b2 before b10."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name


def _bank_ids(table: Table) -> NDArray[Any]:
    column = table.find(ID)
    if column is None:
        column = table.find(NAME)
    if column is None:
        column = table.column(ID) if table.names[0] else 0  # a DataFrame's index has no name
    ids = table.ids(column)
    table.require_unique(ids, lambda at: f"bank {shown(ids[at])}")
    return ids


def _amounts(table: Table, column: int) -> Floats:
    values = table.numbers(column)
    if (values < 0).any():
        raise table.cell_error(int((values < 0).argmax()), column, "is negative")
    return values


def _figures(
    table: Table, required: Sequence[Field], optional: Sequence[Field]
) -> dict[str, Floats]:
    figures = {}
    for field in (*required, *optional):
        column = table.column(field) if field in required else table.find(field)
        if column is not None:
            values = table.numbers(column) if field is EQUITY else _amounts(table, column)
            scales_score = field is WEIGHT or (field is EQUITY and field in required)
            if scales_score and not (values > 0).any():
                raise table.error(f"{table.label(column)} is not above 0 for any bank.")
            figures[field.name] = values
    return figures


def _from_list(table: Table, banks: _Banks) -> Any:
    lender, borrower, amount = map(table.column, (LENDER, BORROWER, AMOUNT))
    names = table.ids(lender)
    lenders, borrowers = banks.positions(table, names), banks.positions(table, table.ids(borrower))
    amounts = _amounts(table, amount)
    own = (lenders == borrowers) & (amounts > 0)
    table.refuse(own, lambda at: f"bank {shown(names[at])} lends to itself")
    if key(table.names[lender]) in ("from", "source"):  # debts are often listed the other way
        table.note(f"took {table.label(lender)} as the lender.")
    repeated = pd.Index(lenders * len(banks.ids) + borrowers).duplicated()
    if repeated.any():
        at = repeated.argmax()
        table.note(
            f"summed {counted(int(repeated.sum()), 'repeated exposure')}, first in row "
            f"{table.rows[at]}: {shown(names[at])} to {shown(banks.ids[borrowers[at]])}."
        )
    return banks.matrix(lenders, borrowers, amounts)


def _is_matrix(table: Table) -> bool:
    if all(field.among(table.names) for field in (LENDER, BORROWER)):
        return False
    return 2 * len(set(table.names[1:]) & set(table.text(0))) >= max(len(table.names) - 1, 1)


def _from_matrix(table: Table, banks: _Banks) -> Any:
    down, across = table.ids(0), pd.Index(table.names[1:], dtype=object)
    table.require_unique(down, lambda at: f"bank {shown(down[at])}")
    if across.has_duplicates:
        raise table.error(f"bank {shown(across[across.duplicated()][0])} has two columns.")
    own_column = across.get_indexer(pd.Index(down, dtype=object))
    table.refuse(own_column < 0, lambda at: f"bank {shown(down[at])} has a row but no column")
    if len(across) > len(down):
        raise table.error(f"the matrix has no row for {listed(across.difference(list(down)))}.")
    positions = banks.positions(table, down)

    columns = (own_column + 1).tolist()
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
    turned = key(table.names[0]).startswith(("borrower", "debtor"))
    verb, amounts = ("owes", amounts.T) if turned else ("lends to", amounts)
    table.note(f"read as a matrix in which each row {verb} the columns.")
    lenders, borrowers = np.nonzero(amounts)
    return banks.matrix(positions[lenders], positions[borrowers], amounts[lenders, borrowers])


def _from_totals(table: Table, banks: _Banks) -> Any:
    if len(table) > MAX_TOTALS:
        raise table.error(f"the limit for a matrix rebuilt from totals is {MAX_TOTALS:,} banks.")
    names = _bank_ids(table)
    positions = banks.positions(table, names)
    lent, borrowed = (_amounts(table, table.column(field)) for field in (LENT, BORROWED))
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
