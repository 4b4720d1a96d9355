"""The government of section 1.2.4."""

from ...support.registry import register
from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .parameters import InterbankParameters


@register("government")
class Government(Agent):
    """Taxes, pays transfers, rescues banks as a last resort, and covers its deficit with bills."""

    params: InterbankParameters

    kind = "government"
    can_fail = False
    account = "cash"
    leverage = 0.0

    cash: Column[float] = Column("Its central-bank account: this period's receipts less payments")
    bills: Column[float] = Column("B: its debt, all held by the central bank")
    new_bills: Column[float] = Column("ΔB: this period's deficit")

    @property
    @rule
    def interest_due(self) -> float:
        """r_B·B."""
        return self.params.bill_rate * self.bills

    @rule
    def issue_bills(self) -> None:
        """Eq. 5: ΔB = r_B·B + G − T − Π_CB, and any rescues. All have passed through `cash`."""
        self.new_bills = -self.cash
        self.bills += self.new_bills
        self.equity = -self.bills
