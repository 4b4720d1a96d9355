"""The firm of section 1.2.5."""

import numpy as np

from ...support.registry import register
from ..core.columns import Column
from ..core.rules import rule
from .bank import InterbankBank
from .company import Company
from .ratios import DUST, ratio_or_zero


@register("interbank-firm")
class InterbankFirm(Company):
    """Borrows its wage bill, and sells what that makes at a mark-up."""

    kind = "firm"
    account = "deposits"

    target_leverage: Column[float] = Column("ℓ: loans wanted per unit of equity, fixed for the run")
    due: Column[int] = Column("The period in which its loans must be repaid", np.int64)
    hours_wanted: Column[float] = Column("N^d: its demand for labour")
    hours: Column[float] = Column("N: the labour it got")
    wage_bill: Column[float] = Column("WN")
    output: Column[float] = Column("Y^s: what it made")
    markup: Column[float] = Column("μ: its mark-up on unit cost")
    price: Column[float] = Column("P: its price; 0 while it makes nothing")
    sold: Column[float] = Column("Y: the units it sold")
    sales: Column[float] = Column("PY: what they fetched")
    market_share: Column[float] = Column("y: its share of all units sold when it last traded")
    has_traded: Column[bool] = Column("Whether it has a market share to compare with", bool)

    @property
    @rule
    def leverage(self) -> float:
        """Loans over equity."""
        return ratio_or_zero(self.debt, self.equity)

    @property
    @rule
    def insolvent(self) -> bool:
        """Eq. 8: nw = D − L is negative."""
        return (self.equity < -DUST) & (self.debt > 0)

    @property
    def bank(self) -> InterbankBank:
        """The bank that holds its deposits."""
        return self.model.banks[self.row % self.params.n_banks]

    @rule
    def open_books(self) -> None:
        """Note the stocks at the start of the period."""
        self.opening_equity = self.equity
        self.opening_deposits = self.deposits

    @rule
    def plan_borrowing(self) -> None:
        """Eq. 9: L^d = ℓ·nw, once its last loans are repaid."""
        wanted = self.target_leverage * np.maximum(self.equity, 0.0)
        self.demand = np.where(self.debt > 0, 0.0, wanted)

    @rule
    def plan_hiring(self, wage: float) -> None:
        """Eq. 10: N^d = L/W, with the loans that it got in place of the printed L^d."""
        self.hours_wanted = self.debt / wage

    @rule
    def produce(self, wage: float) -> None:
        """Eq. 11: Y = αN."""
        self.output = self.params.productivity * self.hours
        self.wage_bill = wage * self.hours

    @rule
    def set_price(self) -> None:
        """Eqs. 13-14: P = (1 + μ)(WN + interest)/Y. Eq. 13's floor never binds, as μ ≥ 0."""
        self.price = (1 + self.markup) * ratio_or_zero(
            self.wage_bill + self.interest_due, self.output
        )

    @rule
    def update_markup(self, all_sold: float) -> None:
        """Eq. 12: μ ← μ(1 + Δy), where y is its market share."""
        market_share = ratio_or_zero(self.sold, all_sold)
        self.markup *= 1 + self.has_traded * (market_share - self.market_share)
        self.market_share = market_share
        self.has_traded = True

    @rule
    def earn(self) -> None:
        """Eq. 15: Π = PY − WN + r_D·D − interest."""
        interest = self.params.deposit_rate * self.opening_deposits - self.interest_due
        self.profit = self.sales - self.wage_bill + interest
