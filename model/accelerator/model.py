"""The financial-accelerator economy: one period, stage by stage."""

from typing import Any

import numpy as np
from mesa.agent import AgentSet

from ...agents import AcceleratorBank, DownstreamFirm, Sector, UpstreamFirm, register
from ...agents.accelerator.parameters import AcceleratorParameters
from ...agents.accelerator.roles import MEAN_EQUITY
from ...agents.base import noun_for
from ..accounts import require, require_equal
from ..economy import Economy
from .market import BANK_LOAN, TRADE_CREDIT, PartnerMarket
from .series import SERIES
from .view import VIEW

RUNAWAY = 1000  # times the first period's output; at the defaults a lucky firm can add hundreds
COLLAPSE_PERIODS = 20
CREDIT = ("lent", "interest_due", "n_borrowers")
LOSSES = ("bad_debt", "lost_interest")


@register("accelerator")
class AcceleratorModel(Economy):
    """Firms owe suppliers and both owe banks, so one failure can bring down the next."""

    title = "Financial accelerator"
    citation = (
        "Delli Gatti, Gallegati, Greenwald, Russo and Stiglitz (2010), Journal of Economic "
        "Dynamics and Control 34, 1627-1650"
    )
    parameter_class = AcceleratorParameters
    stock_classes = (DownstreamFirm, UpstreamFirm, AcceleratorBank)
    recorded = SERIES
    view = VIEW
    default_periods = 1000

    def populate(self) -> None:
        params = self.params
        downstream_class, upstream_class, bank_class = self.stock_classes
        self.downstream: Sector[Any] = self.add_sector(downstream_class, params.n_downstream)
        self.upstream: Sector[Any] = self.add_sector(upstream_class, params.n_upstream)
        self.banks: Sector[Any] = self.add_sector(bank_class, params.n_banks)
        for sector in self.sectors.values():
            sector.values("equity")[:] = sector.values("opening_equity")[:] = MEAN_EQUITY
        self.downstream_loans, self.upstream_loans, self.trade_credit = (
            self.add_ledger(PartnerMarket(self, *market))
            for market in (
                (BANK_LOAN, self.banks, self.downstream),
                (BANK_LOAN, self.banks, self.upstream),
                (TRADE_CREDIT, self.upstream, self.downstream),
            )
        )
        self.shock_toll: dict[str, dict[str, float]] = {}
        """By kind of agent, the failures and bad debt from shocks since the last recorded row."""

    @property
    def firms(self) -> AgentSet:
        """Downstream and upstream firms together."""
        return AgentSet([*self.downstream, *self.upstream], self.random)

    @property
    def markets(self) -> tuple[PartnerMarket, ...]:
        return self.trade_credit, self.downstream_loans, self.upstream_loans

    def step(self) -> None:
        """One period."""
        downstream, upstream, banks = self.downstream, self.upstream, self.banks
        self.clear_books(*CREDIT, *LOSSES)

        # Plans and prices
        downstream.do("open_period").do("produce")
        upstream.do("open_period").do("quote")
        banks.do("open_period").do("quote")

        # Trade credit
        self.trade_credit.show_quotes()
        downstream.do("choose_supplier")
        self.trade_credit.lend()
        upstream.do("produce")

        # Bank credit
        for market in (self.downstream_loans, self.upstream_loans):
            market.show_quotes()
            market.debtors.do("choose_bank")
            market.lend()
        banks.do("measure_degree")

        # Sales, and the losses that pass up the chain
        self.streams["prices"].random(out=downstream.table["price_draw"])
        downstream.do("earn").do("update_equity")
        self.settle_lenders("earn")

        self.record()
        self.replace_failed("entry")

    def clear_books(self, *columns: str) -> None:
        """Markets add to the lenders' totals, so these start from zero."""
        for table in (self.upstream.table, self.banks.table):
            for name in columns:
                table[name].fill(0)

    def settle_lenders(self, reckon_profit: str) -> None:
        """Suppliers settle before banks, so a supplier that its customers ruin defaults at once."""
        self.trade_credit.write_off_bad_debt()
        self.upstream.do(reckon_profit).do("update_equity")
        self.downstream_loans.write_off_bad_debt()
        self.upstream_loans.write_off_bad_debt()
        self.banks.do(reckon_profit).do("update_equity")

    def record(self) -> None:
        super().record()
        self.shock_toll = {}

    def replace_failed(self, stream: str) -> None:
        """Each failed agent gives way to a small entrant, and its links are drawn afresh."""
        for market in self.markets:
            market.redraw_failed_links(stream)
        for kind, sector in self.sectors.items():
            rows = sector.table["failed"].nonzero()[0]
            sector.replace(rows)
            self.streams[f"{kind} {stream}"].random(out=sector.table["entry_draw"])
            sector.do_at(rows, "enter")

    def absorb_shock(self) -> None:
        """As if the victims had failed at the close of the last period, owing its credit."""
        self.clear_books(*LOSSES)
        self.downstream.values("failed")[:] = self.downstream.values("equity") <= 0
        self.settle_lenders("bear_losses")
        for kind, sector in self.sectors.items():
            toll = self.shock_toll.setdefault(kind, {"failed": 0, "bad_debt": 0.0})
            for column in toll.keys() & sector.table.declared.keys():
                toll[column] += sector.total(column)
        self.replace_failed("entry after a shock")

    @property
    def flag(self) -> str | None:
        history = self.datacollector.model_vars
        if self.period and history["output"][-1] > RUNAWAY * history["output"][0]:
            return f"Runaway: output is over {RUNAWAY:,} times its first value."
        for kind, sector in self.sectors.items():
            recent = history[f"{kind}_failures"][-COLLAPSE_PERIODS:]
            if len(recent) == COLLAPSE_PERIODS and sum(recent) > COLLAPSE_PERIODS * len(sector) / 2:
                return f"Collapse: most {noun_for(kind)}s fail every period."
        return None

    def check(self) -> None:
        """Raise `AccountingError` if an identity is broken."""
        for market in self.markets:
            market.check()
        for kind, sector in self.sectors.items():
            equity = sector.values("equity")
            require(f"{kind} equity is above zero", (equity > 0) & np.isfinite(equity))
            require(f"every {kind} failure is replaced", ~sector.values("failed"))
            if self.period and not self.shock_toll:
                earned = sector.values("opening_equity") + sector.values("profit")
                require_equal(f"{kind} equity changes by profit alone", equity, earned)
        for lenders in (self.upstream, self.banks):
            self._check_books(lenders)
        for k in self.datacollector.model_vars["k"][-1:]:
            require("k is a share", 0 <= k <= 1)

    def _check_books(self, lenders: Sector[Any]) -> None:
        markets = [market for market in self.markets if market.creditors is lenders]
        losses = np.concatenate([market.write_offs for market in markets])
        lost = np.bincount(losses["creditor"], losses["amount"], len(lenders)).astype(float)
        lost[lenders.exits["row"]] = 0
        bad_debt = lenders.values("bad_debt")
        require_equal(f"{lenders.kind} bad debt is what was written off", bad_debt, lost)
        if not self.shock_toll:  # a shock's write-offs take the place of the period's own
            repaid = sum(market.lent() for market in markets)
            # Not subtracted from bad debt, where a vast interest would swallow the principal.
            owed = lenders.values("lent") + lenders.values("lost_interest")
            identity = f"all {lenders.kind} credit is repaid or written off"
            require_equal(identity, owed, repaid + bad_debt)
