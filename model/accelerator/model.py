"""The financial-accelerator economy: one period, stage by stage."""

from mesa.agent import AgentSet

from ...agents import register
from ...agents.accelerator.roles import MEAN_EQUITY
from ..core import collapse_flags
from . import identities
from .market import BANK_LOAN, TRADE_CREDIT, PartnerMarket
from .series import SERIES
from .state import AcceleratorState
from .view import VIEW

RUNAWAY = 1000  # times the first period's output; at the defaults a lucky firm can add hundreds
CREDIT = ("lent", "interest_due", "n_borrowers")
LOSSES = ("bad_debt", "lost_interest")


@register("accelerator")
class AcceleratorModel(AcceleratorState):
    """Firms owe suppliers and both owe banks, so one failure can bring down the next."""

    title = "Financial accelerator"
    citation = (
        "Delli Gatti, Gallegati, Greenwald, Russo and Stiglitz (2010), Journal of Economic "
        "Dynamics and Control 34, 1627-1650"
    )
    recorded = SERIES
    view = VIEW
    default_periods = 1000

    def populate(self) -> None:
        params = self.params
        downstream_class, upstream_class, bank_class = self.stock_classes
        self.downstream = self.add_sector(downstream_class, params.n_downstream)
        self.upstream = self.add_sector(upstream_class, params.n_upstream)
        self.banks = self.add_sector(bank_class, params.n_banks)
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
        self.shock_toll = {}

    @property
    def firms(self) -> AgentSet:
        """Downstream and upstream firms together."""
        return AgentSet([*self.downstream, *self.upstream], self.random)

    def step(self) -> None:
        """One period."""
        downstream, upstream, banks = self.downstream, self.upstream, self.banks
        self.clear_books(*CREDIT, *LOSSES)
        self.deal_draws()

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
        self.downstream_loans.show_quotes()
        self.upstream_loans.show_quotes()
        downstream.do("choose_bank")
        upstream.do("choose_bank")
        self.downstream_loans.lend()
        self.upstream_loans.lend()
        banks.do("measure_degree")

        # Accounts, in this order so that a supplier whom its customers ruin defaults at once
        downstream.do("earn").do("update_equity")
        self.trade_credit.write_off_bad_debt()
        upstream.do("earn").do("update_equity")
        self.write_off_bank_loans()
        banks.do("earn").do("update_equity")

        self.record()
        self.replace_failed("entry")

    def clear_books(self, *columns: str) -> None:
        """Markets add to the lenders' totals, so these start from zero."""
        for table in (self.upstream.table, self.banks.table):
            for name in columns:
                table[name].fill(0)

    def deal_draws(self) -> None:
        """Give every downstream firm the random number behind this period's price."""
        self.streams["prices"].random(out=self.downstream.table["price_draw"])

    def write_off_bank_loans(self) -> None:
        """Banks lose what failed firms of both kinds owe them."""
        self.downstream_loans.write_off_bad_debt()
        self.upstream_loans.write_off_bad_debt()

    def record(self) -> None:
        if self.history_keeper.wants_agents:  # a lender's losses are more than its write-offs
            sunk = {}
            for lenders in (self.upstream, self.banks):
                earlier = self.history_keeper.lost_to_shocks(lenders.table["serial"], self.period)
                sunk[lenders.kind] = (
                    lenders.table["equity"] + lenders.values("losses") + earlier > 0
                )
            self.history_keeper.note_agents(sunk=sunk)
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
        self.trade_credit.write_off_bad_debt()
        self.upstream.do("bear_losses").do("update_equity")
        self.write_off_bank_loans()
        self.banks.do("bear_losses").do("update_equity")
        for kind, sector in self.sectors.items():
            toll = self.shock_toll.setdefault(kind, {"failed": 0, "bad_debt": 0.0})
            for column in toll.keys() & sector.table.declared.keys():
                toll[column] += sector.total(column)
        self.replace_failed("entry after a shock")

    @property
    def flag(self) -> str | None:
        return collapse_flags.runaway(self, RUNAWAY) or collapse_flags.mass_failure(self)

    def check(self) -> None:
        """Raise `AccountingError` if an identity is broken."""
        identities.check(self)
