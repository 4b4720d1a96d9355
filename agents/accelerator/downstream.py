"""The downstream (D) firm of Delli Gatti et al. (2010), sections 3 and 6."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...support.registry import register
from ..core.columns import Column
from ..core.lending_hooks import AsPublished, stock_hook
from ..core.rules import rule
from .roles import Borrower


@register("downstream-firm")
class DownstreamFirm(Borrower):
    """Makes as much as its net worth allows, from inputs bought on credit, for a random price."""

    kind = "downstream"
    noun = "downstream firm"

    trade_credit: Column[float] = Column("Q: the inputs that it buys on credit from its supplier")
    trade_rate: Column[float] = Column("The interest rate on them")
    trade_quote: Column[float] = Column("Its supplier's base rate, dealt before `choose_supplier`")
    trade_rival_quote: Column[float] = Column("The lowest base rate among the suppliers it sees")
    trade_draw: Column[float] = Column("Uniform on [0, 1), dealt before `choose_supplier`")
    trade_switch: Column[bool] = Column("Whether it moves to the rival supplier", np.bool_)
    price: Column[float] = Column("u: what a unit of its output sold for")
    price_draw: Column[float] = Column("Uniform on [0, 1), dealt before `earn`")

    @property
    @rule
    def leverage(self) -> float:
        """Trade credit and bank loan over opening net worth: the l of Eq. 3 plus that of Eq. 7."""
        return (self.trade_credit + self.loan) / self.opening_equity

    @rule
    def produce(self) -> None:
        """Eq. 1, a case of Eq. 2: Y = φA^β, which takes inputs Q = γY and labour δ_d·Y."""
        params = self.params
        self.output = params.output_scale * np.power(self.equity, params.returns_to_scale)
        self.trade_credit = params.input_share * self.output
        self.hire(params.downstream_labour)

    @stock_hook
    def choose_suppliers(self, suppliers: list[Any]) -> Iterable[Any]:
        """As `choose_lenders`, for its trade credit."""
        return AsPublished(suppliers)

    @rule
    def choose_supplier(self) -> None:
        """Eq. 3: α·A_j^(−α) + α(Q/A)^α, at its own supplier or at the cheapest that it sees."""
        premium = self.premium(self.trade_credit)
        old, new = self.trade_quote + premium, self.trade_rival_quote + premium
        self.trade_switch = self.switches(old, new, self.trade_draw)
        self.trade_rate = np.where(self.trade_switch, new, old)

    @rule
    def earn(self) -> None:
        """Eq. 11: π = uY − W − rB − (1 + trade rate)Q, with u uniform from u_min to 2 − u_min.

        The paper prints (1 + r)B for W + rB, which leaves unpaid the wages met from net worth.
        """
        lowest = self.params.min_price
        self.price = lowest + 2 * (1 - lowest) * self.price_draw
        inputs = (1 + self.trade_rate) * self.trade_credit
        self.profit = (
            self.price * self.output - self.wage_bill - self.loan_rate * self.loan - inputs
        )
