"""Section 3.2: Table 5 and the other policy experiments, paired on shared histories."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....analysis import Estimate, mean_interval, paired_test
from ..claims import OWN_CHECK, Claim
from ..measures import Context
from ..results import Results
from ..tolerances import Above, Below, Insignificant, Near, Tolerance
from .cycle_claims import OUTPUT_GAP
from .experiments import CHANCES, EWP, GROWTH_RATES, NONE, PAPER_RUNS, PERMANENT, RANDOM, capped
from .statistics import (
    DEEP,
    INTERVENTION,
    LOG_OUTPUT,
    MEANINGS,
    MEASURES,
    MILD,
    RISKS,
    VOLATILITY,
    branch,
    under,
)

# As printed, in the order of MEASURES. A star is "significantly lower than with no policy".
TABLE_5 = {
    NONE: "2.213 0.064 - 0.169 0.055",
    PERMANENT: "2.188* 0.043* 1.0 0.084* 0.026*",
    "degree 0.05": "2.218 0.051* 0.287 0.100* 0.021*",
    "degree 0.075": "2.216 0.059 0.106 0.132* 0.038*",
    "degree 0.1": "2.213 0.065 0.009 0.166 0.062",
    "degree 0.125": "2.213 0.064 0.001 0.168 0.055",
    "credit 0.05": "2.213 0.034* 0.437 0.055* 0.006*",
    "credit 0.075": "2.214 0.034* 0.411 0.048* 0.008*",
    "credit 0.1": "2.214 0.037* 0.343 0.048* 0.016*",
    "credit 0.125": "2.215 0.052* 0.168 0.102* 0.034*",
    "credit+degree 0.05": "2.212 0.049* 0.521 0.112* 0.020*",
    "credit+degree 0.075": "2.213 0.036* 0.445 0.049* 0.013*",
    "credit+degree 0.1": "2.213 0.038* 0.346 0.057* 0.018*",
    "credit+degree 0.125": "2.214 0.051* 0.164 0.100* 0.030*",
}

# The paper puts no number on "no output loss" or "very few banks"; these bounds are ours.
NO_LOSS = Above(-0.005)  # about 1% of output
FEW_BANKS = Below(0.1)

EAGER_TRIGGER = (
    "The degree swings more from quarter to quarter than the paper's must have, so a trigger on it "
    "fires far more often than published, and still works at thresholds where the paper's is idle."
)


def _collapses(*arms: str) -> Context:
    def context(results: Results) -> str:
        counts = {arm: branch(results, arm).collapses for arm in arms}
        found = [f"{count} under {arm}" for arm, count in counts.items() if count]
        return f"Collapsed runs, which are counted: {', '.join(found)}." if found else ""

    return context


def level(
    text: str, source: str, published: float | str, arm: str, measure: str, tolerance: Tolerance
) -> Claim:
    """A claim on the mean of a measure under one policy."""
    return Claim(
        text,
        source,
        published,
        lambda results: mean_interval(under(results, arm, measure)),
        tolerance,
        f"Under {arm}, {MEANINGS[measure]}.",
        context=_collapses(arm),
    )


def effect(
    text: str,
    source: str,
    published: float | str | None,
    arm: str,
    measure: str,
    tolerance: Tolerance,
    against: str = NONE,
) -> Claim:
    """A claim on the paired difference that a policy makes."""
    # More runs find ever smaller effects, so "not significant" is tested on the paper's number.
    runs = slice(PAPER_RUNS if isinstance(tolerance, Insignificant) else None)

    def difference(results: Results) -> Estimate:
        first, second = (under(results, each, measure)[runs] for each in (arm, against))
        return paired_test(first, second)

    method = f"{MEANINGS[measure].capitalize()} under {arm}, less that under {against}."
    collapses = _collapses(arm, against)
    return Claim(text, source, published, difference, tolerance, method, context=collapses)


def _cells() -> Iterator[tuple[str, str, float, bool]]:
    """Table 5's policy, measure, value and star."""
    for arm, row in TABLE_5.items():
        for measure, cell in zip(MEASURES, row.split(), strict=True):
            if cell != "-":
                yield arm, measure, float(cell.rstrip("*")), cell.endswith("*")


def _in_cell(claim: Claim, arm: str, measure: str, known: str) -> Claim:
    return replace(claim, cell=(arm, measure), explanation=known)


def _value(arm: str, measure: str, value: float) -> Claim:
    claim = level(f"{arm.capitalize()}: {measure}", "Table 5", value, arm, measure, Near(value))
    known = OUTPUT_GAP if measure == LOG_OUTPUT else EAGER_TRIGGER if "degree" in arm else ""
    return _in_cell(claim, arm, measure, known)


def _star(arm: str, measure: str, starred: bool) -> Claim:
    verb, word, tolerance = (
        ("lowers", "lower", Below()) if starred else ("does not move", "n.s.", Insignificant())
    )
    claim = effect(f"{arm.capitalize()} {verb} {measure}", "Table 5", word, arm, measure, tolerance)
    return _in_cell(claim, arm, measure, EAGER_TRIGGER if "degree" in arm and not starred else "")


VALUES = tuple(_value(arm, measure, value) for arm, measure, value, _ in _cells())
STARS = tuple(
    _star(arm, measure, starred)
    for arm, measure, _, starred in _cells()
    if arm != NONE and measure != INTERVENTION
)


def _credit_over_degree(results: Results) -> Estimate:
    credit, degree = (
        np.mean([under(results, f"{name} {rate}", VOLATILITY) for rate in GROWTH_RATES], axis=0)
        for name in ("credit", "degree")
    )
    return paired_test(credit, degree)


CAP = (
    effect("A mild cap raises output slightly", "Fig. 5", "rises", capped(7), LOG_OUTPUT, Above()),
    *(
        effect(f"A mild cap lowers {measure}", "Fig. 5", "falls", capped(7), measure, Below())
        for measure in RISKS
    ),
    effect(
        "The cap of 5 costs 0.025 in log output",
        "Table 5",
        -0.025,
        PERMANENT,
        LOG_OUTPUT,
        Near(-0.025),
    ),
    *(
        effect(
            f"A cap of {tight} costs more output than one of {loose}",
            "Fig. 5",
            "falls",
            capped(tight),
            LOG_OUTPUT,
            Below(),
            capped(loose),
        )
        for tight, loose in ((4, 5), (2, 4))
    ),
)

TIMING = (
    Claim(
        "Credit is a better trigger than the degree",
        "Table 5",
        "lower",
        _credit_over_degree,
        Below(),
        "Volatility under the credit trigger less that under the degree trigger, averaged over the "
        "four thresholds.",
    ),
    effect(
        "Early warning costs less output than a permanent cap",
        "Fig. 6",
        "higher",
        EWP,
        LOG_OUTPUT,
        Above(),
        PERMANENT,
    ),
    *(
        effect(
            f"Random timing leaves {each} unchanged",
            "Fig. 6",
            "n.s.",
            RANDOM,
            each,
            Insignificant(),
        )
        for each in (MILD, DEEP)
    ),
    effect("Random timing lowers volatility", OWN_CHECK, None, RANDOM, VOLATILITY, Below()),
    *(
        effect(
            f"Early warning beats random timing at {chance} on {measure}",
            "Fig. 6" if f"random {chance}" == RANDOM else OWN_CHECK,
            "lower" if f"random {chance}" == RANDOM else None,
            EWP,
            measure,
            Below(),
            f"random {chance}",
        )
        for chance in CHANCES
        for measure in RISKS
    ),
)


def _targeting(arm: str, banks: str, source: str) -> Iterator[Claim]:
    subject = f"Restricting banks with {banks}"
    for measure in RISKS:
        yield effect(f"{subject} lowers {measure}", source, "falls", arm, measure, Below())
    yield effect(f"{subject} costs no output", source, "no loss", arm, LOG_OUTPUT, NO_LOSS)
    yield level(f"{subject} touches few of them", source, "few", arm, INTERVENTION, FEW_BANKS)


TARGETING = (
    *_targeting("size 0.1", "over 10% of loans", "Fig. 7"),
    *_targeting("connectivity 0.3", "over 30% of firms", "Fig. 8"),
    effect(
        "Restricting banks with over 5% of firms lowers volatility",
        "Fig. 8",
        "falls",
        "connectivity 0.05",
        VOLATILITY,
        Below(),
    ),
)
