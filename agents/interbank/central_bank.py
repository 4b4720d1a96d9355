"""The central bank of section 1.2.4, with the liquidation agency of section 2.3.1."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.registry import register
from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .parameters import InterbankParameters


@register("central-bank")
class CentralBank(Agent):
    """Issues all money, lends to any bank that lacks reserves, and keeps no profit."""

    params: InterbankParameters

    kind = "central_bank"
    noun = "central bank"
    can_fail = False
    account = "balance"
    leverage = 0.0

    balance: Column[float] = Column("Minus the money it has issued, so all accounts sum to zero")
    bills: Column[float] = Column("B: the government's debt to it")
    advances: Column[float] = Column("A: the banks' debt to it")
    firm_loans: Column[float] = Column("Loans to firms that its agency has bought and still holds")
    firm_interest: Column[float] = Column("Interest per period on those")
    interbank_loans: Column[float] = Column("Interbank loans that its agency has bought")
    interbank_income: Column[float] = Column("Interest on those")
    profit: Column[float] = Column("Π_CB: this period's profit, apart from the agency's result")

    # As the banks' supervisor (section 2.3.2). The rings are filled in turn.
    past_recoveries: Column[NDArray[Any]] = Column(
        "The latest recovery rates on loans, interbank loans and deposits",
        shape=lambda p: (3, p.recovery_memory),
    )
    recoveries_seen: Column[NDArray[Any]] = Column("How many of each", np.int64, shape=(3,))
    market_returns: Column[NDArray[Any]] = Column(
        "r_m: the latest returns", shape=lambda p: (p.return_window,)
    )
    returns_seen: Column[int] = Column("How many periods' returns it has stored", np.int64)
    returns_fitted: Column[int] = Column("How many it had stored at the latest fit", np.int64)
    volatility_fit: Column[NDArray[Any]] = Column(
        "(ω, α, γ, β) of the market's GJR-GARCH", shape=(4,)
    )
    debtrank_vulnerability_tested_in: Column[int] = Column(
        "The latest such test's period", np.int64
    )
    debtrank_impact_tested_in: Column[int] = Column("The latest such test's period", np.int64)

    @rule
    def earn(self, reserves: float) -> None:
        """Eq. 6: Π = r_H·A + r_B·B − r_L·R. The agency's interest comes on top."""
        params = self.params
        income = params.advance_rate * self.advances + params.bill_rate * self.bills
        self.profit = income - params.reserve_rate * reserves
        self.equity += self.profit + self.firm_interest + self.interbank_income
