"""Chapter 2: how the four measures move around a crisis."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..claims import Claim
from ..measures import Statistic
from ..results import Runs
from ..tolerances import Above, Below, Negligible, Tolerance
from .measure_claims import IMPACT, VULNERABILITY, measured, values
from .risk_statistics import REACH, near_peak

BEFORE, AFTER = (-REACH, -1), (1, REACH)
EARLY, LATE = (-REACH, -REACH // 2 - 1), (-REACH // 2, -1)

MID_SLUMP = (
    "Bank failures peak anywhere in a slump, often long after its start, so the periods before a "
    "peak are seldom calm ones."
)
SMALLER = (
    "DR-vul averages about 0.08 and LRMES about 0.55, so the shortfall by LRMES is the larger on "
    "both sides of the peak. With gradual deposits DR-vul is far higher."
)

Level = Callable[[Runs, bool], Any]


def _compared(
    text: str,
    figure: str,
    published: str,
    levels: tuple[Level, Level],
    tolerance: Tolerance,
    method: str,
    explanation: str = "",
) -> Claim:
    """The first level relative to the second, less 1."""

    def change(whole_slumps: bool) -> Statistic:
        return lambda runs: levels[0](runs, whole_slumps) / levels[1](runs, whole_slumps) - 1

    return Claim(
        text,
        f"Chapter 2, Fig. {figure}",
        published,
        measured(change(False)),
        tolerance,
        f"{method}, less 1.",
        explanation,
        values(
            "{} against {}. With one peak per whole slump, the change is {}.",
            lambda runs: levels[0](runs, False),
            lambda runs: levels[1](runs, False),
            change(True),
        ),
    )


def _after(text: str, figure: str, name: str, tolerance: Tolerance, explanation: str = "") -> Claim:
    return _compared(
        text,
        figure,
        "higher" if isinstance(tolerance, Above) else "lower",
        (near_peak(name, AFTER), near_peak(name, BEFORE)),
        tolerance,
        f"The mean of `{name}` after the peak, over that before",
        explanation,
    )


def _shortfalls(span: tuple[int, int], summary: Any = np.mean) -> tuple[Level, Level]:
    return (
        near_peak("network_shortfall", span, summary),
        near_peak("market_shortfall", span, summary),
    )


LAST_HALF = f"Its mean in the last {REACH // 2} periods before the peak, over that in the first"

CRISES = (
    _compared(
        "DR-vul rises before a crisis",
        "4",
        "rises",
        (near_peak(VULNERABILITY, LATE), near_peak(VULNERABILITY, EARLY)),
        Above(),
        LAST_HALF,
        MID_SLUMP,
    ),
    _compared(
        "DR-imp is high before a crisis",
        "6",
        "high",
        (near_peak(IMPACT, BEFORE), lambda runs, _: runs[IMPACT].mean(axis=1)),
        Above(),
        "Its mean before the peak, over that of the whole run",
        MID_SLUMP,
    ),
    _compared(
        "DR-imp is flat before a crisis",
        "6",
        "flat",
        (near_peak(IMPACT, LATE), near_peak(IMPACT, EARLY)),
        Negligible(),
        LAST_HALF,
    ),
    _after("DR-vul falls after a crisis", "4", VULNERABILITY, Below()),
    _after("DR-imp falls after a crisis", "6", IMPACT, Below()),
    _compared(
        "ΔCoVaR is near zero until late",
        "5",
        "near 0",
        (near_peak("delta_covar", EARLY), near_peak("delta_covar", AFTER)),
        Below(-0.75),
        f"Its mean in the first {REACH // 2} periods, over that after the peak",
        "Banks fail in booms too, so every window of returns holds large losses.",
    ),
    _after("LRMES rises with a crisis", "4", "lrmes", Above()),
    _compared(
        "LRMES stays up after a crisis",
        "4",
        "higher",
        (near_peak("lrmes", (REACH - 9, REACH)), near_peak("lrmes", BEFORE)),
        Above(),
        "Its mean in the last 10 periods, over that before the peak",
    ),
    _after("Banks' leverage ends lower", "5", "bank_leverage", Below()),
    _after(
        "Banks' equity ends lower",
        "5",
        "bank_equity",
        Below(),
        "Equity falls until the peak, and recovers once the closed banks are bailed in.",
    ),
    _compared(
        "Before a crisis, DR-vul gives a larger capital shortfall than LRMES",
        "4",
        "higher",
        _shortfalls(BEFORE),
        Above(),
        "The mean of the first before the peak, over that of the second",
        SMALLER,
    ),
    _compared(
        "Before a crisis, DR-vul gives a noisier capital shortfall than LRMES",
        "4",
        "noisier",
        _shortfalls(BEFORE, np.std),
        Above(),
        "The sd of the first before the peak, over that of the second",
    ),
    _compared(
        "After a crisis, the two capital shortfalls are nearly equal",
        "4",
        "nearly equal",
        _shortfalls(AFTER),
        Negligible(),
        "The mean of that by DR-vul after the peak, over that by LRMES",
        SMALLER,
    ),
)
