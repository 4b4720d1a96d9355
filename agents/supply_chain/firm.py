"""The firm of Battiston, Delli Gatti, Gallegati, Greenwald and Stiglitz (2007), section 2."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.registry import register
from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .parameters import SupplyChainParameters

SUPPLIERS = 3
STATUSES = ("active", "lost its output", "idle", "bankrupt", "bankrupt, left unpaid")


@register("chain-firm")
class ChainFirm(Agent):
    """Orders from three suppliers, makes what they enable it to, and sells to three customers.

    A bankrupt firm keeps its place, idle, until an entrant takes it τ periods later.
    """

    params: SupplyChainParameters

    kind = "firm"

    # Its own decisions and results
    capacity: Column[float] = Column("θA: the most that it wants to make")
    order_weights: Column[NDArray[Any]] = Column(
        "O_ij, up to a factor: how it splits its order", shape=(SUPPLIERS,)
    )
    price: Column[float] = Column("u: its relative price")
    spared: Column[float] = Column("S: 0 if this period's output is lost, otherwise 1")
    cost: Column[float] = Column("C: all its costs")
    profit: Column[float] = Column("π")
    growth: Column[float] = Column("This period's relative change in net worth; −1 at bankruptcy")
    bankrupt: Column[bool] = Column("Whether it went bankrupt this period", np.bool_)
    idle: Column[int] = Column("Periods until an entrant replaces it; 0 while active", np.int64)
    last_output: Column[float] = Column("Y*: its output in the period of its bankruptcy")

    # What the market tells it
    supplier_equity: Column[NDArray[Any]] = Column("A_j: suppliers' net worth", shape=(SUPPLIERS,))
    desired_output: Column[float] = Column("Y^d: its orders, up to its capacity (Eqs. 3, 5)")
    expected_output: Column[float] = Column("Y^e: what its suppliers promise (Eq. 6)")
    output: Column[float] = Column("Y: what it made (Eq. 8)")
    supplies: Column[float] = Column("Σ u_j·Q_ij·Y_j: what it received, at its suppliers' prices")
    last_deliveries: Column[NDArray[Any]] = Column(
        "What each supplier sent when it was last active", shape=(SUPPLIERS,)
    )
    missing_supplies: Column[float] = Column("The sum of those over the suppliers now idle")
    local_loss: Column[float] = Column("Idle neighbours' former share of all neighbours' output")
    paid_output: Column[float] = Column("Y^s: the output that it is paid for")
    left_unpaid: Column[bool] = Column("Whether it failed only because a customer did", np.bool_)
    avalanche: Column[int] = Column("A label for the avalanche it fell in this period", np.int64)
    avalanche_size: Column[int] = Column("The size so far of its `avalanche`", np.int64)

    # What chance and shocks deal it
    price_draw: Column[float] = Column("Uniform on [0, 1)")
    loss_draw: Column[float] = Column("Uniform on [0, 1)")
    doomed: Column[bool] = Column("Whether a shock bankrupts it at the next settlement", np.bool_)

    @property
    @rule
    def level(self) -> int:
        """1 for a primary producer, up to M for a retailer."""
        return self.model.market.levels[self.row]

    @property
    @rule
    def position(self) -> int:
        """Its place in the ring of its level, from 0."""
        return self.model.market.positions[self.row]

    @property
    @rule
    def status(self) -> Any:
        """How the latest period ended for it, as a position in `STATUSES`."""
        lost = (self.spared == 0) & (self.expected_output > 0)
        return np.where(self.bankrupt, 3 + self.left_unpaid, np.where(self.failed, 2, lost))

    @property
    @rule
    def leverage(self) -> float:
        """Trade credit is settled within the period, so no debt is ever carried."""
        return 0.0

    @rule
    def open_books(self, unit: float) -> None:
        """Restate its stocks in a new unit. No equation depends on the scale."""
        self.equity /= unit
        self.last_output /= unit
        self.last_deliveries /= unit
        self.opening_equity = self.equity

    @rule
    def plan_output(self) -> None:
        """Eqs. 3 and 5: capacity is θA."""
        self.capacity = self.params.productivity * self.equity

    @rule
    def weigh_suppliers(self) -> None:
        """Eq. 17: O_ij = 1/3, even for an idle supplier. Eq. 18: O_ij = A_j / ΣA."""
        self.order_weights = 1.0 if self.params.orders == "even" else self.supplier_equity

    @rule
    def meet_chance(self) -> None:
        """u is uniform on 1 ± δ_P. Eq. 8: S = 0 with probability q."""
        spread = self.params.price_range
        self.price = 1 - spread + 2 * spread * self.price_draw
        self.spared = self.loss_draw >= self.params.loss_chance

    @rule
    def count_costs(self) -> None:
        """Eqs. 10-12: C = c_s·Σu_j·Q_ij·Y_j + c_r·Y^e. Eq. 16: rigid resources await the idle."""
        params = self.params
        awaited = self.expected_output
        if params.resources == "rigid":
            awaited = awaited + self.missing_supplies
        self.cost = params.input_cost * self.supplies + params.resource_cost * awaited

    @rule
    def pay_risk_premium(self, global_loss: float) -> None:
        """Eq. 32: C is multiplied by 1 + η_loc·(share of output lost nearby) + η_glob·(in all)."""
        params = self.params
        everywhere = 1 + params.global_feedback * global_loss
        self.cost *= everywhere + params.local_feedback * self.local_loss

    @rule
    def earn(self) -> None:
        """Eq. 13: π = u·Y^s − C."""
        self.profit = self.price * self.paid_output - self.cost

    @rule
    def face_losses(self) -> None:
        """Eq. 15: it is bankrupt if π < −βA."""
        self.bankrupt = self.profit < -self.params.bankruptcy_loss * self.equity

    @rule
    def update_equity(self) -> None:
        """Eq. 14: A′ = ρA + π, and nothing after a bankruptcy."""
        self.equity = np.where(
            self.bankrupt, 0.0, self.params.retention * self.equity + self.profit
        )
        opening = self.opening_equity
        self.growth = (self.equity - opening) / (opening + (opening == 0))

    @rule
    def wait(self) -> None:
        """Section 2.7: a bankruptcy in period t leaves the place idle from t + 1 to t + τ."""
        self.idle += self.params.idle_periods * self.bankrupt - self.failed
        self.failed |= self.bankrupt
        self.last_output += self.bankrupt * self.output

    @rule
    def enter(self, mean_equity: float) -> None:
        """Section 4.1: A = e·Ā."""
        self.equity = self.params.entry_share * mean_equity
