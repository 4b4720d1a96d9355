"""The stages and checks shared by the economies of leverage-learning firms and banks."""

import warnings
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from ...agents import Agent, Bank, Firm, Sector
from ...agents.core.replaceable import replaceable_property
from ...agents.early_warning.parameters import EarlyWarningParameters
from ..accounts import require
from ..core import collapse_flags
from ..core.economy import Economy
from ..core.starting_network import StartingNetwork
from . import own_network
from .market import CreditMarket
from .own_accounts import review_accounts

HARMLESS = ("with no loan", "did not use the column")  # notices that change nothing given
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

    @classmethod
    def from_network(
        cls,
        loans: Any,
        firms: Any = None,
        banks: Any = None,
        seed: int | None = None,
        *,
        decimal: str | None = None,
        **keywords: Any,
    ) -> Self:
        """Start from your own `bank, firm, amount`, and each side's `id, equity`.

        These are DataFrames or files, or `loans` is one networkx graph. Other keywords are those of
        the model. Money is rescaled so that firms' mean equity is `firm_start_equity`: multiply by
        `money_unit` for your own. `starting_links_left` shows how soon the network is forgotten.
        """
        from ..core.network_reader import read_network  # the reader of tables is slow to import

        notices: list[str] = []
        network = read_network(loans, firms, banks, decimal=decimal, note=notices.append)
        for notice in notices:
            if not any(words in notice for words in HARMLESS):
                warnings.warn(notice, stacklevel=2)
        return cls(seed=seed, starting_network=network, **keywords)

    @classmethod
    def parameters_with(cls, network: StartingNetwork, given: Mapping[str, Any]) -> dict[str, Any]:
        declared = {n: v for n, v in given.items() if n in cls.parameter_class.declared()}
        return {**given, **own_network.fixed_by(network, declared, cls.parameter_class)}

    @replaceable_property
    def money_unit(self) -> float:
        """How much of the starting network's money makes one of the model's; 1 without one."""
        if self.starting_network is None:
            return 1.0
        return float(self.starting_network.firm_equity.mean()) / self.params.firm_start_equity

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
        if self.starting_network is not None:
            self.start_from(self.starting_network)

    def start_from(self, network: StartingNetwork) -> None:
        """Give the founders the network's names, equity and loans."""
        own_network.open_books(self.credit_market, network)
        for sector, names in ((self.firms, network.firms), (self.banks, network.banks)):
            self._given_names.update(zip(sector.table["serial"].tolist(), names, strict=True))
        self.starting_links_left: list[float] = []
        """After each quarter, the share of the starting credit whose links have never ended."""
        self._lasting = np.ones(len(network.amounts), bool)

    def deal_draws(self) -> None:
        """Give every agent this quarter's random numbers."""
        streams, firms, banks = self.streams, self.firms.table, self.banks.table
        streams["firm choices"].random(out=firms["choice_draw"])
        streams["bank choices"].random(out=banks["choice_draw"])
        streams["revenue"].standard_normal(out=firms["shock"])

    def grant_credit(self) -> None:
        """Renewals, then the open market. For a market of your own, override it and `lend`."""
        self.credit_market.renew_loans()
        self.credit_market.open_new_loans()

    def record(self) -> None:
        for sector in (self.firms, self.banks):
            if sector.shares:
                review_accounts(sector)
        super().record()
        self.closing_degrees[:] = self.banks.table["adjusted_degree"]
        self.shock_toll = {}
        if self.starting_network is not None and self._lasting.any():
            known = self.starting_network, self._lasting, max(self._given_names)
            self.starting_links_left.append(own_network.share_left(self.credit_market, *known))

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
