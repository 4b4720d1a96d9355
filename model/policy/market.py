"""How the policy paper's credit market (section 2.3) differs from the early-warning paper's."""

from typing import Any

from ...agents.policy.parameters import PolicyParameters
from ..accounts import require
from ..early_warning import settlement
from ..early_warning.market import CreditMarket
from ..early_warning.two_quarter_loans import Limits
from . import links


class PolicyMarket(CreditMarket):
    """Links cost money and can be dropped, no loan is large, and a policy bars some."""

    one_loan_a_quarter = True

    @property
    def params(self) -> PolicyParameters:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self.model.params

    def limits(self) -> Limits:
        """ζ of section 2.2, and the policy of section 3.2."""
        share = self.params.largest_share
        return share, self.creditors.table["restricted"], self.debtors.table["barred"]

    def bars(self, bank: int, firm: int) -> bool:
        return self.creditors.table["restricted"][bank] and self.debtors.table["barred"][firm]

    def rate_at(self, leverage: Any) -> Any:
        """Eq. 5 has h = Λ + 1."""
        return super().rate_at(leverage + 1)

    def drop_lenders(self) -> None:
        """A dropped lender is not asked this quarter; its old loan still runs off."""
        firms = self.debtors.table
        links.drop_lenders(
            self.loans,
            firms["satisfied"],
            firms["previous_loans"],
            self.params.drop_chance,
            firms["drop_draw"],
        )

    def count_links(self) -> None:
        """n of Eq. 6: each side pays F_a for every new loan."""
        links.count_new(self.loans, self.debtors.table["n_links"], self.creditors.table["n_links"])

    def collect_interest(self) -> None:
        """The two sums of Eq. 11. A firm that fails pays nothing."""
        firms, banks = self.debtors.table, self.creditors.table
        pays = ~firms["failed"]
        settlement.collect_interest(
            self.loans,
            firms["rate"] * pays,
            firms["previous_rate"] * pays,
            self.params.carry_over,
            banks["interest_income"],
            banks["n_borrowers"],
        )

    def surviving(self) -> tuple[float, int]:
        """The amount and the number of new loans that will outlast this quarter's failures."""
        failed = self.debtors.table["failed"], self.creditors.table["failed"]
        return links.surviving(self.loans, *failed)

    def close_failed_links(self) -> None:
        """A failed bank's loans vanish from its borrowers' capital too."""
        super().close_failed_links()
        firms = self.debtors.table
        links.add_up_debts(self.loans, firms["new_loans"], firms["old_loans"])
        firms["orphan_loans"][:] = firms["orphan_debt"][:] = 0

    def check(self) -> None:
        """Also: no firm got more than it asked for, and no barred loan was made."""
        super().check()
        firms, banks, loans = self.debtors.table, self.creditors.table, self.loans
        within = firms["new_loans"] <= firms["demand"] * (1 + 1e-9)
        require("a firm borrows no more than its demand", within)
        barred = banks["restricted"][loans["creditor"]] & firms["barred"][loans["debtor"]]
        require("a restricted bank gives a barred firm no new loan", loans["new"][barred] == 0)
