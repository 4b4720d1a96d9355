"""The bank of sections 1.2.6, 1.2.7 and 2.3.1."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...analysis.portable_math import exp
from ...support.registry import register
from ..core.columns import Column
from ..core.rules import rule
from .capital import Supervised
from .ratios import DUST, ratio_or_zero, share

TAIL = 40  # expected shortfall is the mean of the worst period in every 40, or 2.5%


@register("interbank-bank")
class InterbankBank(Supervised):
    """Lends to firms and banks as far as its equity, its past losses and its liquidity allow.

    A bank that fails keeps its place and its `unique_id`: `failed` is true while it is closed.
    """

    kind = "bank"
    account = "reserves"

    reserves: Column[float] = Column("R: its money at the central bank")
    opening_reserves: Column[float] = Column("R at the start of the period")
    advances: Column[float] = Column("A: what it owes the central bank")
    firm_loans: Column[float] = Column("L: what firms owe it")
    firm_interest: Column[float] = Column("Interest per period on that")
    interbank_loans: Column[float] = Column("I^l: what banks owe it")
    interbank_income: Column[float] = Column("Interest on that")

    credit_supply: Column[float] = Column("L^s: the new loans it offers firms")
    cost_of_funds: Column[float] = Column("cf: the mean rate on its liabilities")
    n_borrowers: Column[int] = Column("Firms that owed it when the credit market closed", np.int64)
    adjusted_degree: Column[float] = Column("Its weight in the concentration index k")
    at_risk: Column[float] = Column("Its exposure when the credit market closed")
    written_off: Column[float] = Column("Loan losses that it has yet to learn from")
    loss_ratios: Column[NDArray[Any]] = Column(
        "Its latest losses over exposure", shape=lambda p: (p.loss_memory,)
    )
    expected_shortfall: Column[float] = Column("ES: the mean of its worst 2.5% of loss ratios")

    maturing_out: Column[float] = Column("What its customers will draw next period to repay loans")
    maturing_in: Column[float] = Column("Principal that firms must repay it next period")
    buffer: Column[float] = Column("Ω: the liquidity it wants to hold")
    interbank_supply: Column[float] = Column("I^s: what it offers other banks")
    short: Column[bool] = Column("Whether it lacks its buffer, and so lends to no firm", bool)

    in_business: Column[bool] = Column("Whether it was open at the start of the period", bool)
    failed_in: Column[int] = Column("The period of its latest failure", np.int64)
    equity_after_defaults: Column[float] = Column("Net worth after defaults, before any bail-in")

    # Balance sheet

    @property
    @rule
    def exposure(self) -> float:
        """Its loans to firms and banks."""
        return self.firm_loans + self.interbank_loans

    @property
    @rule
    def leverage(self) -> float:
        """Exposure over equity as other banks observe it, up to a ceiling."""
        leverage = self.exposure / np.maximum(self.equity, DUST)
        return np.minimum(leverage, self.params.leverage_ceiling)

    @property
    @rule
    def liquidity(self) -> float:
        """R − rr·D: reserves beyond those required."""
        return self.reserves - self.params.reserve_ratio * self.deposits

    @property
    @rule
    def insolvent(self) -> bool:
        """Eq. 17: nw = R + L + I^l − D − A − I^b is negative."""
        return self.equity < -DUST

    @rule
    def open_books(self) -> None:
        """Note the stocks at the start of the period."""
        self.opening_equity = self.equity
        self.opening_deposits = self.deposits
        self.opening_reserves = self.reserves
        self.in_business = np.logical_not(self.failed)

    # Capital

    @property
    @rule
    def leverage_limit(self) -> float:
        """λmax = min(1/(ϕ·ES), λ)."""
        required = self.params.shortfall_weight * self.expected_shortfall
        return 1 / np.maximum(required, 1 / self.leverage_cap)

    @property
    @rule
    def room(self) -> Any:
        """Eq. 26, which is Eq. 18 with λmax for λ: λmax·nw − L − I^l. Nothing while closed."""
        room = np.maximum(self.leverage_limit * self.equity - self.exposure, 0.0)
        return np.where(self.failed, 0.0, room)

    @rule
    def learn_from_losses(self) -> None:
        """ES: the mean of the worst 2.5% of its last τ_ES loss ratios."""
        memory = self.params.loss_memory
        self.loss_ratios[..., self.model.period % memory] = share(self.written_off, self.at_risk)
        self.written_off = 0.0
        worst = -(-memory // TAIL)
        self.expected_shortfall = np.sort(self.loss_ratios)[..., -worst:].sum(axis=-1) / worst

    # Lending to firms

    @rule
    def plan_lending(self) -> None:
        """Eq. 26 unless it is short of liquidity. Eqs. 21-22: cf weighs each source's rate."""
        params = self.params
        self.credit_supply = np.where(self.short, 0.0, self.room)
        # Written as a premium over r_D, so that banks with only deposits tie exactly.
        borrowed = self.advances + self.debt
        paid = params.advance_rate * self.advances + self.interest_due
        premium = ratio_or_zero(paid - params.deposit_rate * borrowed, self.deposits + borrowed)
        self.cost_of_funds = params.deposit_rate + premium

    @rule
    def quote_firm(self, leverage: float) -> float:
        """Eqs. 19-20: r = (1 + cf − ρ/ℓ)/(1 − ρ) − 1, with ρ = 1 − exp(−v_f·ℓ·ES).

        Eq. 19 writes ψ for v_f, and Eq. 20 writes φ for the recovery rate 1/ℓ.
        """
        params = self.params
        risk = 1 - exp(-params.firm_risk_pricing * leverage * self.expected_shortfall)
        recovery = np.minimum(1 / leverage, 1.0 if params.cap_recovery else np.inf)
        return (1 + self.cost_of_funds - risk * recovery) / (1 - risk) - 1

    @rule
    def measure_degree(self) -> None:
        """Eq. 29 of the early-warning paper, on loans to firms; 0 while it is closed."""
        reach = self.n_borrowers / self.params.n_firms
        degree = reach * ratio_or_zero(self.firm_loans, self.equity) * self.firm_loans
        self.adjusted_degree = np.where(self.failed, 0.0, degree)

    @rule
    def earn(self) -> None:
        """Eq. 23: Π = r_L·R + interest on loans − r_H·A − r_D·D, less interest on I^b."""
        params = self.params
        income = params.reserve_rate * self.opening_reserves
        income += self.firm_interest + self.interbank_income
        costs = params.advance_rate * self.advances + params.deposit_rate * self.opening_deposits
        if params.interbank_interest == "before-tax":
            costs += self.interest_due
        else:
            self.equity -= self.interest_due
        self.profit = income - costs

    # Liquidity

    @property
    @rule
    def advance_needed(self) -> float:
        """Eq. 7: ΔA = −min(R − rr·D, A). It is negative when the bank repays.

        The printed I^l − I^b is left out, so that funds borrowed from banks retire advances.
        """
        return -np.minimum(self.liquidity, self.advances)

    @rule
    def set_buffer(self) -> None:
        """Eq. 27: Ω is next period's expected outflow less its expected inflow.

        Out: (r_D + ES)·D + (1 + r_H)·A + the principal that its customers must repay.
        In: interest on loans + (1 − ES) × the principal due to it + r_L·R.
        """
        params, shortfall = self.params, self.expected_shortfall
        withdrawals = (params.deposit_rate + shortfall) * self.deposits + self.maturing_out
        outflow = withdrawals + (1 + params.advance_rate) * self.advances
        repayments = self.firm_interest + (1 - shortfall) * self.maturing_in
        inflow = repayments + params.reserve_rate * self.reserves
        self.buffer = np.maximum(outflow - inflow, 0.0 if params.floor_buffer else -np.inf)

    @rule
    def plan_interbank(self) -> None:
        """Eqs. 28-29: I^d = Ω − (R − rr·D), or I^s = min(R − rr·D − Ω, its room to lend)."""
        surplus = np.where(self.failed, 0.0, self.liquidity - self.buffer)
        self.demand = np.maximum(-surplus, 0.0)
        self.interbank_supply = np.minimum(np.maximum(surplus, 0.0), self.room)

    @rule
    def quote_bank(self, leverage: float) -> float:
        """Eqs. 30-31: r = (1 + r_L − φ_b·ρ)/(1 − ρ) − 1, with ρ = 1 − exp(−v_b·lev·ES).

        Eq. 31 writes s for v_b.
        """
        params = self.params
        risk = 1 - exp(-params.bank_risk_pricing * leverage * self.expected_shortfall)
        return (1 + params.reserve_rate - params.expected_recovery * risk) / (1 - risk) - 1

    # Failure

    @property
    @rule
    def deposit_haircut(self) -> float:
        """The share of their money that depositors lose if it is wound up now."""
        if self.params.liquidation:
            return share(self.deficit - self.debt, self.deposits)
        return share(self.deficit, self.deposits + self.debt)

    @property
    @rule
    def interbank_haircut(self) -> float:
        """The same for other banks: equal in chapter 1, and first to lose in chapter 2."""
        if self.params.liquidation:
            return share(self.deficit, self.debt)
        return share(self.deficit, self.deposits + self.debt)

    @property
    @rule
    def capital_needed(self) -> float:
        """Section 1.2.7: what brings its equity to the share e of its assets."""
        assets = np.maximum(self.reserves, 0.0) + self.exposure
        return np.maximum(self.params.new_bank_equity * assets - self.equity, 0.0)

    @property
    @rule
    def appetite(self) -> float:
        """Section 2.3.1: the liquidated loans it will buy, from spare liquidity and capital."""
        return np.minimum(np.maximum(self.liquidity - self.advances, 0.0), self.room)
