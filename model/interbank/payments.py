"""The one way in which money moves."""

from typing import Any

import numpy as np
from numba import njit

from ...agents import CentralBank, Government, Household, InterbankBank, InterbankFirm, Sector
from ..accounts import AccountingError
from ..core.array_types import Floats, Rows

AccountHolder = InterbankFirm | InterbankBank | Household | Government | CentralBank

_NO_BANK = np.empty(0, np.intp)


class Payments:
    """Moves money between the columns that agents name as their `account`.

    What one side pays the other must receive. A payment to or from a deposit changes the deposits
    and the reserves of the bank that holds it by as much, from which Eq. 25 for ΔR follows.
    """

    def __init__(self, banks: Sector[InterbankBank], *depositors: Sector[AccountHolder]) -> None:
        self.banks = banks
        self.bank_of = {each.kind: np.arange(len(each)) % len(banks) for each in depositors}

    def pay(
        self,
        payers: Sector[AccountHolder],
        paid: Floats,
        payees: Sector[AccountHolder],
        received: Floats,
    ) -> None:
        """`paid` has an amount for each payer, and `received` one for each payee."""
        bank_of, banks = self.bank_of.get, self.banks.table
        if not _transfer(
            paid,
            payers.table[payers.stock.account],
            bank_of(payers.kind, _NO_BANK),
            received,
            payees.table[payees.stock.account],
            bank_of(payees.kind, _NO_BANK),
            banks["deposits"],
            banks["reserves"],
        ):
            raise AccountingError(
                f"Broken: the {payers.kind} sector would pay {paid.sum():.10g}, "
                f"but the {payees.kind} sector would receive {received.sum():.10g}."
            )

    def collect(
        self, payers: Sector[AccountHolder], paid: Floats, authority: Sector[AccountHolder]
    ) -> None:
        """Many pay the government or the central bank."""
        self.pay(payers, paid, authority, _sum(paid))

    def pay_out(
        self, authority: Sector[AccountHolder], payees: Sector[AccountHolder], received: Floats
    ) -> None:
        """The government or the central bank pays many."""
        self.pay(authority, _sum(received), payees, received)

    def charge(self, depositors: Sector[AccountHolder], amounts: Floats) -> Floats:
        """Each depositor pays its own bank, so no reserves move. Returns each bank's receipts."""
        receipts = self.by_bank(depositors, amounts)
        self.pay(depositors, amounts, self.banks, receipts)
        return receipts

    def by_bank(self, depositors: Sector[AccountHolder], amounts: Floats) -> Any:
        """The total of `amounts` over each bank's customers."""
        return np.bincount(self.bank_of[depositors.kind], amounts, len(self.banks))


@njit(cache=True)
def _sum(amounts: Floats) -> Floats:
    return np.full(1, amounts.sum())


@njit(cache=True)
def _transfer(
    paid: Floats,
    payers: Floats,
    payers_banks: Rows,
    received: Floats,
    payees: Floats,
    payees_banks: Rows,
    deposits: Floats,
    reserves: Floats,
) -> bool:
    """Post both sides, or neither if they differ by more than rounding."""
    if len(paid) != len(payers) or len(received) != len(payees):
        raise ValueError("A payment needs one amount for each agent on either side.")
    net = gross = 0.0
    for amount in paid:
        net, gross = net - amount, gross + abs(amount)
    for amount in received:
        net, gross = net + amount, gross + abs(amount)
    if abs(net) > 1e-10 * gross + 1e-12:
        return False
    _post(-1.0, paid, payers, payers_banks, deposits, reserves)
    _post(1.0, received, payees, payees_banks, deposits, reserves)
    return True


@njit(cache=True)
def _post(
    sign: float, amounts: Floats, accounts: Floats, banks: Rows, deposits: Floats, reserves: Floats
) -> None:
    for row in range(len(amounts)):
        amount = sign * amounts[row]
        accounts[row] += amount
        if len(banks):
            deposits[banks[row]] += amount
            reserves[banks[row]] += amount
