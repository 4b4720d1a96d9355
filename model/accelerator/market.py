"""A market in which every borrower has exactly one lender."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...agents import Sector
from ...agents.accelerator.roles import Borrower, Lender
from ...agents.core.lending_hooks import rows_overriding
from ...support.errors import InputError
from ..accounts import require, require_equal
from ..core.lender_lists import LenderLists, dice_for
from ..ledger import Ledger
from . import bookkeeping
from .search import cheapest_seen, sample_size
from .sectors import AcceleratorSectors


class Terms(NamedTuple):
    """A kind of credit, and the columns in which a borrower keeps its side of it."""

    kind: str
    amount: str
    rate: str
    quote: str
    rival_quote: str
    draw: str
    switch: str
    hook: str
    """The method with which a subclass chooses its own lender."""


def _terms(kind: str, amount: str, prefix: str, hook: str) -> Terms:
    return Terms(kind, amount, *(f"{prefix}_{column}" for column in Terms._fields[2:-1]), hook=hook)


TRADE_CREDIT = _terms("trade credit", "trade_credit", "trade", "choose_suppliers")
BANK_LOAN = _terms("bank loan", "loan", "loan", "choose_lenders")


class PartnerMarket(Ledger):
    """Row i is borrower i's link, which lasts through periods in which it borrows nothing.

    Credit lasts one period. Between periods the ledger shows the last one's, less that of links
    which a failure ended.
    """

    edited_unseen = False

    def __init__(
        self,
        model: AcceleratorSectors,
        terms: Terms,
        creditors: Sector[Lender],
        debtors: Sector[Borrower],
    ) -> None:
        super().__init__(terms.kind, creditors, debtors)
        self.model, self.terms = model, terms
        self.name = f"{debtors.kind} {terms.kind}"
        self.loans = np.zeros(len(debtors), self.row_type)
        self.loans["debtor"] = np.arange(len(debtors))
        self._draws = np.empty(len(debtors))
        self.loans["creditor"] = self._draw("first links") * len(creditors)
        self._rivals = self.loans["creditor"].copy()
        self._decided: list[int] = []
        """The borrowers whose own method has chosen this period's lender."""

    def _draw(self, purpose: str, out: NDArray[Any] | None = None) -> NDArray[np.float64]:
        """One uniform number per borrower."""
        stream = self.model.streams[f"{self.name}: {purpose}"]
        return stream.random(out=self._draws if out is None else out)

    def show_quotes(self) -> None:
        """Each borrower learns its lender's base rate, and the best among those that it sees."""
        params, terms, debtors = self.model.params, self.terms, self.debtors.table
        rates = self.creditors.table["base_rate"]
        seen = 1 if params.matching == "random" else sample_size(len(rates), params.visible_share)
        if self.model.period == 1:  # section 5: the first links are the random ones
            self._rivals = self.loans["creditor"].copy()
        else:
            self._rivals = cheapest_seen(rates, seen, self._draw("search"))
        self._draw("switching", out=debtors[terms.draw])
        self._decided = self._take_own_choices()
        bookkeeping.show_quotes(
            self.loans, self._rivals, rates, debtors[terms.quote], debtors[terms.rival_quote]
        )
        if rows := self._decided:  # they have no two rates to weigh
            debtors[terms.quote][rows] = debtors[terms.rival_quote][rows]

    def _take_own_choices(self) -> list[int]:
        """The first lender on a borrower's list becomes its rival, or with none its present one."""
        if not (rows := rows_overriding(self.debtors, self.terms.hook)):
            return []
        dice = dice_for(self.model.streams, f"{self.name}: own choices", self.model.period)
        lists = LenderLists(self.creditors, self.terms.hook, dice)
        present, decided = self.loans["creditor"].tolist(), []
        for row in rows:
            choice = lists.choice_of(self.debtors[row], [present[row]])
            if choice is not None:
                self._rivals[row] = next(lists.rows(self.debtors[row], choice), present[row])
                decided.append(row)
        return decided

    def lend(self) -> None:
        """Each borrower gets all that it asks for, from the lender that it chose."""
        terms, debtors, creditors = self.terms, self.debtors.table, self.creditors.table
        if rows := self._decided:
            debtors[terms.switch][rows] = self._rivals[rows] != self.loans["creditor"][rows]
        bookkeeping.lend(
            self.loans,
            self._rivals,
            debtors[terms.switch],
            debtors[terms.amount],
            debtors[terms.rate],
            creditors["lent"],
            creditors["interest_due"],
            creditors["n_borrowers"],
        )

    def write_off_bad_debt(self) -> None:
        """Section 7: a failed borrower pays nothing, and its whole debt with interest is lost."""
        debtors, creditors = self.debtors.table, self.creditors.table
        self.write_offs = bookkeeping.write_off(
            self.loans,
            debtors[self.terms.rate],
            debtors["failed"],
            debtors["brought_down"],
            creditors["bad_debt"],
            creditors["lost_interest"],
        )

    def redraw_failed_links(self, purpose: str) -> None:
        """A link with a failed agent at either end goes to a random lender, entrants included."""
        self.severed = bookkeeping.redraw(
            self.loans,
            self.debtors.table["failed"],
            self.creditors.table["failed"],
            self._draw(purpose),
        )

    def customers(self) -> NDArray[np.intp]:
        """How many borrowers each lender has, those who owe nothing included."""
        return np.bincount(self.loans["creditor"], minlength=len(self.creditors))

    def restore(self, name: str, rows: NDArray[Any]) -> None:
        super().restore(name, rows)
        if not self._has_one_link_each():
            raise InputError(f"its table of {name} does not give each borrower one lender")

    def _has_one_link_each(self) -> bool:
        return np.array_equal(self.loans["debtor"], np.arange(len(self.debtors)))

    def check(self) -> None:
        """Raise `AccountingError` if the ledger and the borrowers disagree."""
        lenders, amounts = self.loans["creditor"], self.loans["amount"]
        require(f"each borrower has one link for {self.name}", self._has_one_link_each())
        require("every link ends at a lender", (lenders >= 0) & (lenders < len(self.creditors)))
        require(f"no {self.name} is negative", amounts >= 0)
        taken = self.debtors.values(self.terms.amount)
        owed = amounts + np.bincount(self.severed["debtor"], self.severed["amount"], len(taken))
        # `severed` holds only the latest failures, so after a shock it lacks the period's own.
        known = owed > 0 if self.model.shock_toll else slice(None)
        require_equal(f"each {self.name} is what its borrower took", owed[known], taken[known])
