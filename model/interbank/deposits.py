"""Deposits as claims on banks, for stress tests and for tracing losses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents import Household, InterbankFirm, Sector
from ..ledger import LINK, Ledger
from .sectors import InterbankSectors


class DepositLosses(Ledger):
    """Where failed banks' losses went. Deposits themselves are no part of the graph."""

    creditors: Sector[InterbankFirm | Household]

    lists_links = edited_unseen = False

    @property
    def model(self) -> InterbankSectors:
        return self.creditors.model

    @property
    def claims(self) -> NDArray[Any]:
        rows = np.empty(len(self.creditors), LINK)
        rows["creditor"] = np.arange(len(rows))
        rows["debtor"] = self.model.payments.bank_of[self.creditors.kind]
        rows["amount"] = self.creditors.values("deposits")
        return rows[rows["amount"] > 0]

    @property
    def recovery(self) -> float:
        return self.model.params.deposit_recovery
