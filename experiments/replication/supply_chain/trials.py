"""The short experiments of section 3. Each tries several settings, on forks of one model."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....model import Fail, SupplyChainModel
from ..experiment import Experiment, Run

FIXED_PRICES, LOST_OUTPUT = "Two levels, no chance", "Two levels, lost output"
RANDOM_PRICES, NO_LINKAGE = "First period, random prices", "Advance payment, adaptive resources"
ONE_BANKRUPTCY = "One forced bankruptcy"

FIXED_COSTS = (0.35, 0.62, 0.84, 0.86)
COSTS_AROUND_ZERO = (0.58, 0.60, 0.62, 0.64)
PRICE_RANGES = (0.6, 0.8, 1.0)
REGIMES = tuple(product(("advance", "delayed"), ("adaptive", "rigid")))
VICTIM_LEVEL, VICTIM_POSITION = 3, 20


def _variant(run: Run[SupplyChainModel], **changes: Any) -> SupplyChainModel:
    model = run.model.fork()
    model.set(**changes)
    return model


def first_periods(run: Run[SupplyChainModel]) -> dict[float, tuple[float, float]]:
    """By c_s: growth, and the share of firms that fail. That all of them do is no mishap here."""
    rows = {cost: _variant(run, input_cost=cost).run(1).series().iloc[0] for cost in FIXED_COSTS}
    firms = len(run.model.firms)
    return {cost: (row["growth"], row["firm_failures"] / firms) for cost, row in rows.items()}


def mean_growths(run: Run[SupplyChainModel]) -> NDArray[np.float64]:
    """A row per c_s: the mean growth of survivors, of all active firms (Eq. 23), and G (Eq. 25)."""
    rows = []
    for cost in COSTS_AROUND_ZERO:
        model = _variant(run, input_cost=cost)
        table, periods = model.firms.table, []
        run.advance(model.burn_in, model)
        while model.period < run.periods and not run.stop_reason:
            active = ~table["failed"]
            run.advance(1, model)
            survivors = active & ~table["bankrupt"]
            periods.append([table["growth"][each].mean() for each in (survivors, active)])
        if run.stop_reason:
            break
        rows.append([*np.mean(periods, axis=0), model.series()["growth"][model.burn_in :].mean()])
    return np.array(rows)


def failure_chances(run: Run[SupplyChainModel]) -> dict[float, NDArray[np.float64]]:
    """By δ_P: each level's share of bankruptcies in the first period."""
    models = {spread: _variant(run, price_range=spread).run(1) for spread in PRICE_RANGES}
    return {spread: _bankrupt(model).mean(axis=1) for spread, model in models.items()}


def force_one_bankruptcy(run: Run[SupplyChainModel]) -> dict[tuple[str, str], NDArray[np.bool_]]:
    """By payment and resources: who goes bankrupt, as periods × levels × positions."""
    histories = {}
    for payment, resources in REGIMES:
        model = _variant(run, payment=payment, resources=resources)
        row = (VICTIM_LEVEL - 1) * model.params.firms_per_level + VICTIM_POSITION
        model.shock(Fail(model.firms.values("serial")[row]))
        histories[payment, resources] = np.array(
            [_bankrupt(model.run(1)) for _ in range(run.periods)]
        )
    return histories


def _bankrupt(model: SupplyChainModel) -> NDArray[np.bool_]:
    return model.firms.values("bankrupt").reshape(model.params.n_levels, -1).copy()


_TWO_LEVELS = {"n_levels": 2, "firms_per_level": 500, "resources": "adaptive", "price_range": 0}
_UNLINKED = {"payment": "advance", "resources": "adaptive", "loss_chance": 0}
_REGIME = {"conditions": "fragile", "n_levels": 5, "firms_per_level": 41}

TRIALS = (
    Experiment(FIXED_PRICES, 1, 1, {**_TWO_LEVELS, "loss_chance": 0}, 1, conduct=first_periods),
    Experiment(LOST_OUTPUT, 10, 2, _TWO_LEVELS, conduct=mean_growths, quick_periods=400),
    Experiment(
        RANDOM_PRICES,
        20,
        5,
        {**_UNLINKED, "n_levels": 2, "firms_per_level": 5000},
        1,
        conduct=failure_chances,
    ),
    Experiment(NO_LINKAGE, 10, 2, _UNLINKED, 500),
    Experiment(ONE_BANKRUPTCY, 1, 1, _REGIME, 10, conduct=force_one_bankruptcy),
)
