"""The central bank of section 1.2.4, with the liquidation agency of section 2.3.1."""

import numpy as np

from ..base import Agent
from ..columns import Column
from ..registry import register
from ..rules import rule


@register("central-bank")
class CentralBank(Agent):
    """Issues all money, lends to any bank that lacks reserves, and keeps no profit."""

    kind = "central_bank"
    noun = "central bank"
    can_fail = False
    account = "balance"
    leverage = 0.0

    balance = Column("Minus the money it has issued, so that all accounts add up to zero")
    bills = Column("B: the government's debt to it")
    advances = Column("A: the banks' debt to it")
    firm_loans = Column("Loans to firms that its agency has bought and not yet resold")
    firm_interest = Column("Interest per period on those")
    interbank_loans = Column("Interbank loans that its agency has bought")
    interbank_income = Column("Interest on those")
    profit = Column("Π_CB: this period's profit, apart from the agency's result")

    # As the banks' supervisor (section 2.3.2). The rings are filled in turn.
    past_recoveries = Column(
        "The latest recovery rates on loans, interbank loans and deposits",
        shape=lambda p: (3, p.recovery_memory),
    )
    recoveries_seen = Column("How many of each it has seen", np.int64, shape=(3,))
    market_returns = Column("r_m: the latest returns", shape=lambda p: (p.return_window,))
    returns_seen = Column("How many periods' returns it has stored", np.int64)
    returns_fitted = Column("How many it had stored at the latest fit", np.int64)
    volatility_fit = Column("(ω, α, γ, β) of the market's GJR-GARCH", shape=(4,))
    debtrank_vulnerability_tested_in = Column("The period of the latest such test", np.int64)
    debtrank_impact_tested_in = Column("The period of the latest such test", np.int64)

    @rule
    def earn(self, reserves: float) -> None:
        """Eq. 6: Π = r_H·A + r_B·B − r_L·R. The agency's interest comes on top."""
        params = self.params
        income = params.advance_rate * self.advances + params.bill_rate * self.bills
        self.profit = income - params.reserve_rate * reserves
        self.equity += self.profit + self.firm_interest + self.interbank_income
