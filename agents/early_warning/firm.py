"""The firm of Catullo, Gallegati and Palestrini (2015), section 2.1."""

from collections.abc import Iterable

import numpy as np

from ...support.registry import register
from ..core.columns import Column
from ..core.lending_hooks import AsPublished, stock_hook
from ..core.rules import rule
from .bank import Bank
from .learner import Learner
from .strategy_grid import new_credit


@register("firm")
class Firm(Learner):
    """Borrows up to a target leverage and produces with all its capital."""

    kind = "firm"

    demand: Column[float] = Column("L^d: the new loans it asks for")
    rate: Column[float] = Column("r_i: the interest rate on this quarter's loans")
    refusal_chance: Column[float] = Column("p_R: the chance that a bank turns it down")
    previous_loans: Column[float] = Column("L(t−1): last quarter's loans, in full")
    previous_rate: Column[float] = Column("r_i(t−1): the interest rate on last quarter's loans")
    orphan_debt: Column[float] = Column(
        "The part of its debt that was lent by banks which have since failed"
    )
    orphan_loans: Column[float] = Column("The same for this quarter's loans alone")
    output: Column[float] = Column("Y: this quarter's output")
    shock: Column[float] = Column("Standard normal, dealt before `earn`")

    @property
    @rule
    def debt(self) -> float:
        """L + φL(t−1), where L = Σ_z L_iz over its lenders (Eq. 3)."""
        return self.new_loans + self.old_loans

    @property
    @rule
    def capital(self) -> float:
        """Eq. 2: K = L + φL(t−1) + E."""
        return self.debt + self.equity

    @property
    @rule
    def leverage(self) -> float:
        """Debt over equity."""
        return np.divide(self.debt, self.equity)

    @property
    @rule
    def lowest_target(self) -> float:
        """Eq. 4 with no new loan."""
        return self.old_loans / self.equity

    @property
    @rule
    def entry_bounds(self) -> tuple[float, float]:
        """The least and the most equity with which a firm enters."""
        return self.params.firm_entry_low, self.params.firm_entry_high

    @rule
    def carry_loans(self) -> None:
        """Last quarter's loans enter their second quarter, with the share φ still owed."""
        self.previous_loans = self.new_loans
        self.previous_rate = self.rate
        self.old_loans = self.params.carry_over * self.new_loans
        self.orphan_debt = self.params.carry_over * self.orphan_loans
        self.new_loans = self.orphan_loans = 0.0

    @rule
    def plan_borrowing(self) -> None:
        """Eqs. 4-7: L^d = ΛE − φL(t−1), at the rate αΛ + r. Eq. 16: p_R = ιΛ."""
        target = self.target_leverage
        self.demand = new_credit(self, target * self.equity - self.old_loans)
        self.rate = self.params.risk_premium * target + self.params.base_rate
        self.refusal_chance = self.params.refusal * target

    @stock_hook
    def choose_lenders(self, banks: list[Bank]) -> Iterable[Bank]:
        """The banks to ask for this quarter's credit, in order. Override it in plain Python.

        `banks` holds them all, its present lenders first. Here the paper's market decides.
        """
        return AsPublished(banks)

    @rule
    def produce(self) -> None:
        """Eq. 1: Y = ρK."""
        self.output = self.params.productivity * self.capital

    @rule
    def earn(self) -> None:
        """Eqs. 8-10: π = uY − rE − r_i·L − φ·r_i(t−1)·L(t−1) − F, with u = m + ε."""
        params = self.params
        revenue = (params.mean_revenue + params.shock_sd * self.shock) * self.output
        interest = self.rate * self.new_loans + self.previous_rate * self.old_loans
        self.profit = revenue - params.base_rate * self.equity - interest - params.fixed_cost
