"""What is run. The thesis makes 100 runs of 2,000 periods at each level of connectivity."""

from typing import Any

from ..experiment import Experiment

PERIODS, SHORT = 2000, 1300
LEVELS = range(1, 10)
SPARSE, DEFAULT, DENSE = 1, 5, 9
MAIN_RUNS, OTHER_RUNS, READING_RUNS = 12, 4, 4

FIRE_SALE_PRICES = (1.0, 0.8, 0.5)
FLAT_CAP = "Liquidation at γ = 0.8, flat cap"
PRINTED_WAGES = "Eq. 4 as printed"

READINGS: dict[str, dict[str, Any]] = {
    "Buffer set before advances": {"buffer_timing": "before-advances"},
    "Buffer may be negative": {"floor_buffer": False},
    "All deposits flow out": {"outflow": "deposits"},
    "Interbank interest after tax": {"interbank_interest": "after-tax"},
    "Recovery not capped": {"cap_recovery": False},
    "Whole workers": {"whole_workers": True},
    "Corridor": {"corridor": True},
}


def at_level(level: int, reading: str = "") -> str:
    """The name of the experiment at this connectivity."""
    return f"{reading}, d{level}" if reading else f"Connectivity d{level}"


def at_price(price: float) -> str:
    """The name of the experiment with liquidation at this γ."""
    return f"Liquidation at γ = {price:g}"


def _experiment(
    name: str, runs: int, quick_runs: int, periods: int = PERIODS, **parameters: Any
) -> Experiment:
    return Experiment(name, runs, quick_runs, parameters, periods, SHORT)


BASELINE = at_level(DEFAULT)

EXPERIMENTS = (
    *(
        _experiment(at_level(level), *sizes, connectivity=level)
        for level in LEVELS
        for sizes in [(MAIN_RUNS, 4) if level in (SPARSE, DEFAULT, DENSE) else (OTHER_RUNS, 0)]
    ),
    *(
        _experiment(
            at_price(price), OTHER_RUNS, 3 * (price == 0.8), liquidation=True, fire_sale_price=price
        )
        for price in FIRE_SALE_PRICES
    ),
    _experiment(FLAT_CAP, OTHER_RUNS, 0, liquidation=True, shortfall_weight=0, max_leverage=25),
    _experiment(PRINTED_WAGES, OTHER_RUNS, 2, indexation=1),
    *(
        _experiment(at_level(level, reading), READING_RUNS, 0, SHORT, connectivity=level, **changes)
        for reading, changes in READINGS.items()
        for level in (SPARSE, DENSE)
    ),
)
