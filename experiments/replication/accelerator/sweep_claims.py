"""Section 8.2: one parameter at a time. Its figures are tested by the directions in its prose."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ....analysis import Estimate, mean_interval
from ..claims import Claim
from ..measures import Measure, pooled
from ..results import Results
from ..table import rounded
from ..tolerances import Above, Below, Near, Negligible
from .experiments import INTEREST, MIN_PRICE, RETURNS, SCALE, SWITCHING, VISIBLE, Sweep
from .statistics import comparable, default_probability, scale_of, sentence, statistic
from .table_claims import TABLE_3

SOURCE = "Section 8.2"
SAME_VALUE = 0.06  # of β, which moves in steps of 0.1: a neighbouring value holds partly
CALM_PRICE = 0.6  # the first value of u_min above 0.5
NEXT_TO_NONE = 0.01  # of the published value at u_min = 0.5

VOLATILITY, SKEWNESS, KURTOSIS = "sd of growth", "skewness of growth", "kurtosis of growth"
BAD_DEBT = "median bad debt"
FIRM_CHAIN, BANK_CHAIN = "default correlation D–U", "default correlation U–B"
DEFAULTS, BANK_DEFAULTS = "overall default probability", "bank default probability"


def along(sweep: Sweep, name: str, results: Results, *values: float) -> list[Any]:
    """A statistic at each of these values, on the seeds that their experiments share."""
    return results.matched(lambda runs: statistic(runs, name), *map(sweep.at, values))


def _means(sweep: Sweep, name: str, values: tuple[float, ...], results: Results) -> str:
    means = (mean_interval(each).value for each in along(sweep, name, results, *values))
    listed = (f"{rounded(mean)} at {value:g}" for value, mean in zip(values, means, strict=True))
    return f"Means: {', '.join(listed)}."


def _moves(direction: str, sweep: Sweep, name: str, explanation: str = "") -> Claim:
    ends = sweep.at(sweep.high), sweep.at(sweep.low)
    return Claim(
        f"{sentence(name)} {direction} with {sweep.symbol}",
        SOURCE,
        direction,
        lambda results: results.paired(partial(comparable, name=name), *ends),
        Above() if direction == "rises" else Below(),
        f"The {scale_of(name)} at {sweep.symbol} = {sweep.high:g}, less that at {sweep.low:g}.",
        explanation,
        partial(_means, sweep, name, (sweep.low, sweep.high)),
    )


rises, falls = partial(_moves, "rises"), partial(_moves, "falls")


def _turns(name: str, extreme: str, published: float, explanation: str = "") -> Claim:
    position: Callable[..., Any] = np.argmax if extreme == "highest" else np.argmin

    def measure(results: Results) -> Estimate:
        table = np.transpose(along(RETURNS, name, results, *RETURNS.values))
        found = pooled(lambda runs: RETURNS.values[position(runs.mean(axis=0))], table)
        return replace(found, se=round(found.se, 12))  # if every draw agrees, it is exactly zero

    return Claim(
        f"{sentence(name)} is {extreme} at β = {published:g}",
        SOURCE,
        published,
        measure,
        Near(published, SAME_VALUE),
        f"The value of β at which its mean is {extreme}.",
        explanation,
        partial(_means, RETURNS, name, RETURNS.values),
    )


def _at(sweep: Sweep, value: float, name: str) -> Measure:
    return lambda results: mean_interval(statistic(results[sweep.at(value)], name))


def _least_negative_skewness(results: Results) -> Estimate:
    each = map(mean_interval, along(INTEREST, SKEWNESS, results, *INTEREST.values))
    return max(each, key=lambda estimate: estimate.value)


CALM_PRICES = tuple(value for value in MIN_PRICE.values if value >= CALM_PRICE)

OF_SCALE = (
    rises(SCALE, VOLATILITY),
    falls(SCALE, SKEWNESS),
    rises(SCALE, BAD_DEBT),
    rises(SCALE, BANK_DEFAULTS),
    rises(SCALE, "upstream default probability"),
    rises(SCALE._replace(low=1.8), FIRM_CHAIN),  # below 1.8 lenders may never fail
    rises(SCALE._replace(low=1.8), BANK_CHAIN),
)
OF_RETURNS = (
    rises(RETURNS, VOLATILITY),
    falls(RETURNS, BANK_DEFAULTS),
    _turns(SKEWNESS, "highest", 0.6),
    _turns(KURTOSIS, "lowest", 0.8),
    _turns(BAD_DEBT, "highest", 0.6),
    _turns(DEFAULTS, "highest", 0.8, "The curve is nearly flat from β = 0.6 to 0.8."),
)
OF_INTEREST = (
    falls(INTEREST, VOLATILITY),
    rises(INTEREST, KURTOSIS),
    Claim(
        "Skewness of growth is negative at every α",
        SOURCE,
        "negative",
        _least_negative_skewness,
        Below(),
        "At the value of α where it is highest.",
        context=partial(_means, INTEREST, SKEWNESS, INTEREST.values),
    ),
    falls(INTEREST, BAD_DEBT),
    falls(INTEREST, BANK_DEFAULTS),
    rises(INTEREST, DEFAULTS),
)
OF_MIN_PRICE = (
    falls(MIN_PRICE, VOLATILITY),
    rises(MIN_PRICE, SKEWNESS),
    falls(MIN_PRICE, BAD_DEBT),
    falls(MIN_PRICE, DEFAULTS),
    falls(MIN_PRICE, BANK_DEFAULTS),
    Claim(
        "Skewness of growth is positive once u_min is above 0.5",
        SOURCE,
        "positive",
        _at(MIN_PRICE, CALM_PRICE, SKEWNESS),
        Above(),
        f"At u_min = {CALM_PRICE}.",
        "Skewness does turn positive, but only at a higher u_min.",
        context=partial(_means, MIN_PRICE, SKEWNESS, CALM_PRICES),
    ),
    Claim(
        "There is no bad debt once u_min is above 0.5",
        SOURCE,
        "none",
        _at(MIN_PRICE, CALM_PRICE, BAD_DEBT),
        Negligible(NEXT_TO_NONE * TABLE_3[BAD_DEBT][0][0]),
        f"The median at u_min = {CALM_PRICE}. None is read as under 1% of Table 3's value.",
        "A few downstream firms still fail, so a little bad debt remains, although too little to "
        "bring lenders down.",
        context=partial(_means, MIN_PRICE, BAD_DEBT, CALM_PRICES),
    ),
    Claim(
        "No lender fails once u_min is above 0.5",
        SOURCE,
        "none",
        lambda results: mean_interval(
            default_probability(("upstream", "bank"), results[MIN_PRICE.at(CALM_PRICE)])
        ),
        Negligible(NEXT_TO_NONE * TABLE_3["upstream default probability"][0][0]),
        f"The default probability of suppliers and banks at u_min = {CALM_PRICE}. None is read as "
        "under 1% of Table 3's value for suppliers.",
    ),
)
OF_SWITCHING = tuple(rises(SWITCHING, name) for name in (BAD_DEBT, BANK_CHAIN, BANK_DEFAULTS))
_SLIGHT = (
    "The paper calls the effect slight. At α = 0.01 lenders' rates differ little, so at λ = 1 few "
    "borrowers switch, however many lenders they see; and output hardly depends on who lends."
)
OF_VISIBLE = tuple(
    rises(VISIBLE, name, _SLIGHT) for name in (VOLATILITY, BAD_DEBT, FIRM_CHAIN, BANK_CHAIN)
)
