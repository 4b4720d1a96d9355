"""How the policy paper's firm (section 2.1) differs from the early-warning paper's."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ...analysis.portable_math import power
from ...support.registry import register
from ..core.columns import Column
from ..core.rules import rule
from ..early_warning.firm import Firm
from .learner import LEVELS, GradualLearner
from .paying_levels import last_paying_level

ROUNDING = 1e-9


@register("policy-firm")
class PolicyFirm(GradualLearner, Firm):  # pyright: ignore[reportIncompatibleVariableOverride]
    """Meets diminishing returns, pays for each link, and may be barred for its debt.

    Inherited rules cite the early-warning paper. Its Eqs. 2-3 have the same numbers in this one,
    its Eqs. 9-10 (u = m + ε) are Eqs. 7-8, and its Eq. 12 (equity) is Eq. 9.
    """

    leverages: ClassVar[NDArray[Any]] = np.linspace(1, 10, LEVELS) - 1

    realised_leverage: Column[float] = Column("Debt over equity when it last produced")
    satisfied: Column[bool] = Column(
        "Whether it got all it asked for when it last produced", np.bool_
    )
    barred: Column[bool] = Column("Whether restricted banks turn it down this quarter", np.bool_)
    drop_draw: Column[float] = Column("Uniform on [0, 1), dealt before it may drop a lender")

    @property
    @rule
    def highest_level(self) -> int:
        """Section 2.4: a loan x must bring more than it costs, mρ[(K + x)^β − K^β] > (r + αh)x.

        K is equity and old loans, so K + x = hE.
        """
        return last_paying_level(self.leverages, self.equity, self.old_loans, self.params)

    @rule
    def face_cap(self, in_force: bool) -> None:
        """Section 3.2: while any bank is restricted, debt above the cap bars a firm from it."""
        self.barred = in_force and self.realised_leverage > self.params.leverage_cap + ROUNDING

    @rule
    def plan_borrowing(self) -> None:
        """Eqs. 4-5: L^d = (h − 1)E − φL(t−1), at the rate αh + r. Section 2.3: p_R = ιh."""
        super().plan_borrowing()
        self.rate += self.params.risk_premium
        self.refusal_chance += self.params.refusal

    @rule
    def note_credit(self) -> None:
        """What next quarter's policy and its choice of lenders will look back on."""
        self.realised_leverage = self.leverage
        self.satisfied = self.demand - self.new_loans <= ROUNDING * self.demand

    @rule
    def produce(self) -> None:
        """Eq. 1: Y = ρK^β."""
        self.output = self.params.productivity * power(self.capital, self.params.returns_to_scale)

    @rule
    def earn(self) -> None:
        """Eq. 6: π = uY − rE − r_i·L − φ·r_i(t−1)·L(t−1) − n·F_a − F, with n new loans."""
        super().earn()
        self.profit -= self.params.link_cost * self.n_links
