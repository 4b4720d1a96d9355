"""Three tiers on the network: banks above suppliers, and suppliers above their customers."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .state import AcceleratorState

Points = NDArray[np.floating[Any]]

BANDS = {"bank": (-1.0, -0.76), "upstream": (-0.3, 0.04), "downstream": (0.46, 1.0)}
GOLDEN = (math.sqrt(5) - 1) / 2


def tiers(model: AcceleratorState) -> dict[str, Points]:
    """Every agent keeps one place."""
    return {kind: _band(len(model.sectors[kind]), *band) for kind, band in BANDS.items()}


def by_supplier(model: AcceleratorState) -> dict[str, Points]:
    """A downstream firm stands below its supplier, so trade credit runs straight down."""
    places, market = tiers(model), model.trade_credit
    suppliers = market.loans["creditor"].copy()
    for ended in (market.write_offs, market.severed):  # a failure is shown where it happened
        suppliers[ended["debtor"]] = ended["creditor"]
    top, bottom = BANDS["downstream"]
    depths = np.arange(len(suppliers)) * GOLDEN % 1
    across = places["upstream"][suppliers, 0]
    return {**places, "downstream": np.column_stack([across, top + (bottom - top) * depths])}


@lru_cache(maxsize=16)
def _band(count: int, top: float, bottom: float) -> Points:
    """An even lattice in which no two places share a vertical."""
    row = np.arange(count)
    depths = (row * GOLDEN + 0.5) % 1
    return np.column_stack([2 * (row + 0.5) / count - 1, top + (bottom - top) * depths])
