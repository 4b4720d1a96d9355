"""How learning and entry differ from the early-warning economy (section 2.4 and the appendix)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.columns import Column
from ..core.rules import rule
from ..early_warning.learner import Learner
from ..early_warning.learning import NO_STRATEGY, draw_strategy, reinforce, remember
from .parameters import PolicyParameters

LEVELS = 19


class GradualLearner(Learner):
    """Moves its target leverage by at most one level a quarter.

    The paper's λ is equity over assets. Here h = 1/λ, and `target_leverage` is Λ = h − 1.
    """

    params: PolicyParameters  # pyright: ignore[reportIncompatibleVariableOverride]

    strategy: Column[int] = Column(
        "The level played, 0 to 18; −1 until its first quarter",
        np.int64,
        start=NO_STRATEGY,
        between=(NO_STRATEGY, LEVELS - 1),
    )
    scores: Column[NDArray[Any]] = Column("q: how well each level has paid", shape=(LEVELS,))
    risks: Column[NDArray[Any]] = Column("v: how much each level's profits swing", shape=(LEVELS,))
    past_profits: Column[NDArray[Any]] = Column(
        "The last W profits of each level", shape=lambda params: (LEVELS, params.memory)
    )
    times_played: Column[NDArray[Any]] = Column("Profits seen per level", np.int64, shape=(LEVELS,))
    n_links: Column[int] = Column("n: the loans it agreed this quarter, one per partner", np.int64)

    @property
    @rule
    def lowest_target(self) -> float:
        """Eqs. 4 and 10 with no new loan."""
        return self.old_loans / self.equity

    @property
    @rule
    def highest_level(self) -> int:
        """The last level that it would consider."""
        return LEVELS - 1

    @rule
    def forget(self) -> None:
        """Every score and risk fades by ξ, before the choice."""
        self.scores *= 1 - self.params.forgetting
        self.risks *= 1 - self.params.forgetting

    @rule
    def choose_leverage(self) -> None:
        """Eqs. 14-15: draw among the current level and its neighbours, as far as allowed.

        From outside the allowed range it moves to the nearest level inside, and with none allowed
        to the lowest. A newcomer draws from the whole range, evenly since it has no scores.
        """
        lowest, highest = self.leverages.searchsorted(self.lowest_target), self.highest_level
        nearest = np.minimum(np.maximum(self.strategy, lowest), highest)
        reach = np.where(self.strategy == NO_STRATEGY, LEVELS, nearest == self.strategy)
        first = np.maximum(nearest - reach, lowest, dtype=float)
        last = np.minimum(nearest + reach, highest, dtype=float)
        drawn = draw_strategy(self.scores, self.risks, first, last, self.choice_draw, self.params)
        self.strategy = np.maximum(drawn, 0)

    @rule
    def learn(self) -> None:
        """Eq. 13: the played level's score becomes (1 − χ)q + χπ."""
        weight = self.params.score_discount
        reinforce(self.scores, self.strategy, weight * self.profit, weight)

    @rule
    def learn_risk(self) -> None:
        """v of Eq. 14, as in the early-warning paper: the played level's becomes (1 − χ)v + σ_π."""
        swing = remember(self.past_profits, self.times_played, self.strategy, self.profit)
        reinforce(self.risks, self.strategy, swing, self.params.score_discount)

    @rule
    def enter(self, survivors_mean: float) -> None:
        """Start within 10% of the survivors' mean equity."""
        self.equity = survivors_mean * (0.9 + 0.2 * self.entry_draw)
