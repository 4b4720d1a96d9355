"""The long runs of section 4, and what is noted of each beyond its series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .... import analysis
from ....model import SupplyChainModel
from ..experiment import Experiment, Run

S1, S2, S3 = SCENARIOS = ("Scenario 1", "Scenario 2", "Scenario 3")
CONSERVING = tuple(f"{name}, goods conserved" for name in SCENARIOS)
THIN = tuple(f"{name}, β = 0.07" for name in (S1, S2))
LONG = "Scenario 3, 3,000 periods"
RARE_LOSSES = "q = 0.005"
VARIANTS = {
    "3 levels": {"n_levels": 3, "firms_per_level": 333},
    "5 levels": {"n_levels": 5, "firms_per_level": 200},
    RARE_LOSSES: {"loss_chance": 0.005},
    "e = 0.3": {"entry_share": 0.3},
}
"""Of scenario 2, each with about a thousand firms."""

CENSUS_EVERY = 50
PICTURED_PERIODS, PICTURED_POSITIONS = range(40, 60), 40


@dataclass(frozen=True)
class Seen:
    """One run. The pictures are periods × levels × positions, with NaN for a failed firm."""

    tail: float
    last_outputs: NDArray[np.float64]
    avalanche_sizes: NDArray[np.int64]
    upward_ratio: float
    downward_ratio: float
    output_picture: NDArray[np.float64]
    growth_picture: NDArray[np.float64]


def watch(run: Run[SupplyChainModel]) -> Seen | None:
    """Follow every firm. All but the pictures leave out the burn-in."""
    model, table = run.model, run.model.firms.table
    active, bankrupt, tails, pictures = [], [], [], []
    while model.period < run.periods:
        active.append(~table["failed"])
        run.advance(1)
        if run.stop_reason:
            return None
        bankrupt.append(table["bankrupt"].copy())
        if model.period in PICTURED_PERIODS:
            pictures.append(_pictured(model))
        if model.period > model.burn_in and model.period % CENSUS_EVERY == 0:
            tails.append(analysis.tail_exponent(table["output"]))
    failures, at_risk = np.array(bankrupt[model.burn_in :]), np.array(active[model.burn_in :])
    downward = np.column_stack([model.market.loans[end] for end in ("creditor", "debtor")])
    outputs, growths = np.swapaxes(pictures, 0, 1)
    return Seen(
        float(np.median(tails)),
        table["output"].copy(),
        analysis.avalanches(failures, downward)["size"].to_numpy(),
        analysis.spread_ratio(failures, at_risk, downward[:, ::-1]),
        analysis.spread_ratio(failures, at_risk, downward, lag=1),
        outputs,
        growths,
    )


def _pictured(model: SupplyChainModel) -> NDArray[np.float64]:
    table = model.firms.table
    both = np.where(table["failed"], np.nan, [table["output"], table["growth"]])
    both = both.reshape(2, model.params.n_levels, -1)[:, :, :PICTURED_POSITIONS]
    both[0] /= np.nan_to_num(both[0]).max() or 1
    return both


def _watched(name: str, scenario: int, runs: int, quick_runs: int, **changes: Any) -> Experiment:
    parameters = {"paper_scenario": scenario, **changes}
    return Experiment(name, runs, quick_runs, parameters, conduct=watch)


LONG_RUNS = (
    *(_watched(name, at, 40, 5) for at, name in enumerate(SCENARIOS, 1)),
    *(_watched(name, 2, 20, 3, **changes) for name, changes in VARIANTS.items()),
    *(_watched(name, at, 20, 3, bankruptcy_loss=0.07) for at, name in enumerate(THIN, 1)),
    *(_watched(name, at, 20, 2, conserve_goods=True) for at, name in enumerate(CONSERVING, 1)),
    Experiment(LONG, 20, 0, {"paper_scenario": 3}, periods=3000),
)
