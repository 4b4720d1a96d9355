"""Section 2.3.3's capital rules, as they bear on one bank. Equation numbers are chapter 2's."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis.market import srisk
from ..core.columns import Column
from ..core.rules import rule
from .company import Company
from .parameters import InterbankParameters
from .ratios import share


class CapitalRule(NamedTuple):
    """The measures that a rule takes for a bank's vulnerability v and its impact m, if any."""

    vulnerability: str = ""
    impact: str = ""


CAPITAL_RULES = {
    "baseline": CapitalRule(),
    "lrmes": CapitalRule("lrmes"),
    "debtrank-vulnerability": CapitalRule("debtrank_vulnerability"),
    "delta-covar": CapitalRule("lrmes", "delta_covar"),
    "debtrank-impact": CapitalRule("debtrank_vulnerability", "debtrank_impact"),
}


def _window(params: InterbankParameters) -> tuple[int]:
    return (params.return_window,)


class Supervised(Company):
    """A lender that must hold equity of ψ·A, with ψ = k/(1 − (1 − k)·s), k = 1/λ and a score s.

    Its four measures are the supervisor's latest, and are kept up only while the rule in force
    or `measure_risk` calls for them.
    """

    leverage_cap: Column[float] = Column("λ, or what a capital rule puts in its place")

    lrmes: Column[float] = Column("LRMES: the share of its equity lost in a long market fall")
    delta_covar: Column[float] = Column(
        "ΔCoVaR: how much its distress deepens the market's worst returns"
    )
    debtrank_vulnerability: Column[float] = Column("DR-vul: share of equity lost in a stress test")
    debtrank_impact: Column[float] = Column("DR-imp: share of all banks' equity lost if it fails")

    shock_losses: Column[float] = Column("Equity lost to shocks that its next return must count")
    past_returns: Column[NDArray[Any]] = Column(
        "r_i: its latest returns on equity, in a ring", shape=_window
    )
    past_business: Column[NDArray[Any]] = Column(
        "Whether it was in business in those periods", bool, shape=_window
    )
    volatility_fit: Column[NDArray[Any]] = Column(
        "(ω, α, γ, β) of its returns' GJR-GARCH", shape=(4,)
    )
    correlation_fit: Column[NDArray[Any]] = Column("(c, d) of its DCC with the market", shape=(2,))
    tail_slope: Column[float] = Column(
        "g: the slope of the market's tail quantile on its return; NaN if unknown"
    )

    @property
    @rule
    def exposure(self) -> float:
        """A: the assets against which it must hold equity."""
        raise NotImplementedError

    @property
    @rule
    def market_shortfall(self) -> float:
        """The capital that it would lack after losing its LRMES."""
        return self.shortfall_after(self.lrmes)

    @property
    @rule
    def network_shortfall(self) -> float:
        """The capital that it would lack after losing its DR-vul."""
        return self.shortfall_after(self.debtrank_vulnerability)

    @rule
    def shortfall_after(self, loss: float) -> Any:
        """max(0, SRISK) on debts of A − E, and nothing while it is closed."""
        lacking = srisk(
            self.exposure - self.equity, self.equity, loss, 1 / self.params.max_leverage
        )
        return np.where(self.failed, 0.0, np.maximum(lacking, 0.0))

    @property
    @rule
    def vulnerability(self) -> float:
        """v, as the rule in force measures it."""
        measure = CAPITAL_RULES[self.params.capital_rule].vulnerability
        return getattr(self, measure) if measure else 0.0

    @property
    @rule
    def impact(self) -> Any:
        """m, as the rule in force measures it, and nothing while it is closed."""
        measure = CAPITAL_RULES[self.params.capital_rule].impact
        return np.where(self.failed, 0.0, np.maximum(getattr(self, measure) if measure else 0, 0))

    @property
    @rule
    def capital_shortfall(self) -> float:
        """Its part of CS, the capital that the system would lack, under the rule in force."""
        return self.shortfall_after(self.vulnerability)

    @rule
    def cap_by_vulnerability(self) -> None:
        """Eqs. 1-2: s = v."""
        self.cap_at(self.vulnerability)

    @rule
    def cap_by_impact(self, charge: float) -> None:
        """Eqs. 3-4: its surcharge is x = m·CS/Σm, and ψ = min(1, k + x/A). `charge` is CS/Σm.

        The thesis writes nw⁺ for x, and ζ or χ for the score s = x/((1 − k)(kA + x)).
        """
        surcharge, k = charge * self.impact, 1 / self.params.max_leverage
        self.cap_at(share(surcharge, (1 - k) * (k * self.exposure + surcharge)))

    @rule
    def cap_at(self, score: float) -> None:
        """1/ψ = λ − (λ − 1)·s."""
        most = self.params.max_leverage
        self.leverage_cap = most - (most - 1) * score
