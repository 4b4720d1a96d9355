"""The ledger of two-quarter loans, and the way to add one loan to it by hand."""

from math import isfinite
from numbers import Real
from traceback import walk_stack
from typing import Any

import numpy as np
import pandas as pd

from ...agents import Bank, Firm, Sector
from ...agents.early_warning.parameters import EarlyWarningParameters
from ...support.errors import InputError, shown
from ..core.array_types import Flags, Loans
from ..core.simulation import Simulation
from ..ledger import Ledger
from .lending import LOAN

Limits = tuple[float | None, Flags | None, Flags | None]


class TwoQuarterLoans(Ledger):
    """Single loans reach the agents' books at once, and the array when it is next read."""

    row_type = LOAN
    edited_unseen = False
    _lent_by_hand = _may_be_carrying = False

    def __init__(self, model: Simulation, banks: Sector[Bank], firms: Sector[Firm]) -> None:
        self._booked: list[tuple[int, float]] = []
        super().__init__("loan", banks, firms)
        self.model = model

    @property
    def params(self) -> EarlyWarningParameters:
        return self.model.params

    def limits(self) -> Limits:
        """The largest share of a supply for one firm, the restricted banks and the barred firms."""
        share = self.params.largest_share
        return (share if share < 1 else None), None, None

    def bars(self, bank: int, firm: int) -> bool:
        """Whether a policy forbids a new loan between these rows."""
        return False

    @Ledger.loans.getter
    def loans(self) -> Loans:  # pyright: ignore[reportIncompatibleMethodOverride]
        if self._booked:
            self._enter_booked()
        self.touched = True
        return self._loans

    def lend(self, bank: Bank, firm: Any, amount: Any) -> None:
        """What `bank.lend` does. It may go beyond either side's plan, which then grows to fit."""
        firms, banks = self.debtors.table, self.creditors.table
        if getattr(firm, "table", None) is not firms:
            raise InputError(f"{bank} can lend only to a firm of its economy, not {shown(firm)}.")
        if not (is_amount(amount) and isfinite(amount)):
            raise InputError(f"A loan must be a number of at least 0, not {shown(amount)}.")
        if bank.failed or firm.failed:
            raise InputError(f"{bank} cannot lend to {firm}: one of them has just failed.")
        if self._may_be_carrying:
            self._refuse_while_carrying()
        if amount == 0:
            return
        if self.bars(bank.row, firm.row):
            raise InputError(f"{bank} is restricted, so it cannot lend to the barred {firm}.")
        self.book(bank.row, firm.row, float(amount))
        self._lent_by_hand = True
        banks["supply"][bank.row] = max(bank.supply, bank.new_loans)
        firms["demand"][firm.row] = max(firm.demand, firm.new_loans)
        if not firm.rate:  # it has yet to plan its first quarter
            firm.rate = self.rate_at(firm.leverage)

    def _refuse_while_carrying(self) -> None:
        """Only the call stack tells, so it is asked once a quarter."""
        doing = (frame for frame, _ in walk_stack(None) if frame.f_code is Sector.do.__code__)
        if any(frame.f_locals["method"] == "carry_loans" for frame in doing):
            raise InputError("carry_loans cannot lend, as the old loans are being moved on.")
        self._may_be_carrying = False

    def stretch_plans(self) -> None:
        """Plans that were made after a loan by hand must cover it too."""
        self._lent_by_hand = False
        for table, plan in ((self.debtors.table, "demand"), (self.creditors.table, "supply")):
            np.maximum(table[plan], table["new_loans"], out=table[plan])

    def rate_at(self, leverage: Any) -> Any:
        """Eq. 6, for loans to a firm that has chosen no target leverage."""
        return self.params.base_rate + self.params.risk_premium * leverage

    def book(self, bank: int, firm: int, amount: float) -> None:
        """Add a loan between these rows, with no questions asked."""
        self.creditors.table["new_loans"][bank] += amount
        self.debtors.table["new_loans"][firm] += amount
        self._booked.append((bank * self.debtors.table.size + firm, amount))
        self.model.link_index.add(self, bank, firm, amount)

    def _enter_booked(self) -> None:
        """One by one and in order, so that no digit depends on when this happens."""
        old, n_firms = self._loans, len(self.debtors)
        pairs, amounts = zip(*self._booked, strict=True)
        rows, every = pd.factorize(np.append(old["creditor"] * n_firms + old["debtor"], pairs))
        loans = np.zeros(len(every), LOAN)
        loans[: len(old)] = old
        loans["creditor"], loans["debtor"] = np.divmod(every, n_firms)
        for field in ("new", "amount"):
            np.add.at(loans[field], rows[len(old) :], amounts)
        self._loans, self._booked = loans, []


def is_amount(value: Any) -> bool:
    """Whether a user's value is a number of at least 0. NaN and True are not."""
    if type(value) is not float:
        value = value.item() if isinstance(value, np.ndarray) and not value.ndim else value
        if isinstance(value, bool) or not isinstance(value, Real):
            return False
    return bool(value >= 0)  # pyright: ignore[reportOperatorIssue]
