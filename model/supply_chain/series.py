"""What the credit chain records each period, once entrants have taken their places."""

from math import log10

import numpy as np

from ..core.series import SeriesTable
from .state import SupplyChainState

STANDSTILL = 1e-6

SERIES = SeriesTable()


@SERIES.add("Output, log₁₀", "log₁₀ of goods")
def log_output(model: SupplyChainState) -> float:
    """The output of all levels. A period with none counts as a millionth of the mean net worth."""
    return model.log_unit + log10(model.firms.total("output") or STANDSTILL)


@SERIES.add("Growth", "per period")
def growth(model: SupplyChainState) -> float:
    """The relative change of total net worth, entrants included (Eq. 25)."""
    return model.firms.total("equity") / len(model.firms) - 1  # each period opens at a mean of 1


@SERIES.add("Bankruptcies", "firms", int)
def firm_failures(model: SupplyChainState) -> int:
    """Firms that went bankrupt."""
    return len(model.firms.exits)


@SERIES.add("Left unpaid", "firms", int)
def unpaid_failures(model: SupplyChainState) -> int:
    """Those of them that would have survived had their customers paid."""
    return int(np.count_nonzero(model.firms.table["left_unpaid"]))


@SERIES.add("Primary producers", "firms", int)
def primary_failures(model: SupplyChainState) -> int:
    """Bankruptcies at level 1."""
    return int(np.count_nonzero(model.firms.table["bankrupt"][: model.market.width]))


@SERIES.add("Intermediate firms", "firms", int)
def intermediate_failures(model: SupplyChainState) -> int:
    """Bankruptcies at levels 2 to M − 1."""
    width = model.market.width
    return int(np.count_nonzero(model.firms.table["bankrupt"][width:-width]))


@SERIES.add("Retailers", "firms", int)
def retail_failures(model: SupplyChainState) -> int:
    """Bankruptcies at level M."""
    return int(np.count_nonzero(model.firms.table["bankrupt"][-model.market.width :]))


@SERIES.add("Largest avalanche", "bankruptcies", int)
def largest_avalanche(model: SupplyChainState) -> int:
    """The size so far of the largest avalanche that brought down a firm in this period."""
    sizes = model.firms.table["avalanche_size"]
    return sizes.item(sizes.argmax())


@SERIES.add("Active firms", "share")
def active_share(model: SupplyChainState) -> float:
    """The share of places that were not idle in this period."""
    return model.n_active / len(model.firms)
