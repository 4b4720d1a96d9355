"""Parameters of the policy economy. Every default is the published value."""

from functools import partial
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from ..core.parameters import Parameters, Slider, parameter
from ..early_warning.parameters import (
    MAX_BANKS,
    MAX_FIRMS,
    MAX_LINKS,  # noqa: F401  (it was defined here)
    MAX_REMEMBERED,
    LenderChoice,
    credit,
    declare_lender_choice,
    declare_most_lenders,
    entry,
    learning,
    main,
    production,
    reading,
    require_room_for_links,
)
from .policy_base import Policy

steering = partial(parameter, group="Policy")


class PolicyParameters(Parameters):
    """Catullo, Gallegati and Palestrini (2015), FinMaP Working Paper 39."""

    # fmt: off
    policy: Any = steering(
        "none", "Policy", "", "Which banks must refuse heavily indebted firms, and when",
        family=Policy)
    leverage_cap: float = steering(
        5.0, "Leverage cap", "", "Debt over equity above which restricted banks refuse a firm",
        ge=0, slider=Slider(2, 9, 0.5))
    policy_threshold: float = steering(
        0.125, "Threshold", "θ",
        "The quarterly growth, or a bank's share of loans or of firms, that trips the policy",
        ge=0, slider=Slider(0, 0.5, 0.025))
    policy_chance: float = steering(
        0.165, "Random policy's chance", "", "Chance that the random policy acts in a quarter",
        ge=0, le=1, slider=Slider(0, 1, 0.005))
    policy_start: int = steering(
        432, "Policy start", "", "Quarters that pass before any policy acts",
        ge=0, slider=Slider(0, 2000, 4))

    shock_sd: float = main(
        0.209, "Revenue shocks", "σ", "Standard deviation of a firm's revenue per unit of output",
        ge=0, slider=Slider(0.15, 0.3, 0.001))
    payout: float = main(
        0.4, "Payout", "τ", "Share of a profit that is paid out rather than kept",
        ge=0, lt=1, slider=Slider(0.3, 0.5, 0.01))
    n_firms: int = main(
        500, "Firms", "N", "Number of firms",
        ge=1, le=MAX_FIRMS, slider=Slider(100, 1000, 50), live=False)
    n_banks: int = main(
        50, "Banks", "M", "Number of banks",
        ge=1, le=MAX_BANKS, slider=Slider(10, 100, 5), live=False)

    lender_choice: LenderChoice = declare_lender_choice()
    most_lenders: int = declare_most_lenders()

    base_rate: float = credit(
        0.001, "Base rate", "r", "Interest per quarter on deposits and equity",
        ge=0, slider=Slider(0, 0.005, 0.00025))
    risk_premium: float = credit(
        0.001, "Risk premium", "α", "Extra interest per unit of a firm's target assets over equity",
        ge=0, slider=Slider(0, 0.003, 0.00025))
    refusal: float = credit(
        0.001, "Refusals", "ι", "Chance of refusal per unit of a firm's target assets over equity",
        ge=0, le=0.1, slider=Slider(0, 0.02, 0.001))
    carry_over: float = credit(
        0.5, "Carry-over", "φ", "Share of a loan still owed in its second quarter",
        ge=0, le=1, slider=Slider(0, 0.9, 0.05))
    link_cost: float = credit(
        0.001, "Link cost", "F_a", "Paid by both the firm and the bank for each new loan",
        ge=0, slider=Slider(0, 0.003, 0.00025))
    largest_share: float = credit(
        0.04, "Largest loan", "ζ", "The most that one firm gets, as a share of a bank's supply",
        gt=0, le=1, slider=Slider(0.03, 0.2, 0.005))
    drop_chance: float = credit(
        0.01, "Dropping a lender", "p_θ", "Chance that a firm whose demand was met drops a lender",
        ge=0, le=1, slider=Slider(0, 0.2, 0.01))

    productivity: float = production(
        0.5, "Productivity", "ρ", "Output of one unit of capital",
        gt=0, slider=Slider(0.3, 0.7, 0.01))
    returns_to_scale: float = production(
        0.8, "Returns to scale", "β", "Output grows with capital to this power",
        gt=0, le=1, slider=Slider(0.7, 0.9, 0.01))
    mean_revenue: float = production(
        0.04, "Mean revenue", "m", "Mean revenue per unit of output",
        gt=0, slider=Slider(0.03, 0.05, 0.001))
    fixed_cost: float = production(
        0.001, "Fixed cost", "F", "Paid each quarter by every firm and bank",
        ge=0, slider=Slider(0, 0.003, 0.00025))

    score_discount: float = learning(
        0.4, "Weight of news", "χ", "Weight of the latest profit in the played level's score",
        gt=0, le=1, slider=Slider(0.1, 0.9, 0.05))
    forgetting: float = learning(
        0.05, "Forgetting", "ξ", "Share of every score lost each quarter",
        ge=0, le=1, slider=Slider(0, 0.2, 0.01))
    exploration: float = learning(
        0.05, "Exploration", "μ", "Chance of picking among the nearby levels at random",
        ge=0, le=1, slider=Slider(0, 0.2, 0.01))
    score_exponent: float = learning(
        0.5, "Score exponent", "ν", "Higher values favour the best score more sharply",
        gt=0, slider=Slider(0.25, 1, 0.05))
    score_scale: float = learning(
        0.1, "Score scale", "c", "Scores well below this size hardly sway the choice",
        gt=0, slider=Slider(0.01, 1, log=True))
    memory: int = learning(
        20, "Memory", "W", "Profits remembered per level to judge its risk",
        ge=1, le=1000, slider=Slider(1, 40, 1), live=False)

    firm_start_equity: float = entry(
        1.0, "Firms' first equity", "", "Equity of every firm at the start",
        gt=0, slider=Slider(0.5, 2, 0.1), live=False)
    bank_start_equity: float = entry(
        5.0, "Banks' first equity", "", "Equity of every bank at the start",
        gt=0, slider=Slider(1, 20, 0.5), live=False)

    write_off: Literal["outstanding", "face-value"] = reading(
        "outstanding", "Bad debt", "", "All that a failed firm owes, or both its loans in full")
    # fmt: on

    # Switches of the early-warning economy's market, which this paper settles.
    search: ClassVar[str] = "banks"
    rationing: ClassVar[str] = "capped"

    @model_validator(mode="after")
    def _fit_in_memory(self) -> Self:
        if (self.n_firms + self.n_banks) * self.memory > MAX_REMEMBERED:
            raise ValueError(f"(n_firms + n_banks) × memory must be at most {MAX_REMEMBERED:,}.")
        require_room_for_links(self.n_firms, self.n_banks, self.largest_share)
        return self
