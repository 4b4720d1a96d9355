"""What must hold between any two periods of the accelerator economy."""

import numpy as np

from ...agents import Sector
from ...agents.accelerator.roles import Lender
from ..accounts import require, require_equal
from .state import AcceleratorState


def check(model: AcceleratorState) -> None:
    """Both sides of every credit agree, and net worth moves by profit alone."""
    for market in model.markets:
        market.check()
    for kind, sector in model.sectors.items():
        equity = sector.values("equity")
        require(f"{kind} equity is above zero", (equity > 0) & np.isfinite(equity))
        require(f"every {kind} failure is replaced", ~sector.values("failed"))
        if model.period and not model.shock_toll:
            earned = sector.values("opening_equity") + sector.values("profit")
            require_equal(f"{kind} equity changes by profit alone", equity, earned)
    for lenders in (model.upstream, model.banks):
        _check_books(model, lenders)
    for k in model.datacollector.model_vars["k"][-1:]:
        require("k is a share", 0 <= k <= 1)


def _check_books(model: AcceleratorState, lenders: Sector[Lender]) -> None:
    markets = [market for market in model.markets if market.creditors is lenders]
    losses = np.concatenate([market.write_offs for market in markets])
    lost = np.bincount(losses["creditor"], losses["amount"], len(lenders)).astype(float)
    lost[lenders.exits["row"]] = 0
    bad_debt = lenders.values("bad_debt")
    require_equal(f"{lenders.kind} bad debt is what was written off", bad_debt, lost)
    if not model.shock_toll:  # a shock's write-offs take the place of the period's own
        repaid = sum(market.lent() for market in markets)
        # Not subtracted from bad debt, where a vast interest would swallow the principal.
        owed = lenders.values("lent") + lenders.values("lost_interest")
        identity = f"all {lenders.kind} credit is repaid or written off"
        require_equal(identity, owed, repaid + bad_debt)
