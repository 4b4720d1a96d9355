"""Chapter 2: how the four measures persist, and how they move around a crisis."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..claims import OWN_CHECK, Claim
from ..results import Results, Runs
from ..table import rounded
from ..tolerances import Above, Below, Near, Negligible, Tolerance
from . import risk_statistics as risk
from .risk_experiments import BASE, MEASURED, MEASURED_PERIODS, NAMES, PROBE_EVERY, under
from .risk_statistics import REACH, near_peak
from .statistics import Statistic, mean

VULNERABILITY, IMPACT = "debtrank_vulnerability", "debtrank_impact"
RANK_LAGS = (1, 5, 10, 15)
TABLE_1 = {
    "lrmes": (0.869, 0.676, 0.566, 0.496),
    "delta_covar": (0.885, 0.716, 0.615, 0.546),
    VULNERABILITY: (0.664, 0.513, 0.444, 0.384),
    IMPACT: (0.648, 0.518, 0.430, 0.377),
}
SLOW_LAG, ORDER = 20, 6
BEFORE, AFTER = (-REACH, -1), (1, REACH)
EARLY, LATE = (-REACH, -REACH // 2 - 1), (-REACH // 2, -1)

CLOSURES = (
    "A closed bank scores 0 by DebtRank, so every failure sends a bank to the bottom for five "
    "periods or more, and about one bank in eight is closed. Leaving out scores of 0 closes part "
    "of the gap at lags 5 to 15, and not all."
)
REVERTING = (
    "The scores are persistent but return to their mean, and over 2,000 periods the test sees that."
)
MID_SLUMP = (
    "Bank failures peak anywhere in a slump, often long after its start, so the periods before a "
    "peak are seldom calm ones."
)
SMALLER = (
    "DR-vul averages about 0.08 and LRMES about 0.55, so the shortfall by LRMES is the larger on "
    "both sides of the peak. With gradual deposits DR-vul is far higher."
)

measured = partial(mean, experiment=MEASURED)


def _values(sentence: str, *statistics: Statistic) -> Callable[[Results], str]:
    return lambda results: sentence.format(
        *(rounded(measured(each)(results).value) for each in statistics)
    )


def _tau(name: str, lag: int, runs: Runs) -> Any:
    return risk.rank_persistence(runs, name, lag)[:, 0]


def _insignificant_taus(runs: Runs) -> Any:
    cells = [risk.rank_persistence(runs, name, lag) for name in NAMES for lag in RANK_LAGS]
    return np.mean(cells, axis=0)[:, 1]


def _mean_acf(name: str, differences: int, lag: int, runs: Runs) -> list[Any]:
    return [each[:, lag].mean() for each in risk.correlograms(runs, name, differences, False)]


def _unit_roots(name: str, runs: Runs) -> Any:
    return 1 - risk.unit_roots_rejected(runs, name, 0)


def _less_persistent(network: str, market: str) -> Claim:
    both = risk.first_autocorrelation(network), risk.first_autocorrelation(market)
    return Claim(
        f"{NAMES[network]} is more volatile than {NAMES[market]}",
        "Chapter 2, Fig. 4",
        "less persistent",
        measured(lambda runs: both[0](runs) - both[1](runs)),
        Below(),
        f"The lag-1 autocorrelation of the mean {NAMES[network]}, less that of {NAMES[market]}.",
        context=_values("{} against {}.", *both),
    )


RANKS = (
    *(
        Claim(
            f"Ranks by {NAMES[name]} persist at lag {lag}",
            "Chapter 2, Table 1",
            published,
            measured(partial(_tau, name, lag)),
            Near(published),
            "Kendall's τ of a bank's rank with its own lagged rank, as a mean over banks.",
            CLOSURES if name.startswith("debtrank") else "",
            cell=(NAMES[name], f"Lag {lag}"),
        )
        for name, row in TABLE_1.items()
        for lag, published in zip(RANK_LAGS, row, strict=True)
    ),
    Claim(
        "Every such correlation of ranks is significant",
        "Chapter 2, Table 1",
        "no p above 0.01",
        measured(_insignificant_taus),
        Negligible(0.01),
        "The share of all banks, measures and lags with a p-value above 0.01.",
    ),
    _less_persistent(VULNERABILITY, "lrmes"),
    _less_persistent(IMPACT, "delta_covar"),
)

DYNAMICS = (
    *(
        claim
        for name, label in NAMES.items()
        for claim in (
            Claim(
                f"The autocorrelation of {label} decays slowly",
                "Chapter 2, Fig. 7",
                "slow decay",
                measured(partial(_mean_acf, name, 0, SLOW_LAG)),
                Above(weak=0.2),
                f"A bank's autocorrelation at lag {SLOW_LAG}, as a mean over banks.",
                cell=(label, f"ACF at lag {SLOW_LAG}"),
            ),
            Claim(
                f"The level of {label} drifts",
                "Chapter 2, Fig. 7",
                "not stationary",
                measured(partial(_unit_roots, name)),
                Above(0.5),
                "The share of banks for which an augmented Dickey-Fuller test, with a constant and "
                "Schwert's number of lags, does not reject a unit root at 5%.",
                REVERTING,
                cell=(label, "Unit root in the level"),
            ),
            Claim(
                f"The differences of {label} do not drift",
                "Chapter 2, Fig. 8",
                "stationary",
                measured(partial(risk.unit_roots_rejected, measure=name, differences=1)),
                Above(0.5),
                "The share of banks for which that test of the first differences rejects.",
                cell=(label, "None in the differences"),
            ),
        )
    ),
    Claim(
        "The differences of DR-vul oscillate",
        "Chapter 2, Fig. 8",
        "alternating signs",
        measured(
            lambda runs: [
                risk.alternations(each, ORDER)
                for each in risk.correlograms(runs, VULNERABILITY, 1, False)
            ]
        ),
        Above(0.5),
        f"The share of the steps from lag 0 to {ORDER} at which a bank's autocorrelation changes "
        "sign. White noise gives a half.",
        context=_values(
            "At lags 1 to 3 it is {}, {} and {}.",
            *(partial(_mean_acf, VULNERABILITY, 1, lag) for lag in (1, 2, 3)),
        ),
    ),
    Claim(
        "Their partial autocorrelation ends at lag 4",
        "Chapter 2, Fig. 8",
        4,
        measured(
            lambda runs: [
                risk.last_significant_lag(each, MEASURED_PERIODS)
                for each in risk.correlograms(runs, VULNERABILITY, 1, True)
            ]
        ),
        Near(4),
        "The lag before the first insignificant one, as a median over banks.",
        "It fades gradually, with no cut-off. The thesis reads its own figure as an AR(6).",
    ),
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
        _values(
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


def _saturated(text: str, gradual: bool, tolerance: Tolerance) -> Claim:
    return Claim(
        text,
        OWN_CHECK,
        None,
        mean(lambda runs: [each["saturated"][int(gradual)] for each in runs.observed], under(BASE)),
        tolerance,
        f"The share of open banks with a DR-vul of 1, every {PROBE_EVERY} periods of the baseline "
        "runs, where none of the last 20 was in a slump.",
    )


SATURATION = (
    _saturated("With gradual deposits, most banks' DR-vul is 1 in calm times", True, Above(0.5)),
    _saturated("Without them, hardly any bank's is", False, Below(0.05)),
)
