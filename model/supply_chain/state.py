"""What the credit chain is made of, as its series and its view see it."""

from ...agents import ChainFirm, Sector
from ...agents.supply_chain.parameters import SupplyChainParameters
from ..core.array_types import Counts
from ..core.economy import Economy
from .market import SupplyMarket


class SupplyChainState(Economy):
    """The firms, the links between them, and what is counted for the whole chain."""

    params: SupplyChainParameters
    firms: Sector[ChainFirm]
    market: SupplyMarket
    log_unit: float
    """log₁₀ of the unit in which this period's amounts are kept."""
    n_active: int
    """The places that were not idle in this period."""
    ended_avalanches: Counts
    """How many avalanches have ended, of 1, 2-3, 4-7, ... and 64 or more bankruptcies."""

    parameter_class = SupplyChainParameters
    stock_classes = (ChainFirm,)
