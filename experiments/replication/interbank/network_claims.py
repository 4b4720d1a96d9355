"""Sections 1.3.2 and 2.3.1: what connectivity and liquidation change, under each reading."""

from collections.abc import Iterable

from ....analysis import Estimate, mean_interval
from ..claims import OWN_CHECK, Claim
from ..measures import Context, Statistic, change, mean
from ..results import Results
from ..table import rounded
from ..tolerances import Above, Below, Negligible, Tolerance
from . import statistics as stats
from .experiments import (
    BASELINE,
    DENSE,
    FIRE_SALE_PRICES,
    FLAT_CAP,
    LEVELS,
    READINGS,
    SPARSE,
    at_level,
    at_price,
)
from .statistics import mean_of

LIQUIDATIONS = (*map(at_price, FIRE_SALE_PRICES), FLAT_CAP)
CONTAGION = mean_of("bank_failures_interbank")

PINNED = (
    "Wages stop moving only when unemployment averages its natural rate, so any bounded run has "
    "about that mean, whatever the network."
)
DEARER = (
    "Here a denser network brings more losses. They raise expected shortfall, which makes loans "
    "dearer, tightens banks' leverage limit and enlarges the buffer they must fund."
)


def _means(statistic: Statistic, experiments: Iterable[tuple[str, str]]) -> Context:
    def context(results: Results) -> str:
        made = [(label, name) for label, name in experiments if results.runs[name].outcomes]
        found = (
            f"{label}: {rounded(mean(statistic, name)(results).value)}" for label, name in made
        )
        return f"{'; '.join(found)}."

    return context


def _direction(tolerance: Tolerance) -> str:
    return "rises" if isinstance(tolerance, Above) else "falls"


def _with_connectivity(
    text: str, source: str, measured: str | Statistic, tolerance: Tolerance, explanation: str = ""
) -> Claim:
    statistic = mean_of(measured) if isinstance(measured, str) else measured
    what = f"The mean of `{measured}`" if isinstance(measured, str) else "That share"
    return Claim(
        f"With connectivity, {text}",
        source,
        _direction(tolerance),
        change(statistic, at_level(SPARSE), at_level(DENSE)),
        tolerance,
        f"{what} at d9, less that at d1 from the same seed.",
        explanation,
        _means(statistic, [(f"d{level}", at_level(level)) for level in LEVELS]),
    )


CONNECTIVITY = (
    _with_connectivity(
        "hoarding rises",
        "Fig. 11",
        "hoarding",
        Above(),
        "This is the thesis's main finding. By its formula, most hoarding comes from banks with "
        "no capital to lend with, and any rise is small beside the spread between runs. The "
        "measure that its prose describes, the buffer share, is the next claim.",
    ),
    _with_connectivity("buffers take more of liquidity", "Section 1.3.2", "buffer_share", Above()),
    _with_connectivity("expected shortfall rises", "Fig. 11", "expected_shortfall", Above()),
    _with_connectivity(
        "the unmet share of interbank demand falls", "Section 1.3.2", stats.unmet_demand, Below()
    ),
    _with_connectivity("more firms fail", "Fig. 15", "firm_failures", Above()),
    _with_connectivity("write-offs on firms rise", "Figs. 12, 18", "bad_debt", Above()),
    _with_connectivity("firms' profits fall", "Fig. 14", "firm_profit", Below()),
    _with_connectivity("a firm has fewer lenders", "Fig. 16", "lenders_per_firm", Below()),
    _with_connectivity("more banks fail", "Fig. 17", "bank_failures", Above()),
    _with_connectivity(
        "fewer banks fail for want of income", "Fig. 17", "bank_failures_income", Below(), DEARER
    ),
    Claim(
        "Interbank contagion peaks at d2",
        "Fig. 17",
        "peaks",
        change(CONTAGION, at_level(DENSE), at_level(2)),
        Above(),
        "Banks felled by other banks per period at d2, less those at d9.",
        "More links carry more interbank loans, and so more losses. A borrower fills its demand "
        "from its cheapest lenders first, so more links do little to spread them.",
        _means(CONTAGION, [(f"d{level}", at_level(level)) for level in LEVELS]),
    ),
    _with_connectivity("more firms get credit", "Fig. 13", "active_firms", Above(), DEARER),
    _with_connectivity("advances fall", "Fig. 19", "advances", Below(), DEARER),
    _with_connectivity("the loan rate falls", "Fig. 19", "loan_rate", Below(), DEARER),
    _with_connectivity("output rises", "Fig. 20", "output", Above(), PINNED),
    _with_connectivity("unemployment falls", "Fig. 20", "unemployment", Below(), PINNED),
)


def _against(text: str, source: str, name: str, before: str, after: str) -> Claim:
    return Claim(
        text,
        source,
        None if source == OWN_CHECK else "rises",
        change(mean_of(name), before, after),
        Above(),
        f"The mean of `{name}` in “{after}”, less that in “{before}”.",
        context=_means(mean_of(name), [("Off", BASELINE), *((n, n) for n in LIQUIDATIONS)]),
    )


def _unbounded(results: Results) -> Estimate:
    bounded = [each for name in LIQUIDATIONS for each in stats.stays_bounded(results.runs[name])]
    return mean_interval([float(not each) for each in bounded])


LIQUIDATION = (
    *(
        _against(
            f"Liquidation at γ = {price:g} strengthens interbank contagion",
            "Section 2.3.1" if price < 1 else OWN_CHECK,  # the thesis has a haircut in mind
            "bank_failures_interbank",
            BASELINE,
            at_price(price),
        )
        for price in FIRE_SALE_PRICES
    ),
    _against(
        "Liquidation fells more banks", "Section 2.3.1", "bank_failures", BASELINE, at_price(0.8)
    ),
    _against(
        "A lower fire-sale price costs depositors more",
        "Section 2.3.1",
        "deposit_losses",
        at_price(1),
        at_price(0.5),
    ),
    _against("Liquidation raises hoarding", OWN_CHECK, "hoarding", BASELINE, at_price(0.8)),
    _against(
        "More banks fail under a flat leverage cap",
        OWN_CHECK,
        "bank_failures",
        at_price(0.8),
        FLAT_CAP,
    ),
    Claim(
        "The cycle stays bounded with liquidation",
        OWN_CHECK,
        None,
        _unbounded,
        Negligible(),
        "The share of all runs with liquidation that run away or collapse.",
        context=_means(stats.cycle_lengths, [(f"Cycle length, {n}", n) for n in LIQUIDATIONS]),
    ),
)

DISPUTED = {
    "hoarding rises": ("hoarding", Above()),
    "more firms get credit": ("active_firms", Above()),
    "advances fall": ("advances", Below()),
    "the loan rate falls": ("loan_rate", Below()),
    "output rises": ("output", Above()),
}

UNDER_READINGS = tuple(
    Claim(
        f"{reading}: {effect}",
        OWN_CHECK,
        None,
        change(mean_of(name), at_level(SPARSE, reading), at_level(DENSE, reading)),
        tolerance,
        "The series' mean at d9, less that at d1 from the same seed.",
        cell=(reading, effect),
    )
    for reading in READINGS
    for effect, (name, tolerance) in DISPUTED.items()
)
