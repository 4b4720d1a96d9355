"""Parameters of the interbank economy. Defaults are the thesis's, save those marked †."""

from functools import partial
from typing import Any, Literal, Self

from pydantic import model_validator

from ...support.errors import InputError
from ..core.parameters import Parameters, Slider, parameter

MAX_HOUSEHOLDS = 2_000_000
MAX_BANKS = 2_000
MAX_PAIRS = 50_000_000  # firms × banks: who may borrow from whom is a byte a pair
MAX_STRESS_CELLS = 20_000_000  # (firms + banks) × draws: a stress test holds about 50 bytes each

main = partial(parameter, group="Main")
size = partial(parameter, group="Size", live=False)
spending = partial(parameter, group="Households and wages")
business = partial(parameter, group="Firms")
banking = partial(parameter, group="Banks")
rates = partial(parameter, group="Interest rates")
failure = partial(parameter, group="Failure and entry")
stress = partial(parameter, group="Systemic risk: stress tests")
market = partial(parameter, group="Systemic risk: market measures")
reading = partial(parameter, group="Readings of the thesis")


def not_given(
    declare: Any, default: Any, label: str, symbol: str, meaning: str, **rest: Any
) -> Any:
    """A parameter for which the thesis has no value, so that its slider and its help say so."""
    return declare(default, f"{label} †", symbol, f"{meaning} († not given in the thesis)", **rest)


class InterbankParameters(Parameters):
    """Gurgone's thesis, Table 3."""

    # fmt: off
    connectivity: int = not_given(main,
        5, "Connectivity", "d", "Density of the interbank network, from 0.09 at 1 to 0.89 at 9",
        ge=1, le=9, slider=Slider(1, 9, 1), live=False)
    max_leverage: float = main(
        24.0, "Maximum leverage", "λ", "The most that a bank may lend per unit of equity",
        gt=1, slider=Slider(10, 40, 1))
    capital_rule: Literal[
        "baseline", "lrmes", "debtrank-vulnerability", "delta-covar", "debtrank-impact"
    ] = main(
        "baseline", "Capital rule", "",
        "The measure of systemic risk that lowers each bank's leverage cap below λ (chapter 2)")
    measure_risk: bool = main(
        False, "Record systemic risk", "",
        "Keep all four measures up to date under any rule. It changes nothing else, but is slower")
    tax: float = main(
        0.4, "Tax rate", "θ", "Tax on wages and profits; transfers move with it",
        gt=0, lt=1, slider=Slider(0.35, 0.45, 0.01))
    liquidation: bool = main(
        False, "Liquidation", "",
        "Failed banks sell their loans at a discount, and depositors rank above banks (chapter 2)")
    fire_sale_price: float = not_given(main,
        0.8, "Fire-sale price", "γ", "What a liquidated loan fetches, per unit of book value",
        gt=0, le=1, slider=Slider(0.5, 1, 0.05))

    n_households: int = size(
        750, "Households", "H", "Number of households",
        ge=2, le=MAX_HOUSEHOLDS, slider=Slider(500, 1500, 50))
    n_firms: int = size(
        250, "Firms", "F", "Number of firms",
        ge=2, le=MAX_HOUSEHOLDS, slider=Slider(100, 500, 25))
    n_banks: int = size(
        50, "Banks", "Z", "Number of banks",
        ge=2, le=MAX_BANKS, slider=Slider(20, 100, 5))

    spend_income: float = spending(
        0.8, "Spending from income", "c1", "Share of its income that a household means to spend",
        gt=0, le=1, slider=Slider(0.7, 0.9, 0.01))
    spend_wealth: float = spending(
        0.2, "Spending from deposits", "c2", "Share of its deposits that it means to spend",
        gt=0, le=1, slider=Slider(0.1, 0.3, 0.01))
    shops_seen: float = spending(
        0.2, "Shops seen", "Fh", "Share of all firms that a shopper visits",
        gt=0, le=1, slider=Slider(0.05, 1, 0.05))
    job_match: float = spending(
        0.48, "Job match", "p_s", "Chance that a job seeker is employable this period",
        gt=0, le=1, slider=Slider(0.2, 1, 0.02))
    natural_unemployment: float = not_given(spending,
        0.1, "Natural unemployment", "u*", "The unemployment at which wages stand still",
        gt=0, lt=1, slider=Slider(0.08, 0.15, 0.005))
    wage_response: float = spending(
        0.05, "Wage response", "σ1", "Fall in wages per unit of unemployment above the natural",
        ge=0, le=1, slider=Slider(0.03, 0.1, 0.005))
    hysteresis: float = spending(
        0.15, "Hysteresis", "σ2", "Fall in wages per unit of a rise in unemployment",
        ge=0, le=1, slider=Slider(0, 0.3, 0.01))
    union_memory: int = spending(
        120, "Union's memory", "τ_w", "Periods over which unemployment and inflation are averaged",
        ge=1, le=10_000, slider=Slider(40, 140, 10), live=False)
    first_wage: float = spending(
        2.0, "First wage", "W0", "The wage at the start",
        ge=0.001, le=1e6, live=False)

    productivity: float = business(
        2.0, "Productivity", "α", "Output per hour worked",
        gt=0)
    dividend_share: float = business(
        0.5, "Dividends", "δ", "Share of a taxed profit that firms and banks pay to their owners",
        ge=0, le=1, slider=Slider(0.4, 0.7, 0.05))
    first_markup: float = not_given(business,
        0.1, "First mark-up", "μ0", "A new firm's mark-up on its costs",
        gt=0, slider=Slider(0.08, 0.15, 0.005))
    median_leverage: float = not_given(business,
        2.5, "Firms' leverage", "ℓ_m", "Median of the firms' fixed target of loans over equity",
        ge=0.01, le=1000, slider=Slider(1.8, 3, 0.1), live=False)
    leverage_spread: float = not_given(business,
        0.3, "Spread of leverage", "ℓ_s", "Standard deviation of the log of that target",
        ge=0, le=3, slider=Slider(0.1, 0.6, 0.05), live=False)
    shortest_loan: int = business(
        2, "Shortest loan", "k_min", "The fewest periods for which a firm borrows",
        ge=1, le=10_000)
    longest_loan: int = business(
        30, "Longest loan", "k_max", "The most periods for which a firm borrows",
        ge=1, le=10_000, slider=Slider(10, 40, 1))
    link_chance: float = business(
        0.5, "Access to banks", "p", "Chance that a firm may borrow from a given bank",
        gt=0, le=1, slider=Slider(0.2, 1, 0.05), live=False)

    reserve_ratio: float = banking(
        0.03, "Reserve ratio", "rr", "Reserves that a bank must hold per unit of deposits",
        ge=0, lt=1, slider=Slider(0, 0.1, 0.01))
    shortfall_weight: float = not_given(banking,
        1.0, "Weight of past losses", "ϕ", "Equity required per unit of expected shortfall",
        ge=0, slider=Slider(0, 2, 0.1))
    loss_memory: int = banking(
        100, "Memory of losses", "τ_ES", "Periods of losses behind a bank's expected shortfall",
        ge=1, le=10_000, slider=Slider(40, 200, 10), live=False)
    firm_risk_pricing: float = banking(
        0.14, "Pricing of firms' risk", "v_f", "How fast a firm's risk seems to grow with debt",
        ge=0, le=1, slider=Slider(0, 0.3, 0.01))
    bank_risk_pricing: float = banking(
        0.02, "Pricing of banks' risk", "v_b", "How fast a bank's risk seems to grow with debt",
        ge=0, le=1, slider=Slider(0, 0.05, 0.005))
    expected_recovery: float = not_given(banking,
        0.5, "Expected recovery", "φ_b", "What a lender expects back from a failed bank",
        ge=0, le=1, slider=Slider(0, 1, 0.05))
    leverage_ceiling: float = not_given(banking,
        100.0, "Highest observed leverage", "", "A bank with next to no equity is seen as this",
        gt=0)

    deposit_rate: float = rates(
        0.01, "Rate on deposits", "r_D", "Interest per period on deposits",
        ge=0, lt=1)
    reserve_rate: float = rates(
        0.01, "Rate on reserves", "r_L", "Interest per period on reserves: the corridor's floor",
        ge=0, le=1)
    advance_rate: float = rates(
        0.05, "Rate on advances", "r_H", "What the central bank charges: the corridor's ceiling",
        ge=0, le=1, slider=Slider(0.02, 0.1, 0.005))
    bill_rate: float = rates(
        0.01, "Rate on bills", "r_B", "Paid to the central bank, which hands it back",
        ge=0, le=1)

    new_bank_equity: float = failure(
        0.08, "New banks' equity", "e", "Equity over assets of a new or recapitalised bank",
        gt=0, lt=1, slider=Slider(0.03, 0.15, 0.01))
    closure: int = failure(
        5, "Closure", "t_recap", "The fewest periods for which a failed bank stays closed",
        ge=0, le=1_000_000, slider=Slider(1, 20, 1))
    largest_stake: float = not_given(failure,
        0.1, "Stake in a new firm", "s_max", "Largest share of its deposits that an owner puts in",
        gt=0, le=1, slider=Slider(0.05, 1, 0.05))
    shock_depth: float = not_given(failure,
        0.2, "Depth of a shock", "", "Share of its debts that the victim of a fatal shock lacks",
        ge=0, le=1, slider=Slider(0, 1, 0.05))

    tail_share: float = stress(
        0.05, "Tail", "a", "Share of the worst outcomes behind DebtRank, and ΔCoVaR's quantile",
        gt=0, lt=0.5, slider=Slider(0.01, 0.2, 0.01))
    stress_draws: int = stress(
        250, "Draws", "n", "Draws of shocks and recovery rates in a stress test",
        ge=1, le=10_000, slider=Slider(20, 1000, 10))
    stress_log_mean: float = stress(
        -7.3, "Size of the stress", "μ", "Mean of the log of the share of equity that a firm loses",
        ge=-100, le=100, slider=Slider(-9, -3, 0.1))
    stress_log_sd: float = stress(
        1.5, "Spread of the stress", "σ", "Standard deviation of that log",
        ge=1e-6, le=100, slider=Slider(0.5, 2.5, 0.1))
    least_stress: float = stress(
        0.0001, "Least stress", "", "The smallest share of its equity that a firm loses in a test",
        gt=0, lt=1)
    most_stress: float = stress(
        0.1, "Most stress", "", "The largest such share",
        gt=0, le=1)
    gradual_deposits: bool = stress(
        False, "Deposits lose value early", "",
        "A test marks deposits down with their bank's distress, as the thesis prints, and not only "
        "at its default. That saturates DebtRank, and is far slower")
    recovery_memory: int = not_given(stress,
        1000, "Memory of recoveries", "", "Latest recovery rates, per class of claim, to draw from",
        ge=1, le=100_000, live=False)
    loan_recovery: float = not_given(stress,
        0.8, "First recovery on loans", "", "Used in tests until a firm has defaulted",
        ge=0, le=1, slider=Slider(0, 1, 0.05))
    interbank_recovery: float = not_given(stress,
        0.5, "First recovery from banks", "", "The same for interbank loans",
        ge=0, le=1, slider=Slider(0, 1, 0.05))
    deposit_recovery: float = not_given(stress,
        0.95, "First recovery on deposits", "", "The same for deposits",
        ge=0, le=1, slider=Slider(0, 1, 0.05))
    vulnerability_interval: int = not_given(stress,
        5, "Vulnerability tests", "", "Periods from one test of vulnerability to the next",
        ge=1, le=1_000_000, slider=Slider(1, 100, 1))
    impact_interval: int = not_given(stress,
        25, "Impact tests", "", "Periods from one test of impact to the next",
        ge=1, le=1_000_000, slider=Slider(1, 100, 1))

    return_window: int = market(
        200, "Window of returns", "W", "Periods of returns behind LRMES and ΔCoVaR",
        ge=20, le=5000, slider=Slider(50, 500, 10), live=False)
    shortest_window: int = not_given(market,
        50, "Shortest window", "W_min", "A bank with fewer returns takes the others' median score",
        ge=20, le=5000)
    market_fall: float = market(
        -0.02, "Market fall", "Ω", "MES is a bank's loss when the market's return is below this",
        gt=-1, lt=0, slider=Slider(-0.1, -0.005, 0.005))
    market_crash: float = market(
        0.4, "Market crash", "", "A period in which the market loses more leaves no return",
        ge=0, le=1)
    refit_interval: int = not_given(market,
        25, "Refits", "", "Periods from one fit of the market model to the next",
        ge=1, le=1_000_000, slider=Slider(1, 100, 1))

    indexation: float = reading(
        0.0, "Wage indexation", "ι",
        "Weight of inflation in Eq. 4. The thesis prints 1, which makes the economy run away",
        ge=0, le=1, slider=Slider(0, 1, 1))
    corridor: bool = reading(
        False, "Corridor", "", "Banks refuse interbank loans dearer than the central bank's")
    interbank_interest: Literal["before-tax", "after-tax"] = reading(
        "before-tax", "Interest on interbank debt", "",
        "A cost, or left out of profit as Eq. 23 is printed and paid from equity")
    cap_recovery: bool = reading(
        True, "Cap on expected recovery", "", "Eq. 20's recovery rate, 1/ℓ, is at most 1")
    floor_buffer: bool = reading(
        True, "Floor on the buffer", "", "Eq. 27's liquidity buffer is at least 0")
    buffer_timing: Literal["after-advances", "before-advances"] = reading(
        "after-advances", "When the buffer is set", "",
        "After or before the central bank makes and recalls its advances")
    outflow: Literal["principal", "deposits"] = reading(
        "principal", "Outflow at maturity", "",
        "A bank expects to lose what its customers must repay, or all their deposits")
    whole_workers: bool = reading(
        False, "Whole workers", "", "Firms hire whole workers rather than any number of hours")
    # fmt: on

    @property
    def transfers(self) -> float:
        """G of appendix 1.A.1: what buys the output of full employment at the first wage."""
        c1, c2 = self.spend_income, self.spend_wealth
        spent = c1 + c2 * (1 - c1) / (c2 - self.deposit_rate)
        wages = self.first_wage * self.n_households
        return wages * (1 + self.first_markup - (1 - self.tax) * spent) / spent

    def require_room_for_stress_tests(self) -> None:
        """Raise `InputError` if a stress test would need more than about a gigabyte."""
        if (self.n_firms + self.n_banks) * self.stress_draws > MAX_STRESS_CELLS:
            raise InputError(
                f"For DebtRank, (n_firms + n_banks) × stress_draws must be at most "
                f"{MAX_STRESS_CELLS:,}."
            )

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        for low, high in (
            ("n_firms", "n_households"),
            ("n_banks", "n_firms"),
            ("shortest_loan", "longest_loan"),
            ("reserve_rate", "advance_rate"),
            ("least_stress", "most_stress"),
            ("shortest_window", "return_window"),
        ):
            if getattr(self, low) > getattr(self, high):
                raise ValueError(
                    f"{low} ({getattr(self, low):g}) must be at most "
                    f"{high} ({getattr(self, high):g})."
                )
        if self.n_firms * self.n_banks > MAX_PAIRS:
            raise ValueError(f"n_firms × n_banks must be at most {MAX_PAIRS:,}.")
        if self.measure_risk or self.capital_rule.startswith("debtrank"):
            self.require_room_for_stress_tests()
        if self.spend_wealth <= self.deposit_rate:
            raise ValueError(
                f"spend_wealth ({self.spend_wealth:g}) must be above deposit_rate "
                f"({self.deposit_rate:g}), or deposits would grow for ever."
            )
        if self.transfers <= 0:
            raise ValueError(
                "These values leave no room for transfers; raise tax, first_markup or spend_wealth."
            )
        return self
