"""The fixed network of suppliers and customers, and the trade credit that it carries."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents import Sector
from ...agents.supply_chain.firm import SUPPLIERS, ChainFirm
from ...agents.supply_chain.parameters import SupplyChainParameters
from ...support.errors import InputError
from ..accounts import require, require_equal
from ..core.simulation import Simulation
from ..ledger import LINK, WRITE_OFF, Ledger
from . import flows


class SupplyMarket(Ledger):
    """Firm (K, p) buys from (K − 1, p − 1), (K − 1, p) and (K − 1, p + 1), around a ring.

    A link's `amount` is the latest period's invoice: the delivery at the supplier's price.
    """

    edited_unseen = False

    def __init__(self, model: Simulation, firms: Sector[ChainFirm]) -> None:
        super().__init__("trade credit", firms, firms)
        self.model, self.firms = model, firms
        width = self.width = self.params.firms_per_level
        above, self.positions = np.divmod(np.arange(len(firms)), width)
        self.levels = above + 1
        beside = (self.positions[:, None] + np.arange(-1, 2)) % width
        self.suppliers = np.maximum(above - 1, 0)[:, None] * width + beside
        self.loans = np.empty((len(firms) - width) * SUPPLIERS, LINK)
        self.loans["creditor"] = self.suppliers[width:].ravel()
        self.loans["debtor"] = np.arange(width, len(firms)).repeat(SUPPLIERS)
        self.loans["amount"] = 1 / SUPPLIERS  # the paper starts every firm from an output of 1

    @property
    def params(self) -> SupplyChainParameters:
        return self.model.params

    def show_suppliers(self) -> None:
        """Firms see their suppliers' net worth."""
        table = self.firms.table
        flows.show_suppliers(self.suppliers, self.width, table["equity"], table["supplier_equity"])

    def place_orders(self) -> NDArray[np.float64]:
        """Eqs. 3, 5 and 19, from the retailers up. Returns the delivery shares Q."""
        table = self.firms.table
        return flows.pass_orders_up(
            self.suppliers,
            self.width,
            self.params.conserve_goods,
            table["failed"],
            table["capacity"],
            table["order_weights"],
            table["desired_output"],
        )

    def deliver(self, shares: NDArray[np.float64]) -> None:
        """Eqs. 6 and 8, from the primary producers down."""
        table = self.firms.table
        flows.pass_goods_down(
            self.suppliers,
            self.width,
            self.params.conserve_goods,
            shares,
            table["failed"],
            table["desired_output"],
            table["spared"],
            table["price"],
            table["expected_output"],
            table["output"],
            table["supplies"],
            table["last_deliveries"],
            table["missing_supplies"],
            self.loans["amount"],
        )

    def measure_lost_output(self) -> float:
        """Eq. 32: tell each firm its neighbourhood's fraction, and return the whole network's."""
        table = self.firms.table
        return flows.share_lost(
            self.suppliers, self.width, table["last_output"], table["output"], table["local_loss"]
        )

    def settle(self, shares: NDArray[np.float64]) -> None:
        """Firms close their books, and do so again whenever customers turn out not to pay.

        Money only moves up, so this ends within M rounds, where settling level by level would.
        """
        firms, table = self.firms, self.firms.table
        bankrupt, delayed = table["bankrupt"], self.params.payment == "delayed"
        bankrupt.fill(False)
        rounds, total = np.zeros(len(firms), np.int64), 0
        for this_round in range(1, len(firms) + 2):
            flows.pass_money_up(
                self.suppliers, self.width, shares, table["output"], bankrupt, table["paid_output"]
            )
            firms.do("earn").do("face_losses")
            new = flows.note_bankruptcies(
                table["failed"], table["doomed"], bankrupt, rounds, this_round
            )
            total += new
            if not (new and delayed):
                break
        table["doomed"].fill(False)
        np.greater(rounds, 1, out=table["left_unpaid"])
        found = np.empty(SUPPLIERS * total * delayed, WRITE_OFF)
        if len(found):
            invoices = self.loans["amount"]
            count = flows.list_defaults(self.suppliers, self.width, rounds, invoices, found)
            found = found[:count]
        self.write_offs = found

    def restore(self, name: str, rows: NDArray[Any]) -> None:
        """As any ledger, but the links themselves never change."""
        fixed = self.loans
        super().restore(name, rows)
        if not all(np.array_equal(self.loans[end], fixed[end]) for end in ("creditor", "debtor")):
            raise InputError("its links are not those of the chain")

    def check(self) -> None:
        """Raise `AccountingError` unless the latest period's invoices add up on both sides."""
        table, width = self.firms.table, self.width
        # An entrant has no part in the period that its predecessor sat out, so zeros agree too.
        require("no invoice is negative", self.loans["amount"] >= 0)
        require_equal(
            "supplies are what was invoiced", table["supplies"][width:], self.owed()[width:]
        )
        invoiced, revenue = self.lent()[:-width], (table["price"] * table["paid_output"])[:-width]
        lost = np.bincount(self.write_offs["creditor"], self.write_offs["amount"], len(invoiced))
        require_equal("every invoice is paid or written off", invoiced, revenue + lost)
        made = (table["price"] * table["output"])[:-width]
        require_equal(
            "Eq. 2: a firm delivers all its output or none", invoiced, made * (invoiced > 0)
        )
        require("only bankrupt firms default", table["bankrupt"][self.write_offs["debtor"]])
