"""Section 3 without a policy: the calibration, and what moves with the cycle."""

from functools import partial

from .. import measures
from ..claims import Claim
from ..correlations import correlation
from ..results import Results
from ..tolerances import Above, Below, Near, Tolerance
from . import statistics as stats
from .experiments import BASELINE
from .statistics import DEEP, LOG_OUTPUT, MEANINGS, MILD, NAMES, SIGNIFICANT, VOLATILITY

STRONG = 0.5

OUTPUT_GAP = (
    "The published parameters give about five times the published output, and no reading of the "
    "paper was found that closes the gap and keeps the degree. Changes in log output, which is "
    "what the policy experiments are about, can still be compared."
)


mean = partial(measures.mean, experiment=BASELINE)


def calibrated(text: str, source: str, published: float, measure: str, known: str = "") -> Claim:
    statistic = mean(lambda runs: stats.MEASURES[measure](stats.calibration(runs)))
    method = f"In each run, {MEANINGS[measure]}."
    return Claim(text, source, published, statistic, Near(published), method, known)


def _collapses(results: Results) -> str:
    runs = results[BASELINE]
    return f"{stats.calibration(runs).collapses} of {len(runs)} runs collapse in these years."


CALIBRATION = (
    Claim(
        "Firms' leverage is 2.724",
        "Footnote 2",
        2.724,
        mean(lambda runs: runs["firm_leverage"].mean(axis=1)),
        Near(2.724),
        "All firms' debt over all their equity.",
        context=_collapses,
    ),
    Claim(
        "The normalized degree is 0.093",
        "Footnote 2",
        0.093,
        mean(lambda runs: runs["degree"].mean(axis=1)),
        Near(0.093),
        "The share of all pairs that agree a new loan in a quarter.",
        "The paper does not say whether links are counted before or after failures end some.",
        lambda results: f"After failures it is {results[BASELINE]['surviving_degree'].mean():.3f}.",
    ),
    calibrated("Output volatility is 0.068", "Footnote 2", 0.068, VOLATILITY),
    calibrated("Output falls by over 5% in 17.1% of years", "Footnote 4", 0.171, MILD),
    calibrated("Output falls by over 10% in 6.5% of years", "Footnote 4", 0.065, DEEP),
    calibrated("Log output is 2.213", "Table 5", 2.213, LOG_OUTPUT, OUTPUT_GAP),
)


def correlated(
    text: str, source: str, x: str, y: str, lead: int, tolerance: Tolerance, known: str = ""
) -> Claim:
    """A claim on x's correlation with y `lead` quarters later."""
    when = {0: "in the same quarter", 1: "a quarter later"}.get(lead, f"{lead} quarters later")
    return Claim(
        text,
        source,
        "negative" if isinstance(tolerance, Below) else "positive",
        mean(correlation(x, y, -lead)),
        tolerance,
        f"The correlation of {NAMES[x]} with {NAMES[y]} {when}.",
        known,
    )


BOOM = ("output", "credit", "firm_leverage", "degree")

CO_MOVEMENT = (
    *(
        correlated(
            f"Output moves strongly with {NAMES[y]}", "Fig. 2", "output", y, 0, Above(weak=STRONG)
        )
        for y in ("credit", "firm_leverage")
    ),
    correlated("Output moves with the degree", "Fig. 2", "output", "degree", 0, Above()),
    correlated("High output precedes a high degree", "Fig. 2", "output", "degree", 1, Above()),
    *(
        correlated(
            f"A high degree precedes low {y}, by {span}",
            "Fig. 2",
            "degree",
            y,
            lead,
            Below(),
            "The paper's text gives no lag, so three are tested.",
        )
        for y in ("output", "credit")
        for lead, span in ((1, "a quarter"), (4, "a year"), (8, "two years"))
    ),
    *(
        correlated(
            f"Firm failures are significantly correlated with {NAMES[x]}",
            "Fig. 3",
            x,
            "firm_failures",
            0,
            Above(weak=SIGNIFICANT),
        )
        for x in BOOM
    ),
    *(
        correlated(
            f"{NAMES[x].capitalize()} anticipates firm failures",
            "Fig. 3",
            x,
            "firm_failures",
            1,
            Above(),
        )
        for x in BOOM
    ),
)
