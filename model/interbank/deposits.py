"""Deposits as claims on banks, for stress tests and for tracing losses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ledger import LINK, Ledger


class DepositLosses(Ledger):
    """Where failed banks' losses went. Deposits themselves are no part of the graph."""

    lists_links = False

    @property
    def claims(self) -> NDArray[Any]:
        model: Any = self.creditors.model
        rows = np.empty(len(self.creditors), LINK)
        rows["creditor"] = np.arange(len(rows))
        rows["debtor"] = model.payments.bank_of[self.creditors.kind]
        rows["amount"] = self.creditors.values("deposits")
        return rows[rows["amount"] > 0]

    @property
    def recovery(self) -> float:
        return self.debtors.model.params.deposit_recovery
