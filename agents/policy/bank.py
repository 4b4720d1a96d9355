"""How the policy paper's bank (section 2.2) differs from the early-warning paper's."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ...support.registry import register
from ..core.columns import Column
from ..core.rules import rule
from ..early_warning.bank import Bank
from ..early_warning.strategy_grid import new_credit
from .learner import LEVELS, GradualLearner


@register("policy-bank")
class PolicyBank(GradualLearner, Bank):  # pyright: ignore[reportIncompatibleVariableOverride]
    """Lends up to 99 times its equity, pays for each link, and may be restricted.

    Inherited rules cite the early-warning paper, whose Eq. 15 (equity) is Eq. 12 in this one.
    """

    leverages: ClassVar[NDArray[Any]] = np.linspace(10, 100, LEVELS) - 1

    restricted: Column[bool] = Column(
        "Whether it must turn barred firms down this quarter", np.bool_
    )
    reported_book: Column[float] = Column(
        "Its loan book in the latest quarter, before any borrower failed"
    )

    @rule
    def plan_lending(self) -> None:
        """Eq. 10: L^s = (h − 1)E − φL(t−1)."""
        self.supply = new_credit(self, self.target_leverage * self.equity - self.old_loans)

    @rule
    def note_credit(self) -> None:
        """What next quarter's policy will look back on."""
        self.reported_book = self.loan_book

    @rule
    def earn(self) -> None:
        """Eq. 11: π = interest − BD − r(E + D) − F, less section 2.3's F_a for each new loan."""
        super().earn()
        self.profit -= self.params.link_cost * self.n_links
