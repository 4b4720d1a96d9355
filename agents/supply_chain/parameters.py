"""Parameters of the credit chain. Every default but the network's size is the published value."""

from functools import partial
from typing import Literal, Self

from pydantic import model_validator

from ..core.parameters import Parameters, Slider, parameter

MAX_FIRMS = 2_000_000

_SCENARIO = ("orders", "resources", "local_feedback", "global_feedback")
_CONDITIONS = ("price_range", "loss_chance", "resource_cost", "bankruptcy_loss")
PRESETS = {
    "paper_scenario": {
        1: dict(zip(_SCENARIO, ("even", "rigid", 0.0, 0.0), strict=True)),
        2: dict(zip(_SCENARIO, ("by-equity", "adaptive", 0.0, 0.0), strict=True)),
        3: dict(zip(_SCENARIO, ("by-equity", "adaptive", 1.25, 0.75), strict=True)),
    },
    "conditions": {
        "paper": dict(zip(_CONDITIONS, (0.2, 0.02, 0.35, 0.2), strict=True)),
        "fragile": dict(zip(_CONDITIONS, (0.0, 0.0, 0.55, 0.05), strict=True)),
    },
}

main = partial(parameter, group="Main")
feedback = partial(parameter, group="Cost feedback")
production = partial(parameter, group="Production")
failure = partial(parameter, group="Bankruptcy and entry")
network = partial(parameter, group="Network")


class SupplyChainParameters(Parameters):
    """Battiston, Delli Gatti, Gallegati, Greenwald and Stiglitz (2007), JEDC 31(6)."""

    presets = PRESETS

    # fmt: off
    paper_scenario: int = main(
        1, "Paper's scenario", "", "Sets orders, resources and both feedbacks as in the paper",
        ge=1, le=3, slider=Slider(1, 3, 1))
    conditions: Literal["paper", "fragile"] = main(
        "paper", "Conditions", "",
        "As published, or with no chance and thin margins: reset, then fail a firm to see one "
        "avalanche alone")
    payment: Literal["delayed", "advance"] = main(
        "delayed", "Payment", "",
        "If delayed, a bankrupt firm leaves its suppliers unpaid, and failure can spread upward")
    resources: Literal["rigid", "adaptive"] = main(
        "rigid", "Resources", "",
        "If rigid, a firm still pays to process what an idle supplier used to send, and failure "
        "can spread downward")
    orders: Literal["even", "by-equity"] = main(
        "even", "Orders", "", "Split evenly among the three suppliers, or by their net worth")

    local_feedback: float = feedback(
        0.0, "Local feedback", "η_loc", "How much neighbours' bankruptcies raise a firm's costs",
        ge=0, slider=Slider(0, 2, 0.05))
    global_feedback: float = feedback(
        0.0, "Global feedback", "η_glob", "How much bankruptcies anywhere raise every firm's costs",
        ge=0, slider=Slider(0, 2, 0.05))

    price_range: float = production(
        0.2, "Price range", "δ_P", "A firm's price is uniform within this distance of 1",
        ge=0, le=1, slider=Slider(0, 0.8, 0.05))
    loss_chance: float = production(
        0.02, "Lost output", "q", "Chance that a firm loses all of a period's output",
        ge=0, lt=1, slider=Slider(0, 0.1, 0.005))
    input_cost: float = production(
        0.35, "Input cost", "c_s", "Cost of a unit of supplies at a price of 1",
        ge=0, slider=Slider(0.1, 0.7, 0.01))
    resource_cost: float = production(
        0.35, "Resource cost", "c_r", "Cost of labour and premises per unit of expected output",
        ge=0, slider=Slider(0.1, 0.7, 0.01))
    productivity: float = production(
        1.0, "Productivity", "θ", "Capacity per unit of net worth",
        gt=0, slider=Slider(0.5, 2, 0.1))
    retention: float = production(
        0.97, "Retention", "ρ", "Share of net worth left after a period's depreciation",
        gt=0, le=1, slider=Slider(0.9, 1, 0.005))
    conserve_goods: bool = production(
        False, "Conserve goods", "",
        "Deliver by quantity ordered and make only what arrived, unlike Eqs. 19 and 8 as printed")

    bankruptcy_loss: float = failure(
        0.2, "Fatal loss", "β", "A loss above this share of net worth bankrupts a firm",
        gt=0, lt=1, slider=Slider(0.02, 0.5, 0.01))
    idle_periods: int = failure(
        3, "Idle periods", "τ", "Periods for which a bankrupt firm's place stays idle",
        ge=1, le=1_000_000, slider=Slider(1, 10, 1))
    entry_share: float = failure(
        0.1, "Entrants' size", "e", "An entrant's net worth over the mean of all places",
        gt=0, slider=Slider(0.02, 0.5, 0.02))

    n_levels: int = network(
        4, "Levels", "M", "Levels of production, from primary producers to retailers",
        ge=2, le=1000, slider=Slider(2, 6, 1), live=False)
    firms_per_level: int = network(
        250, "Firms per level", "W", "Firms in the ring that makes up each level",
        ge=3, le=MAX_FIRMS // 2, slider=Slider(20, 400, 10), live=False)
    # fmt: on

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.bankruptcy_loss > self.retention:
            raise ValueError(
                f"bankruptcy_loss ({self.bankruptcy_loss:g}) must be at most retention "
                f"({self.retention:g}), or a survivor's net worth could fall below zero."
            )
        if self.n_levels * self.firms_per_level > MAX_FIRMS:
            raise ValueError(f"n_levels × firms_per_level must be at most {MAX_FIRMS:,}.")
        return self
