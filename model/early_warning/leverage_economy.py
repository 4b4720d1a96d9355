"""The stages and checks shared by the economies of leverage-learning firms and banks."""

from typing import Any, ClassVar

import numpy as np

from ...agents import Agent, Bank, Firm, Sector
from ...agents.early_warning.parameters import EarlyWarningParameters
from ..accounts import require
from ..core import collapse_flags
from ..core.economy import Economy
from .market import CreditMarket

RUNAWAY = 100  # times the first quarter's output; the published economies stay near their start


class LeverageEconomy(Economy):
    """Firms and banks that learn their leverage and meet in one credit market."""

    params: EarlyWarningParameters
    firms: Sector[Firm]
    banks: Sector[Bank]
    credit_market: CreditMarket

    stock_classes: ClassVar[tuple[type[Any], ...]] = (Firm, Bank)
    market_class: type[CreditMarket] = CreditMarket
    periods_per_year = 4

    def populate(self) -> None:
        params = self.params
        firm_class, bank_class = self.stock_classes
        self.firms = self.add_sector(firm_class, params.n_firms)
        self.banks = self.add_sector(bank_class, params.n_banks)
        self.firms.values("equity")[:] = params.firm_start_equity
        self.banks.values("equity")[:] = params.bank_start_equity
        self.credit_market = self.add_ledger(self.market_class(self, self.banks, self.firms))
        self.closing_degrees = np.zeros(params.n_banks)
        """The adjusted degrees behind the latest k, those of banks since replaced included."""
        self.shock_toll: dict[str, Any] = {}
        """What shocks have cost since the last row was recorded, by series."""

    def deal_draws(self) -> None:
        """Give every agent this quarter's random numbers."""
        streams, firms, banks = self.streams, self.firms.table, self.banks.table
        streams["firm choices"].random(out=firms["choice_draw"])
        streams["bank choices"].random(out=banks["choice_draw"])
        streams["revenue"].standard_normal(out=firms["shock"])

    def record(self) -> None:
        super().record()
        self.closing_degrees[:] = self.banks.table["adjusted_degree"]
        self.shock_toll = {}

    def replace_failed(self, stream: str = "entry") -> None:
        """Each failed agent gives way to an entrant with no loans and nothing learnt."""
        self.credit_market.close_failed_links()
        for sector in (self.firms, self.banks):
            table = sector.table
            rows = table["failed"].nonzero()[0]
            sector.replace(rows)
            self.streams[stream].random(out=table["entry_draw"])
            survivors = table.size - len(rows)
            mean = (
                sector.total("equity") / survivors if survivors else self.mean_if_all_fail(sector)
            )
            sector.do_at(rows, "enter", mean)

    def mean_if_all_fail(self, sector: Sector[Agent]) -> float:
        """What entrants take for the survivors' mean equity when there is no survivor."""
        return 0.0

    @property
    def flag(self) -> str | None:
        return collapse_flags.runaway(self, RUNAWAY)

    def absorb_shock(self) -> None:
        """As if the victims had failed at the close of the last quarter."""
        firms, banks = self.firms.table, self.banks.table
        firms["failed"][:] = firms["equity"] <= 0
        self.credit_market.write_off_bad_debt()
        banks["equity"] -= banks["bad_debt"]
        banks["failed"][:] = banks["equity"] <= 0
        for name, values in (
            ("bad_debt", banks["bad_debt"]),
            ("firm_failures", firms["failed"]),
            ("bank_failures", banks["failed"]),
        ):
            self.shock_toll[name] = self.shock_toll.get(name, 0) + values.sum().item()
        self.replace_failed("entry after a shock")

    def check(self) -> None:
        """Raise `AccountingError` if an identity is broken."""
        self.credit_market.check()
        for sector in (self.firms, self.banks):
            equity = sector.values("equity")
            require(f"a {sector.kind}'s equity is above zero", (equity > 0) & np.isfinite(equity))
            require(f"every failed {sector.kind} is replaced", ~sector.values("failed"))
        for k in self.datacollector.model_vars["k"][-1:]:
            least = -(-len(self.banks) // 20) / len(self.banks)
            require(
                "k lies between the top banks' number share and 1", k == 0 or least - 1e-9 <= k <= 1
            )
