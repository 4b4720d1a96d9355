"""Section 3: the conditions for growth and for bankruptcy, and the four regimes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..claims import OWN_CHECK, Claim
from ..measures import Measure, exact, mean
from ..tolerances import Above, Near
from . import trials
from .statistics import observed
from .trials import COSTS_AROUND_ZERO, FIXED_PRICES, LOST_OUTPUT, ONE_BANKRUPTCY

ROUNDING = 1e-9
BREAK_EVEN = 0.97 - 0.35 / (1 - 0.02)
"""Eq. 24 solved for c_s."""


def _exactly(pick: Callable[[Any], float], experiment: str) -> Measure:
    return lambda results: exact(round(pick(results[experiment].observed[0]), 12))


def _first_period(text: str, source: str, value: float, cost: float, which: int) -> Claim:
    what = ("Aggregate growth", "The share of firms that go bankrupt")[which]
    return Claim(
        text,
        source,
        value,
        _exactly(lambda seen: seen[cost][which], FIXED_PRICES),
        Near(value, ROUNDING),
        f"{what} in the first period, with two levels, δ_P = 0, q = 0 and c_s = {cost}.",
    )


def _break_even(growths: NDArray[np.float64]) -> float:
    slope, intercept = np.polyfit(COSTS_AROUND_ZERO, growths[:, 0], 1)
    return -intercept / slope


_BANKRUPT_COUNT = (
    "Eq. 24 averages a lost output into costs, but a firm that loses its output goes bankrupt, "
    "and may take a supplier with it. The threshold describes the survivors only."
)
_LOST = "Two levels, even orders, adaptive resources, δ_P = 0 and q = 0.02."
GROWTH = (
    _first_period("Without chance, net worth grows by ρ − c_s − c_r", "Eq. 24", 0.27, 0.35, 0),
    _first_period("Without chance, growth stops at c_s = 0.62", "Eq. 24", 0, 0.62, 0),
    Claim(
        "With lost output, survivors stop growing at c_s = 0.613",
        "Eq. 24",
        round(BREAK_EVEN, 3),
        observed(_break_even, LOST_OUTPUT),
        Near(BREAK_EVEN, spread=0.01),
        f"Where a line through survivors' mean growth at four values of c_s meets zero. {_LOST}",
        _BANKRUPT_COUNT,
    ),
    Claim(
        "Below that cost, the average firm grows",
        "Eqs. 23, 24",
        "grows",
        observed(lambda growths: growths[0, 1], LOST_OUTPUT),
        Above(),
        f"Eq. 23 at c_s = {COSTS_AROUND_ZERO[0]}, where a bankrupt firm counts as −1. {_LOST}",
        _BANKRUPT_COUNT,
    ),
    Claim(
        "Below that cost, the whole economy grows",
        OWN_CHECK,
        None,
        observed(lambda growths: growths[0, 2], LOST_OUTPUT),
        Above(),
        "The mean of G in the same runs. The paper warns that it can differ from the average.",
        _BANKRUPT_COUNT,
    ),
)


def _chance(spread: float, level: int) -> Claim:
    chance = (0.5 + spread - 1) / (2 * spread)
    return Claim(
        f"With δ_P = {spread:g}, level {level} fails with the chance of Eq. 27",
        "Eq. 27",
        round(chance, 4),
        observed(lambda seen: seen[spread][level - 1], trials.RANDOM_PRICES),
        Near(chance),
        "The share of 5,000 firms that go bankrupt in the first period, with advance payment and "
        "q = 0. The critical price is 0.5.",
        cell=(f"δ_P = {spread:g}", f"Level {level}"),
    )


BANKRUPTCY = (
    *(_chance(spread, level) for spread in trials.PRICE_RANGES for level in (1, 2)),
    Claim(
        "No firm fails while every price is above the critical one",
        "Eq. 29",
        0,
        mean(lambda runs: runs.whole("firm_failures").sum(axis=1), trials.NO_LINKAGE),
        Near(0, ROUNDING),
        "Bankruptcies in 500 periods with advance payment, adaptive resources, even orders and "
        "q = 0. Prices are at least 0.8, and the critical price is 0.5.",
    ),
    _first_period("At fixed prices, no firm fails below c_s = 0.85", "Eq. 30", 0, 0.84, 1),
    _first_period("At fixed prices, every firm fails above c_s = 0.85", "Eq. 30", 1, 0.86, 1),
)


def spread_counts(history: NDArray[np.bool_]) -> dict[str, int]:
    """Bankruptcies above the victim, below it, and outside the cones that meet in it."""
    _, levels, positions = history.nonzero()
    down, along = levels + 1 - trials.VICTIM_LEVEL, positions - trials.VICTIM_POSITION
    where = {"upward": down < 0, "downward": down > 0, "sideways": abs(along) > abs(down)}
    return {direction: int(found.sum()) for direction, found in where.items()}


def _spread(payment: str, resources: str, direction: str) -> Claim:
    up, down = payment == "delayed", resources == "rigid"
    spreads = {"upward": up, "downward": down, "sideways": up and down}[direction]
    regime = f"{payment.capitalize()} payment, {resources} resources"
    return Claim(
        f"{regime}: failure {'spreads' if spreads else 'does not spread'} {direction}",
        "Section 3.2",
        "spreads" if spreads else 0,
        _exactly(lambda seen: spread_counts(seen[payment, resources])[direction], ONE_BANKRUPTCY),
        Above() if spreads else Near(0, ROUNDING),
        "Bankruptcies in ten periods: in higher levels, in lower levels, or outside the two cones "
        "of the first firm's suppliers and customers.",
        cell=(regime, direction.capitalize()),
    )


REGIMES = tuple(
    _spread(*regime, direction)
    for regime in trials.REGIMES
    for direction in ("upward", "downward", "sideways")
)
