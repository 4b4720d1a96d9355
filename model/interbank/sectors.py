"""The interbank economy's parameters and agents, as its loan books see them."""

from typing import Any, ClassVar

from ...agents import (
    CentralBank,
    Government,
    Household,
    InterbankBank,
    InterbankFirm,
    Sector,
    Union,
)
from ...agents.interbank.parameters import InterbankParameters
from ..core.economy import Economy
from .payments import Payments


class InterbankSectors(Economy):
    """Six kinds of agent, and the payments between them."""

    params: InterbankParameters
    firms: Sector[InterbankFirm]
    banks: Sector[InterbankBank]
    households: Sector[Household]
    government: Sector[Government]
    central_bank: Sector[CentralBank]
    union: Sector[Union]
    payments: Payments

    parameter_class = InterbankParameters
    stock_classes: ClassVar[tuple[type[Any], ...]] = (
        InterbankFirm,
        InterbankBank,
        Household,
        Government,
        CentralBank,
        Union,
    )

    @property
    def wage(self) -> float:
        """W: the wage that the union has set for the coming period."""
        return self.union.table["wage"].item()
