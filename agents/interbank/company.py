"""What firms and banks have in common: owners, taxes, and lenders of their own."""

import numpy as np

from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .parameters import InterbankParameters


class Company(Agent):
    """Pays tax and dividends out of a profit, and bears a loss in full."""

    params: InterbankParameters

    deposits: Column[float] = Column("D: a firm's money at its bank, or what a bank owes customers")
    opening_deposits: Column[float] = Column("D at the start of the period")
    debt: Column[float] = Column("What it owes on loans: L for a firm, I^b for a bank")
    interest_due: Column[float] = Column("Interest per period on that debt")
    demand: Column[float] = Column("The loans that it asks for: L^d for a firm, I^d for a bank")
    profit: Column[float] = Column("Π: this period's profit before tax")
    tax: Column[float] = Column("Tax on that profit")
    dividend: Column[float] = Column("What its owners get of that profit")

    @property
    @rule
    def deficit(self) -> float:
        """What its debts exceed its assets by."""
        return np.negative(self.equity)

    @rule
    def share_profit(self) -> None:
        """Eqs. 16 and 24: equity keeps (1 − θ)(1 − δ) of a profit."""
        gain = np.maximum(self.profit, 0.0)
        self.tax = self.params.tax * gain
        self.dividend = self.params.dividend_share * (gain - self.tax)
        self.equity += self.profit - self.tax - self.dividend
