"""The market for two-quarter loans: it moves credit, interest and losses between the sectors."""

import numpy as np

from ...agents.core.lending_hooks import rows_overriding
from ..accounts import require, require_equal
from ..core.array_types import Floats, Loans, Rows
from . import lending, settlement
from .own_lending import OwnLending
from .two_quarter_loans import TwoQuarterLoans

NO_RANKING = np.empty(0, np.intp)


class CreditMarket(TwoQuarterLoans):
    """Catullo, Gallegati and Palestrini (2015), section 2.3."""

    one_loan_a_quarter = False
    """Whether a renewal rules out a second loan from the same bank."""

    # These two last from the renewals to the end of the open market.
    _ranking: Rows = NO_RANKING
    _own: OwnLending | None = None

    def carry_loans(self) -> None:
        """Loans enter their second quarter, and those that have had it are repaid."""
        self.loans = lending.age(self.loans, self.params.carry_over)
        self._may_be_carrying = True

    def renew_loans(self) -> None:
        """Eqs. 16-18: firms go to their old lenders first. Those with their own list go before."""
        firms, banks = self.debtors.table, self.creditors.table
        draws = self.model.streams["renewals"].random(len(self.loans))
        own = self._open()
        demand = own.other_demand() if own else firms["demand"]
        if own and own.offering:  # the market only proposes
            proposed, borrowed, lent = map(np.copy, (self.loans, own.borrowed, own.lent))
            self._renew(demand, draws, proposed, borrowed, lent)
            own.renew(self.loans, proposed)
        else:
            self._renew(demand, draws, self.loans, firms["new_loans"], banks["new_loans"])

    def _renew(
        self, demand: Floats, draws: Floats, loans: Loans, borrowed: Floats, lent: Floats
    ) -> None:
        firms, rationing = self.debtors.table, self.params.rationing
        lending.renew(
            loans,
            demand,
            firms["previous_loans"],
            firms["refusal_chance"],
            self.creditors.table["supply"],
            borrowed,
            lent,
            rationing == "by-request",
            rationing == "capped",
            draws,
            *self.limits(),
        )

    def open_new_loans(self) -> None:
        """The demand and supply that are left meet at random, or the best banks come first."""
        params, own, self._own = self.params, self._own, None
        banks_search = params.search == "banks"
        one_try, seed = params.search == "one-bank", self.model.streams.kernel_seed("open market")
        if own and own.offering:
            own.search(banks_search, one_try)
        else:
            demand = own.other_demand() if own else self.debtors.table["demand"]
            self._search(demand, banks_search, one_try, seed)
        if own:
            own.serve_postponed()

    def _search(self, demand: Floats, banks_search: bool, one_try: bool, seed: int) -> None:
        firms, banks = self.debtors.table, self.creditors.table
        self.loans = lending.search(
            self.loans,
            demand,
            firms["refusal_chance"],
            banks["supply"],
            firms["new_loans"],
            banks["new_loans"],
            banks_search,
            one_try,
            seed,
            *self.limits(),
            self.one_loan_a_quarter,
            self._ranking,
            self.params.most_lenders,
        )

    def _open(self) -> OwnLending | None:
        """Do all that is not in the paper, and comes before its market."""
        params, self._own = self.params, None
        if self._lent_by_hand:
            self.stretch_plans()
        self._ranking = NO_RANKING if params.lender_choice == "random" else self._ranked_banks()
        if params.most_lenders:
            self._drop_surplus_lenders()
        choosers = rows_overriding(self.debtors, "choose_lenders")
        offering = rows_overriding(self.creditors, "offer")
        if choosers or offering:
            self._own = OwnLending(self, offering, self._ranking.tolist())
            self._own.serve_choosers(choosers)
        return self._own

    def _ranked_banks(self) -> Rows:
        """The best first, by what the last quarter left. Chance settles ties."""
        banks = self.creditors.table
        scores = {
            "best-connected": np.bincount(self.loans["creditor"], minlength=banks.size),
            "largest": banks["equity"],
            "safest": -self.lent("previous") / banks["equity"],
        }
        ties = self.model.streams.dated("ranking", self.model.period).random(banks.size)
        return np.lexsort((ties, -scores[self.params.lender_choice]))

    def _drop_surplus_lenders(self) -> None:
        """A firm above the limit renews its largest loans only, and the others run off."""
        loans = self.loans
        order = np.lexsort((-loans["previous"], loans["debtor"]))
        firms = loans["debtor"][order]
        rank = np.arange(len(order)) - firms.searchsorted(firms)
        loans["answer"][order[rank >= self.params.most_lenders]] = lending.DROPPED

    def collect_interest(self) -> None:
        """The two sums of Eq. 14, firms that fail this quarter included."""
        firms, banks, params = self.debtors.table, self.creditors.table, self.params
        settlement.collect_interest(
            self.loans,
            firms["rate"],
            firms["previous_rate"],
            1.0 if params.old_loan_interest == "printed" else params.carry_over,
            banks["interest_income"],
            banks["n_borrowers"],
        )

    def write_off_bad_debt(self) -> None:
        """BD of Eq. 14: banks lose what failed firms owe them."""
        firms, reading = self.debtors, self.params.write_off
        lost_share = None
        if reading == "shortfall":
            debt = firms.values("debt")
            lost_share = np.clip(-firms.table["equity"], 0, debt) / np.where(debt > 0, debt, 1)
        self.write_offs = settlement.write_off(
            self.loans,
            firms.table["failed"],
            lost_share,
            reading == "face-value",
            self.creditors.table["bad_debt"],
        )

    def close_failed_links(self) -> None:
        """A firm keeps using what a failed bank lent it, but the link ends."""
        firms, banks = self.debtors.table, self.creditors.table
        self.loans, self.severed = settlement.close_links(
            self.loans,
            firms["failed"],
            banks["failed"],
            banks["new_loans"],
            banks["old_loans"],
            firms["orphan_loans"],
            firms["orphan_debt"],
        )

    def check(self) -> None:
        """Both sides of every loan agree, and no bank has lent more than it offered."""
        firms, banks, loans = self.debtors.values, self.creditors.values, self.loans
        pairs = loans["creditor"] * len(self.debtors) + loans["debtor"]
        require("a pair has one link", len(np.unique(pairs)) == len(pairs))
        require("no loan is negative", (loans["new"] >= 0) & (loans["amount"] >= loans["new"]))
        for identity, booked, in_ledger in (
            ("a firm's debt", firms("debt"), self.owed() + firms("orphan_debt")),
            ("a firm's new credit", firms("new_loans"), self.owed("new") + firms("orphan_loans")),
            ("a bank's loan book", banks("loan_book"), self.lent()),
            ("a bank's new credit", banks("new_loans"), self.lent("new")),
        ):
            require_equal(f"{identity} is the sum of its loans", booked, in_ledger)
        within = banks("new_loans") * (1 - 1e-9) <= banks("supply")
        require("a bank lends no more than its supply", within)
