"""Section 1.3.1: the cycle, and how finance moves with it."""

from functools import partial

from ....analysis import mean_interval
from .. import measures
from ..claims import Claim
from ..tolerances import Above, Below, Near, Tolerance
from . import statistics as stats
from .experiments import BASELINE, PRINTED_WAGES
from .statistics import ONSET, told

mean = partial(measures.mean, experiment=BASELINE)


def _in_slumps(
    text: str, source: str, name: str, tolerance: Tolerance, explanation: str = ""
) -> Claim:
    return Claim(
        text,
        source,
        "higher" if isinstance(tolerance, Above) else "lower",
        mean(stats.slump_gap(name)),
        tolerance,
        f"The mean of `{name}` in slump periods, less its mean in the others.",
        explanation,
        told("{} in slumps, {} otherwise.", *(stats.in_phase(name, s) for s in (True, False))),
    )


CYCLE = (
    Claim(
        "The economy cycles by itself, about every 290 periods",
        "Chapter 2, Fig. 12",
        290,
        mean(stats.cycle_lengths),
        Near(290),
        "The lag of the highest autocorrelation of unemployment, smoothed over 50 periods, within "
        "500 lags of the first negative one.",
        "The first mark-up, natural unemployment and firms' leverage are not in the thesis. They "
        "were chosen to give a bounded cycle of about this length, so agreement is a fit.",
        told("A whole slump lasts {} periods.", stats.over_slumps("unemployment", len)),
    ),
    Claim(
        "The cycle stays bounded under the printed wage rule",
        "Eq. 4",
        "bounded",
        lambda results: mean_interval(stats.stays_bounded(results.runs[PRINTED_WAGES])),
        Above(0.5),
        "The share of runs with indexation=1 that neither run away nor collapse.",
        "Prices follow wages, and Eq. 4 adds 120 periods' mean inflation back to wages, so each "
        "swing is larger than the last. Every other claim is tested without that term.",
    ),
    Claim(
        "Wages make about half of demand",
        "Section 1.3.1",
        0.5,
        mean(stats.mean_of("wage_share")),
        Near(0.5),
        "Wages after tax, over what households mean to spend.",
    ),
    Claim(
        "Prices go on rising into a slump",
        "Section 1.3.1",
        "rise",
        mean(stats.over_slumps("price", lambda price: price[ONSET] / price[0] - 1)),
        Above(),
        f"Growth of the price level over the first {ONSET} periods of a whole slump.",
        context=told(
            "The wage peaks {} periods in.", stats.over_slumps("wage", lambda wage: wage.argmax())
        ),
    ),
    Claim(
        "Mark-ups rise in booms",
        "Section 1.3.1",
        "rise",
        mean(stats.boom_markup),
        Above(0.01),
        "The mean mark-up outside slumps, relative to that in them. A gap under 1% of a mark-up "
        "moves prices by under 0.1%, and does not count.",
        "Eq. 12 moves a mark-up by the change in its firm's market share. Shares are near 1/250 "
        "and their changes add up to zero, so mark-ups hardly move; wages drive prices.",
    ),
    Claim(
        "Firms and banks fail together",
        "Fig. 3",
        "positive",
        mean(stats.failures_together),
        Above(),
        "The correlation of their failures per period.",
    ),
    _in_slumps("More banks fail in slumps", "Fig. 3", "bank_failures", Above()),
    _in_slumps(
        "More firms fail in slumps",
        "Fig. 2",
        "firm_failures",
        Above(),
        "Firms also fail in numbers late in a boom, when wages have risen and output goes unsold.",
    ),
    Claim(
        "Firms fail mostly on the goods market",
        "Fig. 9",
        "most",
        mean(stats.ratio_of("firm_failures_trading", "firm_failures")),
        Above(0.5),
        "The share of failures due to a firm's own losses rather than to lost deposits.",
    ),
    Claim(
        "Funding costs fell many banks",
        "Fig. 9",
        "a major role",
        mean(stats.ratio_of("bank_failures_income", "bank_failures")),
        Above(0.25),
        "The share of bank failures due to negative income.",
        context=told(
            "Loans to firms cause {} of them, and loans to banks {}.",
            stats.ratio_of("bank_failures_firms", "bank_failures"),
            stats.ratio_of("bank_failures_interbank", "bank_failures"),
        ),
    ),
)

FINANCE = (
    Claim(
        "Expected shortfall lags the slump",
        "Fig. 4",
        "lags",
        mean(stats.shortfall_lag),
        Above(),
        f"The lag behind unemployment, within ±{stats.LONGEST_LAG} periods, at which the two are "
        "most correlated.",
    ),
    _in_slumps("Slumps lower banks' leverage limit", "Fig. 4", "leverage_limit", Below()),
    _in_slumps("Slumps raise the loan rate", "Fig. 4", "loan_rate", Above()),
    _in_slumps("Slumps raise hoarding", "Section 1.3.2", "hoarding", Above()),
    _in_slumps("Slumps cut interbank lending", "Fig. 6", "interbank_volume", Below()),
    _in_slumps(
        "Slumps raise the interbank rate",
        "Fig. 6",
        "interbank_rate",
        Above(),
        "The rate rises with the lender's expected shortfall, but a bank with a high one has no "
        "capital to lend with, so its rate is not among those paid.",
    ),
    Claim(
        "A larger credit boom is followed by a deeper slump",
        "Fig. 5",
        "positive",
        stats.boom_predicts_bust,
        Above(),
        "The correlation, over all whole slumps, of peak credit over nominal output since the "
        "last slump with peak unemployment.",
    ),
)
