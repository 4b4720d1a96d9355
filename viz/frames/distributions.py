"""How size, degree and strategy are spread over the agents."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents import Agent, Sector
from ...analysis import tail_curve
from ...model import Economy
from .layouts import drawn_sectors
from .network import style_of

SIZE_BINS = 12  # three to a factor of ten
DEGREE_LABELS = ("0", "1", "2", "4", "8", "16", "32", "64", "128+")
TAIL_POINTS = 40


def distributions(model: Economy, tails: bool) -> list[dict[str, Any]]:
    """Each panel has, per drawn sector, shares by bin or with `tails` a log-log curve."""
    sectors = list(drawn_sectors(model).values())
    sizes = [_positive(sector.values("equity")) for sector in sectors]
    degrees = [_degrees(model, sector) for sector in sectors]
    if tails:
        panels = [_tails("Equity", list(map(_upper_tail, sizes))), _tails("Links", degrees)]
    else:
        bins = [np.frexp(each)[1] for each in degrees]
        panels = [_sizes(sizes), _bars("Links", bins, len(DEGREE_LABELS), DEGREE_LABELS)]
    if all(style_of(model, sector.kind).scores for sector in sectors):
        panels.append(_strategies(sectors))
    return panels


def strategy_labels(sector: Sector[Any]) -> list[str]:
    """For a sector of any class that has `leverages`."""
    return [f"{value:g}" for value in sector.stock.leverages]


def _degrees(model: Economy, sector: Sector[Agent]) -> NDArray[Any]:
    degrees = np.zeros(len(sector))
    for ledger in model.ledgers:
        for role, side in (("creditor", ledger.creditors), ("debtor", ledger.debtors)):
            if side is sector:
                degrees += np.bincount(ledger.loans[role], ledger.loans["amount"] > 0, len(sector))
    return degrees


def _positive(values: NDArray[Any]) -> NDArray[Any]:
    return values[(values > 0) & (values < np.inf)]


def _upper_tail(sizes: NDArray[Any]) -> NDArray[Any]:
    """A few agents on the brink of failure would take up most of a logarithmic axis."""
    least = np.quantile(sizes, 0.1, method="lower") if len(sizes) else 0
    return np.where(sizes < least, 0, sizes)  # zeros count in the shares, but are not drawn


def _sizes(sizes: list[NDArray[Any]]) -> dict[str, Any]:
    logs = [np.log10(each) for each in sizes]
    count = sum(map(len, logs))
    low = math.floor(sum(each.sum() for each in logs) / count) - 1 if count else 0
    labels = [_power(low + at // 3) if at % 3 == 0 else "" for at in range(SIZE_BINS)]
    return _bars("Equity", [np.floor((each - low) * 3) for each in logs], SIZE_BINS, labels)


def _power(exponent: int) -> str:
    return f"{10.0**exponent:g}" if abs(exponent) < 4 else f"1e{exponent}"


def _strategies(sectors: list[Sector[Agent]]) -> dict[str, Any]:
    grids = [strategy_labels(sector) for sector in sectors]
    count = max(map(len, grids))
    labels = (
        grids[0]
        if all(grid == grids[0] for grid in grids)
        else ["low", *[""] * (count - 2), "high"]
    )
    played = [sector.values("strategy") for sector in sectors]
    return _bars("Target leverage", [each[each >= 0] for each in played], count, labels)


def _bars(title: str, bins: list[NDArray[Any]], count: int, labels: Any) -> dict[str, Any]:
    groups = [
        np.bincount(np.clip(each, 0, count - 1).astype(int), minlength=count) / max(len(each), 1)
        for each in bins
    ]
    return {"title": title, "labels": labels, "groups": groups}


def _tails(title: str, samples: list[NDArray[Any]]) -> dict[str, Any]:
    """The share of agents at or above each value, both as log10."""
    curves = (tail_curve(sample, TAIL_POINTS) for sample in samples)
    groups = [{"x": np.log10(values), "y": np.log10(shares)} for values, shares in curves]
    return {"title": title, "tails": groups}
