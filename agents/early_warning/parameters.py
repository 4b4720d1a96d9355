"""Parameters of the early-warning economy. Every default is the published value."""

from functools import partial
from typing import Any, Literal, Self

from pydantic import model_validator

from ..core.parameters import Parameters, Slider, parameter

MAX_FIRMS = 2_000_000
MAX_BANKS = 200_000
MAX_LINKS = 20_000_000  # 1 GB of loans
MAX_REMEMBERED = 30_000_000  # agents × profits per strategy: 3.6 GB over 15 strategies

TOP_LEVERAGE = 7.0

main = partial(parameter, group="Main")
credit = partial(parameter, group="Credit")
production = partial(parameter, group="Production")
learning = partial(parameter, group="Learning")
entry = partial(parameter, group="Start and entry")
reading = partial(parameter, group="Readings of the paper")
ours = partial(parameter, group="Who lends to whom (not in the paper)")

LenderChoice = Literal["random", "best-connected", "largest", "safest"]


def declare_lender_choice() -> Any:
    """Declare the parameter that both economies add to their papers."""
    meaning = (
        "Our addition. New lenders are found at random as published, or firms borrow first "
        "from the banks with the most borrowers, the most equity, or the lowest leverage"
    )
    return ours("random", "How firms choose banks", "", meaning)


def declare_most_lenders() -> Any:
    """Declare the other parameter that both economies add."""
    meaning = "Our addition. The most banks that a firm may owe; 0 for no limit, as published"
    return ours(0, "Most lenders", "", meaning, ge=0, le=MAX_BANKS, slider=Slider(0, 10, 1))


def require_room_for_links(n_firms: int, n_banks: int, largest_share: float) -> None:
    """The smaller the largest loan, the more links each bank needs."""
    if n_banks * min(n_firms, 1 / largest_share) > MAX_LINKS:
        raise ValueError(
            f"largest_share is too small for so many firms and banks: a quarter could add "
            f"over {MAX_LINKS:,} links."
        )


class EarlyWarningParameters(Parameters):
    """Catullo, Gallegati and Palestrini (2015), JEDC 50."""

    # fmt: off
    risk_aversion: float = main(
        0.0, "Risk aversion", "ψ", "How much agents shun strategies whose profits swing",
        ge=0, slider=Slider(0, 1, 0.05))
    shock_sd: float = main(
        1.0, "Revenue shocks", "σ", "Standard deviation of a firm's revenue per unit of output",
        ge=0, slider=Slider(0.5, 1.5, 0.05))
    payout: float = main(
        0.4, "Payout", "τ", "Share of a profit that is paid out rather than kept",
        gt=0, lt=1, slider=Slider(0.3, 0.6, 0.01))
    n_firms: int = main(
        500, "Firms", "N", "Number of firms",
        ge=1, le=MAX_FIRMS, slider=Slider(100, 1000, 50), live=False)
    n_banks: int = main(
        50, "Banks", "M", "Number of banks",
        ge=1, le=MAX_BANKS, slider=Slider(10, 100, 5), live=False)

    lender_choice: LenderChoice = declare_lender_choice()
    most_lenders: int = declare_most_lenders()
    largest_share: float = ours(
        1.0, "Largest loan", "",
        "Our addition. The most that one firm gets, as a share of a bank's supply; 1 as published",
        gt=0, le=1, slider=Slider(0.02, 1, log=True))

    base_rate: float = credit(
        0.01, "Base rate", "r", "Interest per quarter on deposits and equity",
        ge=0, slider=Slider(0, 0.03, 0.001))
    risk_premium: float = credit(
        1 / 300, "Risk premium", "α", "Extra interest per unit of a firm's target leverage",
        ge=0, slider=Slider(0, 0.005, 0.00025))
    refusal: float = credit(
        1 / 300, "Refusals", "ι", "Chance of a refusal per unit of a firm's target leverage",
        ge=0, le=1 / TOP_LEVERAGE, slider=Slider(0, 0.1, 0.005))
    carry_over: float = credit(
        0.5, "Carry-over", "φ", "Share of a loan still owed in its second quarter",
        ge=0, le=1, slider=Slider(0, 0.9, 0.05))

    productivity: float = production(
        0.1, "Productivity", "ρ", "Output per unit of capital",
        gt=0, slider=Slider(0.05, 0.2, 0.01))
    margin: float = production(
        0.001, "Margin", "δ", "Mean revenue per unit of output above the dearest loan's cost",
        gt=0, slider=Slider(0.001, 0.05, 0.001))
    fixed_cost: float = production(
        0.01, "Fixed cost", "F", "Paid each quarter by every firm and bank",
        ge=0, slider=Slider(0, 0.05, 0.0025))

    score_discount: float = learning(
        0.2, "Score discount", "χ", "Share of its score that a strategy loses when played again",
        ge=0, le=1, slider=Slider(0, 1, 0.05))
    forgetting: float = learning(
        0.05, "Forgetting", "ζ", "Share of every score lost each quarter",
        ge=0, le=1, slider=Slider(0, 0.5, 0.01))
    exploration: float = learning(
        0.05, "Exploration", "μ", "Chance of picking a strategy at random",
        ge=0, le=1, slider=Slider(0, 1, 0.05))
    score_exponent: float = learning(
        0.5, "Score exponent", "ν", "Higher values favour the best score more sharply",
        gt=0, slider=Slider(0.1, 1, 0.05))
    score_scale: float = learning(
        0.01, "Score scale", "c", "Scores well below this size hardly sway the choice",
        gt=0, slider=Slider(0.001, 1, log=True))
    memory: int = learning(
        20, "Memory", "W", "Profits remembered per strategy to judge its risk",
        ge=1, le=1000, slider=Slider(1, 40, 1), live=False)

    firm_start_equity: float = entry(
        1.0, "Firms' first equity", "", "Equity of every firm at the start",
        gt=0, slider=Slider(0.5, 2, 0.1), live=False)
    bank_start_equity: float = entry(
        5.0, "Banks' first equity", "", "Equity of every bank at the start",
        gt=0, slider=Slider(1, 20, 0.5), live=False)
    firm_entry_low: float = entry(
        0.1, "Smallest new firm", "", "Lower bound on the equity of a firm that enters",
        gt=0, slider=Slider(0.05, 0.3, 0.05))
    firm_entry_high: float = entry(
        0.5, "Largest new firm", "", "Upper bound on the equity of a firm that enters",
        gt=0, slider=Slider(0.3, 1, 0.05))
    bank_entry_low: float = entry(
        1.0, "Smallest new bank", "", "Lower bound on the equity of a bank that enters",
        gt=0, slider=Slider(0.5, 3, 0.25))
    bank_entry_high: float = entry(
        5.0, "Largest new bank", "", "Upper bound on the equity of a bank that enters",
        gt=0, slider=Slider(3, 10, 0.5))

    old_loan_interest: Literal["outstanding", "printed"] = reading(
        "outstanding", "Interest on old loans", "",
        "Banks earn on what is still owed, or on the whole loan as Eq. 14 is printed")
    search: Literal["banks", "firms", "one-bank"] = reading(
        "banks", "Who seeks new links", "",
        "Banks go through firms, firms go through banks, or each firm tries one bank")
    rationing: Literal["printed", "capped", "by-request"] = reading(
        "printed", "Rationing", "",
        "By last quarter's loans (Eq. 18), the same but never above a request, or by request")
    write_off: Literal["outstanding", "shortfall", "face-value"] = reading(
        "outstanding", "Bad debt", "",
        "All that a failed firm owes, only its negative equity, or both its loans in full")
    entry_size: Literal["capped-mean", "capped-draw", "fixed", "uncapped"] = reading(
        "capped-mean", "Entrants' size", "",
        "How the bounds and the survivors' mean equity set an entrant's equity")
    # fmt: on

    @property
    def mean_revenue(self) -> float:
        """Eq. 11: m = r_M/ρ + δ, with r_M the rate at the highest leverage."""
        dearest_rate = self.risk_premium * TOP_LEVERAGE + self.base_rate
        return dearest_rate / self.productivity + self.margin

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        for kind in ("firm", "bank"):
            low, high = f"{kind}_entry_low", f"{kind}_entry_high"
            if getattr(self, low) > getattr(self, high):
                raise ValueError(
                    f"{low} ({getattr(self, low):g}) must be at most "
                    f"{high} ({getattr(self, high):g})."
                )
        require_room_for_links(self.n_firms, self.n_banks, self.largest_share)
        if self.risk_aversion and (self.n_firms + self.n_banks) * self.memory > MAX_REMEMBERED:
            raise ValueError(
                f"With risk_aversion above 0, (n_firms + n_banks) × memory must be at most "
                f"{MAX_REMEMBERED:,}."
            )
        return self
