"""The market for two-quarter loans: it moves credit, interest and losses between the sectors."""

from typing import Any

import numpy as np

from ...agents import Bank, Firm, Sector
from ...agents.early_warning.parameters import EarlyWarningParameters
from ..accounts import require, require_equal
from ..core.simulation import Simulation
from ..ledger import Ledger
from . import lending, settlement


class CreditMarket(Ledger):
    """Catullo, Gallegati and Palestrini (2015), section 2.3."""

    row_type = lending.LOAN

    def __init__(self, model: Simulation, banks: Sector[Bank], firms: Sector[Firm]) -> None:
        super().__init__("loan", banks, firms)
        self.model = model

    @property
    def params(self) -> EarlyWarningParameters:
        return self.model.params

    def limits(self) -> tuple[Any, Any, Any]:
        """The largest share of a supply for one firm, the restricted banks and the barred firms."""
        return None, None, None

    def carry_loans(self) -> None:
        """Loans enter their second quarter, and those that have had it are repaid."""
        self.loans = lending.age(self.loans, self.params.carry_over)

    def renew_loans(self) -> None:
        """Eqs. 16-18: firms go to their old lenders first."""
        firms, banks, rationing = self.debtors, self.creditors, self.params.rationing
        lending.renew(
            self.loans,
            firms.table["demand"],
            firms.table["previous_loans"],
            firms.table["refusal_chance"],
            banks.table["supply"],
            firms.table["new_loans"],
            banks.table["new_loans"],
            rationing == "by-request",
            rationing == "capped",
            self.model.streams["renewals"].random(len(self.loans)),
            *self.limits(),
        )

    def open_new_loans(self) -> None:
        """The demand and supply that are left meet at random."""
        firms, banks, search = self.debtors, self.creditors, self.params.search
        self.loans = lending.search(
            self.loans,
            firms.table["demand"],
            firms.table["refusal_chance"],
            banks.table["supply"],
            firms.table["new_loans"],
            banks.table["new_loans"],
            search == "banks",
            search == "one-bank",
            self.model.streams.kernel_seed("open market"),
            *self.limits(),
        )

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
