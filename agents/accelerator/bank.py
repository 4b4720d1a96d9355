"""The bank of Delli Gatti et al. (2010), sections 4, 6 and 7."""

from ...support.registry import register
from ..core.columns import Column
from ..core.rules import rule
from .roles import Lender


@register("accelerator-bank")
class AcceleratorBank(Lender):
    """Lends firms of both kinds what they lack to pay their wages."""

    kind = "bank"

    adjusted_degree: Column[float] = Column("d⁺: its weight in the credit network this period")

    @property
    @rule
    def leverage(self) -> float:
        """Loans over opening net worth."""
        return self.lent / self.opening_equity

    @property
    @rule
    def deposits(self) -> float:
        """Loans less opening net worth. The paper gives a bank's funding no cost and no limit."""
        return self.lent - self.opening_equity

    @rule
    def measure_degree(self) -> None:
        """Eq. 29 of Catullo et al. (2015): d⁺ = (share of firms that owe it) × leverage × loans."""
        reach = self.n_borrowers / (self.params.n_downstream + self.params.n_upstream)
        self.adjusted_degree = reach * self.leverage * self.lent

    @rule
    def earn(self) -> None:
        """Eq. 13: π = interest − losses. As printed, it would count repaid principal as income."""
        self.profit = self.interest_due - self.losses
