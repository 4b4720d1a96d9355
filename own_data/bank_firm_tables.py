"""A user's banks, firms and loans for a stress test, with any interbank loans beside them."""

from dataclasses import replace

from ..model.core.network_tables import CreditTables, Roster, matched, read_credit_tables
from ..support.table_reader import Reading, Source, UserTable, read_table
from ..support.table_reader.credit_fields import AMOUNT, BORROWER, EQUITY, LENDER
from ..support.table_reader.money import require_one_unit
from .banks import ID, Banks
from .loans import BORROWED, LENT, gives_totals, loans_in


def read_banks_and_firms(
    loans: Source, firms: Source, banks: Source | None, interbank: Source | None, reading: Reading
) -> tuple[CreditTables, bool]:
    """The tables, and whether interbank loans were rebuilt from totals. Raises `InputError`."""
    links, borrowers, lenders = read_credit_tables(loans, firms, banks, reading)
    found = matched(links, borrowers, lenders, interbank=True)
    if interbank is None:
        return found, False
    expected = [LENDER, BORROWER, AMOUNT, ID, LENT, BORROWED]
    table = read_table(interbank, "interbank", expected, reading)
    if len(found.interbank[0]):
        raise table.error(f"{links.name} has interbank loans too; give them in one place only.")
    among = loans_in(table, Banks(lenders.ids, lenders.table.name)).tocoo()
    amounts = [(table, at) for field in (AMOUNT, LENT, BORROWED) for at in field.among(table.names)]
    require_one_unit([(links, links.column(AMOUNT)), _money(borrowers), _money(lenders), *amounts])
    table.note_unread()
    tables = links, borrowers.table, lenders.table, table
    notices = dict.fromkeys(notice for each in tables for notice in each.notices)
    found = replace(found, interbank=(among.row, among.col, among.data), notices=list(notices))
    return found, gives_totals(table)


def _money(roster: Roster) -> tuple[UserTable, int]:
    return roster.table, roster.table.column(EQUITY)
