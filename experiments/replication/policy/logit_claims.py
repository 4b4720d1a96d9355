"""Section 3.1: do the growth of credit and of the degree warn of crises?"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ....analysis import Estimate, PanelLogit, mean_interval
from ..claims import OWN_CHECK, Claim
from ..measures import Measure
from ..results import Floats, Results
from ..tolerances import Above, Below, Near, Tolerance
from . import statistics as stats
from .experiments import BASELINE

Predictors = tuple[str, ...]

CREDIT, BOTH = ("credit",), ("credit", "degree")
TABLES = {0.05: "Table 3", 0.10: "Table 4"}

# The paper's estimates with their standard errors, by the fall that makes a crisis.
AUROCS = {
    (0.05, CREDIT): (0.691, 0.020),
    (0.05, BOTH): (0.718, 0.020),
    (0.10, CREDIT): (0.730, 0.026),
    (0.10, BOTH): (0.806, 0.024),
}
COEFFICIENTS = {
    (0.05, CREDIT, "credit", 1): (-0.202, 0.691),
    (0.05, CREDIT, "credit", 2): (3.331, 0.740),
    (0.05, CREDIT, "credit", 3): (1.492, 0.713),
    (0.05, BOTH, "credit", 1): (-3.328, 1.080),
    (0.05, BOTH, "degree", 1): (6.322, 1.608),
    (0.10, BOTH, "credit", 1): (-4.649, 1.641),
    (0.10, BOTH, "degree", 1): (11.053, 2.537),
}

WEAK_SLOPES = (
    "The paper does not say how it measures credit. With all debt, the slopes come out weaker than "
    "published and the degree adds less; counting only new loans that survive the quarter comes "
    "nearer."
)


def _words(name: str) -> str:
    return name.replace("_", " ")


def _title(fall: float, predictors: Predictors) -> str:
    return f"{fall:.0%} falls on {' and '.join(map(_words, predictors))}"


def _surviving(*names: str) -> Predictors:
    return tuple("surviving_credit" if name == "credit" else name for name in names)


def _values(
    results: Results, fall: float, predictors: Predictors, read: Callable[[PanelLogit], Any]
) -> Floats:
    """One value per panel; NaN where the fit did not converge."""
    fits = stats.logits(results[BASELINE], fall, *predictors)
    return np.array([read(fit) if fit.converged else np.nan for fit in fits], float)


def _over_panels(results: Results, values: Floats) -> Estimate:
    return replace(mean_interval(values), n=len(results[BASELINE]))


def _mean(fall: float, predictors: Predictors, read: Callable[[PanelLogit], Any]) -> Measure:
    return lambda results: _over_panels(results, _values(results, fall, predictors, read))


def _gain(fall: float, score: str) -> Measure:
    def measure(results: Results) -> Estimate:
        both, alone = (
            _values(results, fall, each, lambda fit: getattr(fit, score)) for each in (BOTH, CREDIT)
        )
        return _over_panels(results, both - alone)

    return measure


def _auroc(fall: float, predictors: Predictors, source: str, value: float, se: float) -> Claim:
    def context(results: Results) -> str:
        groups, pooled, later = (
            np.nanmean(_values(results, fall, predictors, lambda fit, s=score: getattr(fit, s)))
            for score in ("auroc_groups_only", "auroc_pooled", "auroc_out_of_sample")
        )
        return (
            f"The run effects alone score {groups:.3f}, the predictors alone {pooled:.3f}, and "
            f"forecasts of the last 11 years {later:.3f}."
        )

    return Claim(
        f"AUROC of {_title(fall, predictors)}",
        source,
        value,
        _mean(fall, predictors, lambda fit: fit.auroc),
        Near(value, se),
        "In sample, with one effect per run.",
        WEAK_SLOPES if "degree" in predictors else "",
        context,
    )


def _coefficient(
    fall: float, predictors: Predictors, name: str, lag: int, source: str, value: float, se: float
) -> list[Claim]:
    """Its size; and its sign, if the paper finds it significant."""

    def context(results: Results) -> str:
        p_values = _values(results, fall, predictors, lambda fit: fit.p_values[name, lag])
        return f"It is significant at 5% in {(p_values < 0.05).sum()} of {len(p_values)} panels."

    def measure(results: Results) -> Estimate:
        slopes = _values(results, fall, predictors, lambda fit: fit.coefficients[name, lag])
        found = _over_panels(results, slopes)
        if len(slopes) > 1:
            return found
        # One panel has no spread across panels, so the fit's own error stands in.
        (error,) = _values(results, fall, predictors, lambda fit: fit.standard_errors[name, lag])
        margin = 1.96 * error
        return replace(found, se=error, low=found.value - margin, high=found.value + margin)

    def claim(text: str, published: float | str, tolerance: Tolerance) -> Claim:
        return Claim(text, source, published, measure, tolerance, "", WEAK_SLOPES, context)

    term = f"{_title(fall, predictors)}: lag {lag} of {_words(name)}"
    claims = [claim(term, value, Near(value, se))]
    if abs(value) > 1.96 * se and source != OWN_CHECK:
        sign, tolerance = ("positive", Above()) if value > 0 else ("negative", Below())
        claims.append(claim(f"{term} is {sign}", sign, tolerance))
    return claims


SCORES = (
    *(_auroc(fall, names, TABLES[fall], *paper) for (fall, names), paper in AUROCS.items()),
    *(
        Claim(
            f"The degree adds to the AUROC of {fall:.0%} falls",
            "Fig. 4",
            "rises",
            _gain(fall, "auroc"),
            Above(),
            "The gain over credit alone, in sample.",
            "Five more terms nearly always lift an in-sample score, so see the forecasts below.",
        )
        for fall in TABLES
    ),
    *(
        Claim(
            f"The degree improves forecasts of {fall:.0%} falls",
            OWN_CHECK,
            None,
            _gain(fall, "auroc_out_of_sample"),
            Above(),
            "The same gain, fitted on 22 years and scored on the next 11.",
        )
        for fall in TABLES
    ),
    *(
        Claim(
            f"Most of the AUROC of {fall:.0%} falls is early warning",
            OWN_CHECK,
            None,
            _mean(fall, BOTH, lambda fit: (fit.auroc - fit.auroc_groups_only) / (fit.auroc - 0.5)),
            Above(0.5),
            "The share of the score above 0.5 that credit and the degree add to the run effects.",
            "A run's effect is its own crisis rate, known only in hindsight. It tells calm runs "
            "from troubled ones, and not when a crisis will come.",
        )
        for fall in TABLES
    ),
)

SLOPES = tuple(
    claim
    for (fall, names, name, lag), paper in COEFFICIENTS.items()
    for claim in _coefficient(fall, names, name, lag, TABLES[fall], *paper)
)

WITH_SURVIVING_CREDIT = (
    *(
        _auroc(fall, _surviving(*names), OWN_CHECK, *paper)
        for (fall, names), paper in AUROCS.items()
    ),
    *(
        claim
        for (fall, names, name, lag), paper in COEFFICIENTS.items()
        if names == BOTH
        for claim in _coefficient(
            fall, _surviving(*names), _surviving(name)[0], lag, OWN_CHECK, *paper
        )
    ),
)
