"""The upstream (U) firm of Delli Gatti et al. (2010), sections 3, 6 and 7."""

from ...support.registry import register
from ..core.rules import rule
from .roles import Borrower, Lender


@register("upstream-firm")
class UpstreamFirm(Borrower, Lender):
    """Makes what its customers order, sells it on credit, and borrows to pay the wages."""

    kind = "upstream"
    noun = "upstream firm"

    @property
    @rule
    def leverage(self) -> float:
        """Eq. 9: bank loan over opening net worth."""
        return self.loan / self.opening_equity

    @property
    @rule
    def unpaid_income(self) -> float:
        """The whole of an unpaid bill is lost sales."""
        return self.bad_debt

    @rule
    def produce(self) -> None:
        """Eq. 5: Q is the sum of its customers' orders, and takes labour δ_u·Q."""
        self.output = self.lent
        self.hire(self.params.upstream_labour)

    @rule
    def earn(self) -> None:
        """Eqs. 12 and 16: π = sales with interest − W − rB − losses.

        The paper prints (1 + r)B for W + rB, as it does for a downstream firm.
        """
        costs = self.wage_bill + self.loan_rate * self.loan
        self.profit = self.lent + self.interest_due - costs - self.losses

    @rule
    def update_equity(self) -> None:
        """As for any business, noting whether it would have lived had its customers paid."""
        super().update_equity()
        self.brought_down = self.failed & (self.equity + self.losses > 0)
