"""Starting from a user's network, and measuring how soon that is forgotten."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...agents import Parameters
from ...support.errors import InputError, shown
from ..core.array_types import Flags
from ..core.starting_network import StartingNetwork
from .two_quarter_loans import LOAN, TwoQuarterLoans


def fixed_by(network: object, given: Mapping[str, Any], cls: type[Parameters]) -> dict[str, Any]:
    """The parameters that the tables settle. Raises `InputError` if `given` has other values."""
    if not isinstance(network, StartingNetwork):
        raise InputError(f"Start from {shown(network)} with from_network, not starting_network.")
    sizes = {"n_firms": len(network.firms), "n_banks": len(network.banks)}
    unused = {"bank_start_equity": cls.declared()["bank_start_equity"].default}
    params = cls.of({**sizes, **given})
    for name, value in (sizes | unused).items():
        if getattr(params, name) != value:
            raise InputError(f"{name} cannot be set: it comes from the starting network's tables.")
    return sizes


def open_books(market: TwoQuarterLoans, network: StartingNetwork) -> None:
    """Its loans are those of the quarter before the first, so the share φ is then still owed."""
    network = network.rescaled(market.params.firm_start_equity)
    loans = market.loans = np.zeros(len(network.amounts), LOAN)
    loans["creditor"], loans["debtor"] = network.lenders, network.borrowers
    loans["amount"] = loans["new"] = network.amounts
    firms, banks = market.debtors.table, market.creditors.table
    firms["equity"][:] = firms["opening_equity"][:] = network.firm_equity
    banks["equity"][:] = banks["opening_equity"][:] = network.bank_equity
    firms["new_loans"][:] = firms["demand"][:] = market.owed()
    banks["new_loans"][:] = banks["supply"][:] = market.lent()
    firms["rate"][:] = market.rate_at(firms["new_loans"] / firms["equity"])
    banks["n_borrowers"][:] = np.bincount(network.lenders, minlength=banks.size)


def share_left(
    market: TwoQuarterLoans, network: StartingNetwork, lasting: Flags, last_founder: int
) -> float:
    """The share of the starting credit whose bank and firm have been linked in every quarter.

    `lasting` marks those loans, and is brought up to date.
    """
    links, n_firms = market.links, len(market.debtors)
    bank_ids, firm_ids = market.creditors.table["serial"], market.debtors.table["serial"]
    founders = np.maximum(bank_ids[links["creditor"]], firm_ids[links["debtor"]]) <= last_founder
    pairs = (links["creditor"] * n_firms + links["debtor"])[founders]
    lasting[lasting] = np.isin((network.lenders * n_firms + network.borrowers)[lasting], pairs)
    return float(network.amounts[lasting].sum() / network.amounts.sum())


def forgetting_in_words(shares: list[float]) -> str:
    """`shares` has `share_left` for each quarter, until it is 0."""
    if not shares:
        return "The run starts from your network. Loans last two quarters, so its links will fade."
    reached = [
        f"{words} by quarter {next(at for at, left in enumerate(shares, 1) if left <= level)}"
        for level, words in ((0.5, "half"), (0.1, "nine tenths"))
        if shares[-1] <= level
    ]
    gone = f" ({', '.join(reached)})" if reached else ""
    return f"Links that held {1 - shares[-1]:.0%} of your network's credit have ended{gone}."
