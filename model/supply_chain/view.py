"""How the credit chain appears in the dashboard."""

import numpy as np

from ...agents.supply_chain.firm import STATUSES
from ..core.array_types import Counts, Flags, Floats
from ..view import Chart, Layer, Mark, Nodes, Picture, Table, View
from .avalanches import SIZE_CLASSES
from .state import SupplyChainState


def _rings(model: SupplyChainState) -> dict[str, Floats]:
    """Each level is the ring that it is, with goods flowing outward."""
    market = model.market
    radius = np.interp(market.levels, (1, model.params.n_levels), (0.45, 1.0))
    turn = 2 * np.pi * market.positions / market.width
    return {"firm": np.column_stack([radius * np.sin(turn), -radius * np.cos(turn)])}


def _layers(model: SupplyChainState) -> dict[str, Floats]:
    """The paper's Fig. 1: the rings cut open, with primary producers on top."""
    market = model.market
    x = np.interp(market.positions, (0, market.width - 1), (-1, 1))
    y = np.interp(market.levels, (1, model.params.n_levels), (-0.85, 0.85))
    return {"firm": np.column_stack([x, y])}


def _level_names(model: SupplyChainState) -> list[str]:
    return ["Primary", *(f"Level {k}" for k in range(2, model.params.n_levels)), "Retail"]


def _unless_failed(model: SupplyChainState, values: Floats) -> Floats:
    return np.where(model.firms.values("failed"), np.nan, values)


def _relative_output(model: SupplyChainState) -> Floats:
    output = model.firms.values("output")
    return _unless_failed(model, output / (output.max() or 1))


def _growth(model: SupplyChainState) -> Floats:
    return _unless_failed(model, model.firms.values("growth"))


def _status(model: SupplyChainState) -> Counts:
    return model.firms.values("status")


def _avalanche_counts(model: SupplyChainState) -> dict[str, dict[str, float]]:
    labels, sizes = (model.firms.values(name) for name in ("avalanche", "avalanche_size"))
    sizes = sizes[sizes > 0][np.unique(labels[sizes > 0], return_index=True)[1]]
    classes = np.log2(sizes).astype(int).clip(max=len(SIZE_CLASSES) - 1)
    under_way = np.bincount(classes, minlength=len(SIZE_CLASSES))
    return {
        row: dict(zip(SIZE_CLASSES, counts.tolist(), strict=True))
        for row, counts in (("Under way", under_way), ("Ended so far", model.ended_avalanches))
    }


def _idle(model: SupplyChainState) -> Flags:
    return model.firms.values("failed") & ~model.firms.values("bankrupt")


VIEW = View(
    charts=(
        Chart("Output, log₁₀", ("log_output",)),
        Chart("Failures", ("firm_failures", "largest_avalanche")),
        Chart("Growth", ("growth",)),
    ),
    nodes={
        "firm": Nodes(
            colour="growth",
            colour_range=(-0.1, 0.4),
            liabilities={"Equity over the mean": "equity"},
            facts={"Level": "level", "Output": "output", "Profit": "profit", "Idle for": "idle"},
        )
    },
    marks=(Mark("idle", "firm", _idle, "dashed"),),
    panels=(
        Picture(
            "Position against time",
            "firm",
            _level_names,
            {
                "Output": Layer(_relative_output),
                "Growth": Layer(_growth, (-0.1, 0.1)),
                "Status": Layer(_status, categories=STATUSES),
            },
        ),
        Table(
            "Avalanches", _avalanche_counts, "by their number of bankruptcies", under_network=True
        ),
    ),
    opening_period=40,
    window=50,
    speed=5,
    growth="growth",
    compared=("mean_growth", "growth_sd", "mean_largest_avalanche"),
    layouts={"Rings, retail outside": _rings, "Layers": _layers},
)
