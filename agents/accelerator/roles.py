"""What borrowers share, and what lenders share. An upstream firm is both."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numba import vectorize

from ..core.agent import Agent
from ..core.columns import Column
from ..core.lending_hooks import AsPublished, stock_hook
from ..core.rules import rule
from .parameters import AcceleratorParameters

MEAN_EQUITY = 1.0  # of every founder, and on average of entrants


@vectorize(cache=True)
def _takes_offer(old_rate: Any, new_rate: Any, eagerness: Any, draw: Any) -> Any:
    """Compiled, since the chance is below its exponent, and few draws then need the exponential."""
    exponent = eagerness * (old_rate - new_rate) / new_rate
    return draw < exponent and draw < 1 - math.exp(-exponent)


class Business(Agent):
    """Keeps all its profit, and fails when its net worth A, here `equity`, is gone."""

    params: AcceleratorParameters

    profit: Column[float] = Column("π: this period's change in net worth, after any bad debt")
    entry_draw: Column[float] = Column("Uniform on [0, 1), dealt before `enter`")

    @rule
    def open_period(self) -> None:
        """Plans and interest rates all rest on the net worth with which the period starts."""
        self.opening_equity = self.equity

    @rule
    def update_equity(self) -> None:
        """Eqs. 14-16: A ← A + π, where a lender's π is net of bad debt. It fails if A ≤ 0."""
        self.equity += self.profit
        self.failed = self.equity <= 0

    @rule
    def enter(self) -> None:
        """Note 9: an entrant's net worth is uniform with mean 1, here on (0, 2]."""
        self.equity = self.opening_equity = 2 * MEAN_EQUITY * (1 - self.entry_draw)


class Borrower(Business):
    """A firm. It pays wages from its net worth, and borrows the rest from one bank."""

    output: Column[float] = Column("Y or Q: this period's output")
    wage_bill: Column[float] = Column("W: this period's wages")
    loan: Column[float] = Column("B: this period's bank loan")
    loan_rate: Column[float] = Column("r: the interest rate on it")
    loan_quote: Column[float] = Column("Its bank's base rate, dealt before `choose_bank`")
    loan_rival_quote: Column[float] = Column("The lowest base rate among the banks that it sees")
    loan_draw: Column[float] = Column("Uniform on [0, 1), dealt before `choose_bank`")
    loan_switch: Column[bool] = Column("Whether it moves to the rival bank", np.bool_)
    brought_down: Column[bool] = Column("Whether it fails only because its debtors did", np.bool_)

    @property
    @rule
    def cash(self) -> float:
        """What its opening net worth and its loan leave once wages are paid."""
        return self.opening_equity + self.loan - self.wage_bill

    @rule
    def hire(self, labour_per_unit: float) -> None:
        """Eqs. 4-5: W = wδ × output, and B = W − A where that is above zero."""
        self.wage_bill = self.params.wage * labour_per_unit * self.output
        self.loan = np.maximum(self.wage_bill - self.equity, 0.0)

    @rule
    def premium(self, credit: float) -> float:
        """The borrower's term in Eqs. 3 and 6: α·l^α, where l is this credit over net worth."""
        interest = self.params.interest
        return interest * np.power(credit / self.equity, interest)

    @rule
    def switches(self, old_rate: float, new_rate: float, draw: float) -> bool:
        """Section 5: it takes a lower rate with chance 1 − exp(λ(r_new − r_old)/r_new)."""
        params = self.params
        if params.matching == "random":
            return True
        return _takes_offer(old_rate, new_rate, params.switching, draw)

    @stock_hook
    def choose_lenders(self, banks: list[Any]) -> Iterable[Any]:
        """The banks to ask, in order; the first lends. Override it in plain Python.

        `banks` holds them all, its present one first. Here section 5's rule decides.
        """
        return AsPublished(banks)

    @rule
    def choose_bank(self) -> None:
        """Eq. 6: r = α·A_z^(−α) + α(B/A)^α, at its own bank or at the cheapest that it sees.

        Eqs. 7-8 spell this out for a downstream firm, and Eqs. 9-10 for an upstream one.
        """
        premium = self.premium(self.loan)
        old, new = self.loan_quote + premium, self.loan_rival_quote + premium
        self.loan_switch = self.switches(old, new, self.loan_draw)
        self.loan_rate = np.where(self.loan_switch, new, old)


class Lender(Business):
    """Gives credit to all who ask, and the more cheaply the higher its net worth."""

    base_rate: Column[float] = Column("Its own term in the rates that it charges")
    lent: Column[float] = Column("The credit that it gave this period")
    interest_due: Column[float] = Column("The interest on that credit")
    n_borrowers: Column[int] = Column("Firms it lent to this period, before any failed", np.int64)
    bad_debt: Column[float] = Column("BD: its claims on failed borrowers, with interest")
    lost_interest: Column[float] = Column("The interest within BD")

    @property
    @rule
    def unpaid_income(self) -> float:
        """The part of the income due to it that failed borrowers owed."""
        return self.lost_interest

    @property
    @rule
    def losses(self) -> float:
        """Section 7: BD, and again the unpaid income within it, unless a loss counts once."""
        if self.params.count_loss_once:
            return self.bad_debt
        return self.bad_debt + self.unpaid_income

    @rule
    def quote(self) -> None:
        """The lender's term in Eqs. 3 and 6: α·A^(−α)."""
        interest = self.params.interest
        self.base_rate = interest * np.power(self.equity, -interest)

    @rule
    def bear_losses(self) -> None:
        """Between two periods, when a shock has felled borrowers, their debts are its only news."""
        self.profit = -self.losses
