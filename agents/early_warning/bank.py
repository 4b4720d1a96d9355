"""The bank of Catullo, Gallegati and Palestrini (2015), section 2.2."""

from typing import Any

import numpy as np

from ...support.registry import register
from ..core.columns import Column
from ..core.lending_hooks import stock_hook
from ..core.rules import rule
from .learner import Learner
from .strategy_grid import new_credit


@register("bank")
class Bank(Learner):
    """Lends its equity and deposits up to a target leverage."""

    kind = "bank"

    supply: Column[float] = Column("L^s: the new loans it offers")
    interest_income: Column[float] = Column("Interest due to it this quarter")
    bad_debt: Column[float] = Column("BD: what it wrote off this quarter")
    n_borrowers: Column[int] = Column(
        "Firms that owed it this quarter, before any failed", np.int64
    )
    adjusted_degree: Column[float] = Column("d⁺: its weight in the credit network this quarter")

    @property
    @rule
    def loan_book(self) -> float:
        """All that firms owe it."""
        return self.new_loans + self.old_loans

    @property
    @rule
    def deposits(self) -> float:
        """The residual of L = D + E; negative when it lends less than its equity."""
        return self.loan_book - self.equity

    @property
    @rule
    def leverage(self) -> float:
        """λ: loans over equity."""
        return np.divide(self.loan_book, self.equity)

    @property
    @rule
    def lowest_target(self) -> float:
        """Eq. 13 with no new loan."""
        return self.old_loans / self.equity - 1.0

    @property
    @rule
    def entry_bounds(self) -> tuple[float, float]:
        """The least and the most equity with which a bank enters."""
        return self.params.bank_entry_low, self.params.bank_entry_high

    @rule
    def carry_loans(self) -> None:
        """Last quarter's loans enter their second quarter, with the share φ still owed."""
        self.old_loans = self.params.carry_over * self.new_loans
        self.new_loans = 0.0

    @rule
    def plan_lending(self) -> None:
        """Eq. 13: L^s = E/η − φL(t−1), where 1/η = 1 + Λ."""
        self.supply = new_credit(self, (1.0 + self.target_leverage) * self.equity - self.old_loans)

    @stock_hook
    def offer(self, firm: Any, asked: float) -> float:
        """How much to grant of a loan that its supply allows. Override it in plain Python."""
        return asked

    def lend(self, firm: Any, amount: float) -> None:
        """Make a loan of this quarter: on its own books, on the firm's, and in the network."""
        self.model.credit_market.lend(self, firm, amount)

    @rule
    def measure_degree(self) -> None:
        """Eq. 29: d⁺ = (share of firms that owe it) × λ × loans, before this quarter's profit."""
        reach = self.n_borrowers / self.params.n_firms
        self.adjusted_degree = reach * self.leverage * self.loan_book

    @rule
    def earn(self) -> None:
        """Eq. 14: π = interest − BD − r(E + D) − F, where E + D is the loan book."""
        costs = self.params.base_rate * self.loan_book + self.params.fixed_cost
        self.profit = self.interest_income - self.bad_debt - costs
