"""Chapter 2: how the four measures persist, bank by bank."""

from functools import partial
from typing import Any

import numpy as np

from ..claims import OWN_CHECK, Claim
from ..measures import mean
from ..results import Runs
from ..tolerances import Above, Below, Near, Negligible, Tolerance
from . import risk_statistics as risk
from .risk_experiments import BASE, MEASURED, MEASURED_PERIODS, NAMES, PROBE_EVERY, under
from .statistics import told

VULNERABILITY, IMPACT = "debtrank_vulnerability", "debtrank_impact"
RANK_LAGS = (1, 5, 10, 15)
TABLE_1 = {
    "lrmes": (0.869, 0.676, 0.566, 0.496),
    "delta_covar": (0.885, 0.716, 0.615, 0.546),
    VULNERABILITY: (0.664, 0.513, 0.444, 0.384),
    IMPACT: (0.648, 0.518, 0.430, 0.377),
}
SLOW_LAG, ORDER = 20, 6

CLOSURES = (
    "A closed bank scores 0 by DebtRank, so every failure sends a bank to the bottom for five "
    "periods or more, and about one bank in eight is closed. Leaving out scores of 0 closes part "
    "of the gap at lags 5 to 15, and not all."
)
REVERTING = (
    "The scores are persistent but return to their mean, and over 2,000 periods the test sees that."
)

measured = partial(mean, experiment=MEASURED)
values = partial(told, experiment=MEASURED)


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
        context=values("{} against {}.", *both),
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
        context=values(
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
