"""The credit chain: one period, stage by stage."""

from math import log10

import numpy as np

from ...agents import register
from ...agents.supply_chain.firm import ChainFirm
from ..accounts import require, require_equal
from ..core.collapse_flags import SPELL
from .avalanches import SIZE_CLASSES, follow_avalanches
from .market import SupplyMarket
from .series import SERIES
from .state import SupplyChainState
from .view import VIEW


@register("supply-chain")
class SupplyChainModel(SupplyChainState):
    """Firms in levels supply one another on credit, and bankruptcies run along the chain.

    The economy grows exponentially, so each period is kept in units of its opening mean net worth.
    Multiply a firm's amounts by 10 ** `log_unit` for those of the paper.
    """

    title = "Credit chain"
    citation = (
        "Battiston, Delli Gatti, Gallegati, Greenwald and Stiglitz (2007), Journal of Economic "
        "Dynamics and Control 31(6)"
    )
    recorded = SERIES
    view = VIEW
    default_periods = 1000
    burn_in = 200

    def populate(self) -> None:
        size = self.params.n_levels * self.params.firms_per_level
        self.firms = self.add_sector(ChainFirm, size)
        self.market = self.add_ledger(SupplyMarket(self, self.firms))
        for name in ("equity", "opening_equity", "output", "supplies", "paid_output", "price"):
            self.firms.values(name)[:] = 1.0
        self.log_unit = 0.0
        self.n_active = size
        self.ended_avalanches = np.zeros(len(SIZE_CLASSES), np.int64)

    def step(self) -> None:
        """One period."""
        firms, market = self.firms, self.market
        self.open_books()
        self.deal_draws()

        # Orders go up
        market.show_suppliers()
        firms.do("plan_output").do("weigh_suppliers")
        shares = market.place_orders()

        # Goods come down
        firms.do("meet_chance")
        market.deliver(shares)
        firms.do("count_costs")
        self.raise_costs_after_failures()

        # Money goes up
        market.settle(shares)
        firms.do("update_equity").do("wait")
        self.follow_avalanches()

        self.admit_entrants()
        self.record()

    def open_books(self) -> None:
        """Make the mean net worth the unit, so that no run is long enough to overflow."""
        firms = self.firms
        unit = firms.total("equity") / len(firms) or 1.0  # shocks can leave too little to divide
        firms.do("open_books", unit)
        self.log_unit += log10(unit)
        self.n_active = len(firms) - int(np.count_nonzero(firms.table["failed"]))

    def deal_draws(self) -> None:
        """Give every place this period's random numbers, idle or not."""
        self.streams["prices"].random(out=self.firms.table["price_draw"])
        self.streams["lost output"].random(out=self.firms.table["loss_draw"])

    def raise_costs_after_failures(self) -> None:
        """Eq. 32. Without feedback it would multiply by 1, so its sums are spared."""
        if self.params.local_feedback or self.params.global_feedback:
            self.firms.do("pay_risk_premium", self.market.measure_lost_output())

    def follow_avalanches(self) -> None:
        """Join this period's bankruptcies to their neighbours' of this period and the last."""
        table, market = self.firms.table, self.market
        follow_avalanches(
            market.suppliers,
            market.width,
            table["bankrupt"],
            table["avalanche"],
            table["avalanche_size"],
            self.ended_avalanches,
        )

    def admit_entrants(self) -> None:
        """Fill the places whose idle time is over, unless no net worth is left to size them by."""
        firms, table = self.firms, self.firms.table
        failed, sunk = {firms.kind: table["bankrupt"]}, {firms.kind: table["left_unpaid"]}
        self.history_keeper.note_agents(failed, sunk, self.log_unit)
        mean = firms.total("equity") / len(firms)
        if mean:
            rows = (table["failed"] > table["idle"]).nonzero()[0]
            firms.replace(rows)
            firms.do_at(rows, "enter", mean)
        firms.note_exits(table["bankrupt"].nonzero()[0])

    def record(self) -> None:
        super().record()
        if self.firms.total("equity") / len(self.firms) == 0:
            self.stop(f"The economy died in period {self.period}: no firm has any net worth left.")

    def absorb_shock(self) -> None:
        """A firm that lost everything trades once more, and goes bankrupt when its bills fall due.

        Only then does it owe anything, so only then can its failure spread. Lesser losses stand.
        """
        table = self.firms.table
        ruined = (table["equity"] <= 0) & (table["opening_equity"] > 0)
        table["equity"][ruined] = table["opening_equity"][ruined]
        table["doomed"] |= ruined

    @property
    def flag(self) -> str | None:
        history = self.datacollector.model_vars
        failures, active = history["firm_failures"][-SPELL:], history["active_share"][-SPELL:]
        if len(failures) == SPELL and sum(failures) > sum(active) * len(self.firms) / 2:
            return "Collapse: most active firms go bankrupt every period."
        if self.period and not self.firms.total("output"):
            return "Standstill: nothing was produced."
        return None

    def check(self) -> None:
        """Raise `AccountingError` if an identity is broken."""
        self.market.check()
        table = self.firms.table
        equity, failed, idle = table["equity"], table["failed"], table["idle"]
        require("net worth is finite and not negative", (equity >= 0) & np.isfinite(equity))
        require("a failed firm has no net worth", ~failed | (equity == 0))
        require("a bankrupt firm has failed", failed | ~table["bankrupt"])
        if not self.stop_reason:
            require("a place is idle from a failure until an entry", failed == (idle > 0))
        require("an idle place makes nothing", ~failed | table["bankrupt"] | (table["output"] == 0))
        require(
            "no firm wants more than its capacity", table["desired_output"] <= table["capacity"]
        )
        # Divided first, lest the sums overflow; below `tiny`, rounding is no longer relative.
        promised = (table["expected_output"] / table.size).reshape(-1, self.market.width).sum(1)
        most = promised[:-1] * (1 + 1e-9) + np.finfo(float).tiny
        require("no level expects more than the one above", promised[1:] <= most)
        require_equal("bankruptcies are the exits", table["bankrupt"].sum(), len(self.firms.exits))
