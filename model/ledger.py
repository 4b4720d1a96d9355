"""Who owes what to whom, as an array with one row per link."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..agents import Agent, Sector
from ..support.errors import InputError

LINK_FIELDS = [("creditor", np.int64), ("debtor", np.int64), ("amount", np.float64)]
LINK = np.dtype(LINK_FIELDS)
WRITE_OFF = np.dtype([*LINK_FIELDS, ("round", np.int64)])


class Ledger:
    """The credit of one kind that one sector gives another. Agents appear by their rows.

    Replacing a failed agent erases its links, so the latest failures leave a trace: `write_offs`
    holds what creditors lost, and `severed` the links that ended because the creditor failed.
    """

    row_type: ClassVar[np.dtype[Any]] = LINK
    lists_links: ClassVar[bool] = True
    """False for a ledger that only traces write-offs."""
    edited_unseen: ClassVar[bool] = True
    """False if nothing keeps hold of `loans` to edit it later. The network is then quicker."""
    ARRAYS = ("loans", "write_offs", "severed")

    def __init__(self, kind: str, creditors: Sector[Agent], debtors: Sector[Agent]) -> None:
        self.kind = kind
        self.creditors = creditors
        self.debtors = debtors
        self.loans = np.empty(0, self.row_type)
        self.write_offs: NDArray[Any] = np.empty(0, WRITE_OFF)
        self.severed: NDArray[Any] = np.empty(0, LINK)

    @property
    def loans(self) -> NDArray[Any]:
        """A row per link. Whoever takes it may edit it, so the network then looks at it again."""
        self.touched = True
        return self._loans

    @loans.setter
    def loans(self, rows: NDArray[Any]) -> None:
        self._loans, self.touched = rows, True

    @property
    def links(self) -> NDArray[Any]:
        """The rows on which something is owed."""
        return self.loans[self.loans["amount"] > 0]

    @property
    def claims(self) -> NDArray[Any]:
        """All that creditors stand to lose, whether or not it is listed among the links."""
        return self.links

    @property
    def recovery(self) -> float:
        """The share of a claim that a stress test takes to outlast the debtor's failure."""
        return 0.0

    def lent(self, field: str = "amount") -> NDArray[Any]:
        """A field's total per creditor."""
        return np.bincount(self.loans["creditor"], self.loans[field], len(self.creditors))

    def owed(self, field: str = "amount") -> NDArray[Any]:
        """A field's total per debtor."""
        return np.bincount(self.loans["debtor"], self.loans[field], len(self.debtors))

    def restore(self, name: str, rows: NDArray[Any]) -> None:
        """Take an array from a file. Compiled code trusts the indices, so they are checked here."""
        if rows.ndim != 1 or rows.dtype != getattr(self, name).dtype:
            raise InputError(f"its table of {name} does not fit the economy")
        for role, sector in (("creditor", self.creditors), ("debtor", self.debtors)):
            if ((rows[role] < 0) | (rows[role] >= len(sector))).any():
                raise InputError(f"its table of {name} names a {role} that does not exist")
        setattr(self, name, rows.astype(getattr(self, name).dtype))
