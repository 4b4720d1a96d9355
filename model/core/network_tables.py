"""A user's tables of banks, firms and loans, checked and matched with each other."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...support.errors import InputError, nearest, shown
from ...support.table_reader import Reading, Source, UserTable, counted, listed, read_table
from ...support.table_reader import credit_fields as fields
from ...support.table_reader.columns import amounts_in, id_column, natural
from ...support.table_reader.header import key
from ...support.table_reader.money import require_one_unit
from ...support.table_reader.repeats import check_repeats
from .array_types import Floats, Rows
from .starting_network import StartingNetwork

Loans = tuple[Rows, Rows, Floats]
"""Lenders and borrowers by position, and amounts."""

NO_LOANS: Loans = np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0)
LOAN_COLUMNS = fields.LENDING_BANK, fields.BORROWING_FIRM, fields.AMOUNT
_NAMING = {
    "bank": (fields.BANK_ID, fields.BANK_NAME),
    "firm": (fields.FIRM_ID, fields.FIRM_NAME),
}
_WHOLE = re.compile(r"-?[0-9]+")


@dataclass(frozen=True, eq=False)
class Roster:
    """The banks, or the firms, in the order of their ids. `rows` are their places in `table`."""

    kind: str
    table: UserTable
    ids: pd.Index
    equity: Floats
    rows: Rows

    @classmethod
    def of(cls, kind: str, table: UserTable) -> "Roster":
        ids = table.ids(id_column(table, *_NAMING[kind]))
        table.require_unique(ids, lambda at: f"{kind} {shown(ids[at])}")
        other = "bank" if kind == "firm" else "firm"
        for column in fields.KIND.among(table.names):
            table.refuse(
                table.matching(column, f"(?i)^{other}$"),
                lambda at: f"{shown(ids[at])} is a {other}, but is listed among the {kind}s",
            )
        equity = table.numbers(table.column(fields.EQUITY))
        table.refuse(
            equity <= 0,
            lambda at: f"the equity of {kind} {shown(ids[at])} is {equity[at]:g}, not above zero",
        )
        order = np.array(sorted(range(len(ids)), key=lambda at: natural(ids[at])))
        return cls(kind, table, pd.Index(ids[order], dtype=object), equity[order], order)

    def positions(self, names: Any) -> Rows:
        """Where each name stands among `ids`, or −1."""
        return self.ids.get_indexer(pd.Index(names, dtype=object))

    def lacks(self, name: str) -> str:
        """The cause for an id that is not here."""
        likeliest = nearest(name.lower(), (), {each.lower(): each for each in self.ids})
        return (
            f"{self.kind} {shown(name)} is missing from {self.table.name}; "
            f"the nearest there is {shown(likeliest)}"
        )


@dataclass(frozen=True, eq=False)
class CreditTables:
    """What the tables hold, and all that was assumed, changed or left out in reading them."""

    network: StartingNetwork
    interbank: Loans
    notices: list[str]


def read_credit_tables(
    loans: Source,
    firms: Source | None,
    banks: Source | None,
    reading: Reading,
) -> tuple[UserTable, Roster, Roster]:
    """The table of loans, the firms and the banks, not yet matched. Raises `InputError`."""
    links = read_table(loans, "loans", LOAN_COLUMNS, reading)
    return links, _roster("firm", firms, reading), _roster("bank", banks, reading)


def matched(
    links: UserTable | None, firms: Roster, banks: Roster, *, interbank: bool = False
) -> CreditTables:
    """With `interbank`, a row of `links` may be a loan to a bank. Raises `InputError`."""
    two_numberings = _share_numbers(firms, banks)
    to_firms = to_banks = NO_LOANS
    money = [(each.table, each.table.column(fields.EQUITY)) for each in (firms, banks)]
    if links is not None:
        to_firms, to_banks = _loans(links, firms, banks, interbank, two_numberings)
        money.insert(0, (links, links.column(fields.AMOUNT)))
    require_one_unit(money)
    network = StartingNetwork(
        tuple(firms.ids), firms.equity, tuple(banks.ids), banks.equity, *to_firms
    )
    _note_idle(firms, network.borrowers)
    _note_idle(banks, network.lenders)
    for table, _ in money:
        table.note_unread()
    notices = dict.fromkeys(notice for table, _ in money for notice in table.notices)
    return CreditTables(network, to_banks, list(notices))


def _roster(kind: str, source: Source | None, reading: Reading) -> Roster:
    if source is None:
        raise InputError(f"This needs a table of {kind}s too, with the columns id, equity.")
    expected = [*_NAMING[kind], fields.EQUITY]
    if isinstance(source, pd.DataFrame) and _has_only_equity(source):
        # Beside equity alone, even a plain index 0, 1, 2 must be the ids.
        source = source.rename_axis([name or "id" for name in source.index.names])
    return Roster.of(kind, read_table(source, f"{kind}s", expected, reading))


def _has_only_equity(frame: pd.DataFrame) -> bool:
    return len(frame.columns) == 1 and bool(fields.EQUITY.among([str(frame.columns[0])]))


def _share_numbers(firms: Roster, banks: Roster) -> bool:
    """Whether a bank and a firm have one id. Only two numberings, as in 1, 2, 3, may overlap."""
    if firms.ids.equals(banks.ids) and np.array_equal(firms.equity, banks.equity):
        raise banks.table.error("it holds the same rows as the table of firms; give each its own.")
    shared = np.zeros(len(banks.ids), bool)
    shared[banks.rows] = firms.positions(banks.ids) >= 0
    if shared.any() and not all(map(_WHOLE.fullmatch, (*banks.ids, *firms.ids))):
        typed = banks.ids[banks.rows.argsort()]

        def cause(at: int) -> str:
            place = firms.table.place(int(firms.rows[firms.ids.get_loc(typed[at])]))
            return (
                f"{shown(typed[at])} is among the banks, but also among the firms "
                f"({firms.table.name}, {place})"
            )

        banks.table.refuse(shared, cause)
    return bool(shared.any())


def _loans(
    table: UserTable, firms: Roster, banks: Roster, interbank: bool, two_numberings: bool
) -> tuple[Loans, Loans]:
    """The loans to firms, and those to banks."""
    first, second, amount = map(table.column, LOAN_COLUMNS)
    lending, borrowing = table.ids(first), table.ids(second)
    lenders, borrowers = banks.positions(lending), firms.positions(borrowing)
    firm_lends, bank_borrows = firms.positions(lending) >= 0, banks.positions(borrowing)
    misfits = (lenders < 0) | (borrowers < 0)
    if misfits.any() and firm_lends.all() and (bank_borrows >= 0).all():
        raise table.error(
            f"{table.label(first)} seems to hold firms and {table.label(second)} banks; "
            "these two columns, or the tables of firms and banks, look swapped.",
            int(misfits.argmax()),
        )

    def misplaced(name: str, column: int, roster: Roster, other: Roster) -> str:
        if two_numberings or name not in other.ids:
            return roster.lacks(name)
        return f"{shown(name)} in {table.label(column)} is a {other.kind}, not a {roster.kind}"

    table.refuse(lenders < 0, lambda at: misplaced(lending[at], first, banks, firms))
    # Where the numberings overlap, a borrower that is no firm is as likely a slip as a bank.
    to_bank = (bank_borrows >= 0) & (interbank and not two_numberings)
    table.refuse(
        (borrowers < 0) & ~to_bank, lambda at: misplaced(borrowing[at], second, firms, banks)
    )
    amounts = amounts_in(table, amount)
    table.refuse(
        to_bank & (lenders == bank_borrows) & (amounts > 0),
        lambda at: f"bank {shown(lending[at])} lends to itself",
    )
    check_repeats(table, lending, borrowing)
    if (two_numberings or to_bank.any()) and key(table.names[first]) in ("from", "source"):
        table.note(f"took {table.label(first)} as the lender.")
    if two_numberings and interbank:
        table.note("banks and firms share numbers, so every borrower was taken to be a firm.")
    if to_bank.any():
        table.note(f"took {counted(int(to_bank.sum()), 'row')} as loans from a bank to a bank.")
    return (
        (lenders[~to_bank], borrowers[~to_bank], amounts[~to_bank]),
        (lenders[to_bank], bank_borrows[to_bank], amounts[to_bank]),
    )


def _note_idle(roster: Roster, active: Rows) -> None:
    idle = roster.ids[np.bincount(active, minlength=len(roster.ids)) == 0]
    if len(idle) and len(active):
        what = "no loan to a firm" if roster.kind == "bank" else "no loan"
        roster.table.note(f"kept {counted(len(idle), roster.kind)} with {what}: {listed(idle)}.")
