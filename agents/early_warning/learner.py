"""What firms and banks have in common: they learn a leverage, keep profits, fail and enter."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .learning import NO_STRATEGY, draw_strategy, reinforce, remember
from .parameters import EarlyWarningParameters
from .strategy_grid import LEVERAGES, open_strategies
from .strategy_grid import STEP as STEP


class Learner(Agent):
    """Picks a target leverage each quarter, favouring those that have paid."""

    params: EarlyWarningParameters
    leverages: ClassVar[NDArray[Any]] = LEVERAGES

    strategy: Column[int] = Column(
        "The strategy played, 0 to 14; −1 to sit out, as when old loans rule out every one",
        np.int64,
        start=NO_STRATEGY,
        between=(NO_STRATEGY, len(LEVERAGES) - 1),
    )
    scores: Column[NDArray[Any]] = Column(
        "q: how well each strategy has paid", shape=LEVERAGES.shape
    )
    risks: Column[NDArray[Any]] = Column(
        "v: how much each strategy's profits swing", shape=LEVERAGES.shape
    )
    past_profits: Column[NDArray[Any]] = Column(
        "The last W profits of each strategy", shape=lambda params: (len(LEVERAGES), params.memory)
    )
    times_played: Column[NDArray[Any]] = Column(
        "Profits seen per strategy", np.int64, shape=LEVERAGES.shape
    )

    new_loans: Column[float] = Column("L: loans made this quarter")
    old_loans: Column[float] = Column("φL(t−1): what is left of last quarter's loans")
    profit: Column[float] = Column("π: this quarter's profit")

    choice_draw: Column[float] = Column("Uniform on [0, 1), dealt before `choose_leverage`")
    entry_draw: Column[float] = Column("Uniform on [0, 1), dealt before `enter`")

    @property
    @rule
    def target_leverage(self) -> float:
        """Λ of the strategy played. With none, it counts as the highest."""
        return self.leverages[self.strategy]

    @property
    @rule
    def lowest_target(self) -> float:
        """The Λ that old loans already commit it to."""
        raise NotImplementedError

    @property
    @rule
    def entry_bounds(self) -> tuple[float, float]:
        """The least and the most equity with which one of its kind enters."""
        raise NotImplementedError

    @rule
    def choose_leverage(self) -> None:
        """Eqs. 20-24: draw among the strategies that leave room for old loans (H_a)."""
        params = self.params
        first, last = open_strategies(self, self.leverages, self.lowest_target)
        risks = params.risk_aversion * self.risks if params.risk_aversion else None
        self.strategy = draw_strategy(self.scores, risks, first, last, self.choice_draw, params)

    @rule
    def update_equity(self) -> None:
        """Eqs. 12 and 15: keep 1 − τ of a profit and bear all of a loss; fail at E ≤ 0.

        It sets `opening_equity`, `equity` and `failed`.
        """
        self.opening_equity = self.equity
        self.equity += self.profit - self.params.payout * np.maximum(self.profit, 0.0)
        self.failed = self.equity <= 0.0

    @rule
    def learn(self) -> None:
        """Eq. 19: every score fades by ζ, then the played one becomes (1 − χ)q + π."""
        self.scores *= 1 - self.params.forgetting
        reinforce(self.scores, self.strategy, self.profit, self.params.score_discount)

    @rule
    def learn_risk(self) -> None:
        """Eq. 22: every risk fades by ζ, then the played one becomes (1 − χ)v + σ_π."""
        swing = remember(self.past_profits, self.times_played, self.strategy, self.profit)
        self.risks *= 1 - self.params.forgetting
        reinforce(self.risks, self.strategy, swing, self.params.score_discount)

    @rule
    def enter(self, survivors_mean: float) -> None:
        """Start with equity uniform between the lower bound and the survivors' mean, capped."""
        low, cap = self.entry_bounds
        reading = self.params.entry_size
        high = cap if reading == "fixed" else max(survivors_mean, low)
        if reading == "capped-mean":
            high = min(high, cap)
        equity = low + self.entry_draw * (high - low)
        self.equity = np.minimum(equity, cap) if reading == "capped-draw" else equity
