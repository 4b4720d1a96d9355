"""Loans to firms, or between banks, from the day they are made until they are repaid or lost."""

import numpy as np

from ...agents import InterbankBank, InterbankFirm, Sector
from ...agents.interbank.parameters import InterbankParameters
from ..core.array_types import Flags, Floats, Loans
from ..ledger import LINK, Ledger
from . import bookkeeping
from .bookkeeping import LOAN, joined
from .payments import AccountHolder
from .sectors import InterbankSectors


class LoanBook(Ledger):
    """One row for each lender and borrower, with the interest that it bears per period."""

    creditors: Sector[AccountHolder]

    row_type = LOAN
    edited_unseen = False

    @property
    def recovery(self) -> float:
        params: InterbankParameters = self.debtors.model.params
        return params.interbank_recovery if self.debtors.kind == "bank" else params.loan_recovery


class Debts:
    """All that one sector has borrowed: from banks, and from the agency that buys their loans.

    Every change goes through here, moves its money, and brings the agents' totals up to date.
    `asset` and `income` name the lenders' columns for those totals.
    """

    def __init__(
        self,
        model: InterbankSectors,
        kind: str,
        debtors: Sector[InterbankFirm | InterbankBank],
        asset: str,
        income: str,
    ) -> None:
        self.payments = model.payments
        self.debtors, self.asset, self.income = debtors, asset, income
        self.book = model.add_ledger(LoanBook(kind, model.banks, debtors))
        self.agency = model.add_ledger(LoanBook(kind, model.central_bank, debtors))

    @property
    def _books(self) -> tuple[LoanBook, ...]:
        return (self.book, self.agency) if len(self.agency.loans) else (self.book,)

    def lend(self, loans: Loans) -> None:
        """Pay out new loans, between banks and borrowers that have none yet."""
        banks = self.book.creditors
        paid, received = bookkeeping.totals(loans, len(banks), len(self.debtors))
        self.payments.pay(banks, paid, self.debtors, received)
        self.book.loans = joined(self.book.loans, loans)
        self._add_up()

    def pay_interest(self) -> None:
        """Every borrower pays this period's interest."""
        for book in self._books:
            lenders = book.creditors
            self.payments.pay(
                self.debtors, book.owed("interest"), lenders, lenders.table[self.income]
            )

    def settle(self, repaid: Floats, lost: Floats, round_: int = 0) -> float:
        """Each borrower repays a share of every loan, and its lenders write off another share.

        A write-off moves equity from lender to borrower. Returns the total written off.
        """
        total = 0.0
        for book in self._books:
            lenders = book.creditors
            book.loans, paid, received, losses = bookkeeping.settle(
                book.loans, repaid, lost, round_, len(lenders)
            )
            self.payments.pay(self.debtors, paid, lenders, received)
            if len(losses):
                borne, forgiven = bookkeeping.totals(losses, len(lenders), len(self.debtors))
                lenders.table["equity"] -= borne
                self.debtors.table["equity"] += forgiven
                if book is self.book:
                    lenders.table["written_off"] += borne
                book.write_offs = joined(book.write_offs, losses)
                total += float(borne.sum())
        self._add_up()
        return total

    def repay(self, due: Flags) -> None:
        """These borrowers repay in full."""
        self.settle(due.astype(float), np.zeros(len(due)))

    def sell_to_agency(self, sellers: Flags, price: float) -> float:
        """These banks sell all their loans at `price` per unit. Returns the discount they bore."""
        banks, agency = self.book.creditors, self.agency.creditors
        book_value = np.where(sellers, banks.table[self.asset], 0.0)
        if not book_value.any():
            return 0.0
        self.payments.pay_out(agency, banks, price * book_value)
        discount = (1 - price) * book_value
        banks.table["equity"] -= discount
        agency.table["equity"] += discount.sum()
        selling = sellers[self.book.loans["creditor"]]
        sold, self.book.loans = (
            self.book.loans.compress(selling),
            self.book.loans.compress(~selling),
        )
        ended = sold[["creditor", "debtor", "amount"]].astype(LINK)
        self.book.severed = joined(self.book.severed, ended)
        sold["creditor"] = 0
        self.agency.loans = bookkeeping.merged(joined(self.agency.loans, sold), len(self.debtors))
        self._add_up()
        return float(discount.sum())

    def buy_from_agency(self, shares: Floats, left: float) -> None:
        """Each bank buys a share of every loan the agency holds, at book value; `left` remains."""
        banks, agency, held = self.book.creditors, self.agency.creditors, self.agency.loans
        self.payments.collect(banks, shares * agency.table[self.asset], agency)
        bought = joined(self.book.loans, bookkeeping.split(held, shares))
        self.book.loans = bookkeeping.merged(bought, len(self.debtors))
        self.agency.loans = bookkeeping.split(held, np.array([left]))
        self._add_up()

    def _add_up(self) -> None:
        debt, due = self.debtors.table["debt"], self.debtors.table["interest_due"]
        debt.fill(0.0)
        due.fill(0.0)
        for book in (self.book, self.agency):
            lenders = book.creditors.table
            bookkeeping.add_up(book.loans, lenders[self.asset], lenders[self.income], debt, due)
