"""What the interbank economy is made of, as its stages, series and view see it."""

from ..core.array_types import Flags
from .debts import Debts
from .deposits import DepositLosses
from .ownership import Owners
from .sectors import InterbankSectors


class InterbankState(InterbankSectors):
    """The sectors, what binds them, and what one stage leaves for another."""

    owners: dict[str, Owners]
    firm_debts: Debts
    bank_debts: Debts
    deposit_ledgers: list[DepositLosses]
    credit_network: Flags
    interbank_network: Flags

    price_level: float
    first_bills: float
    tally: dict[str, float]
    """What the stages, and any shocks, have counted since the last row was recorded."""
    recoveries: dict[str, list[float]]
    """The recovery rates realised in the latest default stage or shock, by class of claim."""
