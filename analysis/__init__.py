"""Pure functions on arrays and frames, from this package's economies or from anywhere else."""

from .alarms import alarm_table, auroc, auroc_difference, auroc_interval, roc_curve
from .avalanches import avalanches, spread_ratio
from .bank_firm import BankFirmNetwork, Distress, StressScores
from .concentration import concentration, top_banks
from .contagion import Contagion, FailureScores, contagion, failure_scores
from .crises import annual, crash_years, crisis_ahead, growth, slump_starts
from .cycles import (
    cross_correlation,
    growth_autocorrelation,
    growth_sd,
    hp_cycle,
    impulse_responses,
)
from .distributions import TailCurve, tail_curve
from .estimates import Difference, Estimate, mean_interval, paired_test
from .logit import PanelLogit, panel_logit
from .market import MarketMeasures, historical_mes, lrmes, market_measures, srisk
from .market_fit import MarketFit, fit_market
from .network_measures import (
    assortativity,
    borrower_overlap,
    degree_distribution,
    degrees,
    herfindahl,
    nestedness,
)
from .payments import Clearing, clearing
from .reconstruction import maximum_entropy
from .shapes import kurtosis, median_deviation, robust_kurtosis, robust_skewness, skewness
from .shortfall import expected_shortfall, value_at_risk
from .signals import around_crashes, conditioned_k, live_conditioned_k
from .tails import excess_variation, tail_exponent

__all__ = [
    "BankFirmNetwork",
    "Clearing",
    "Contagion",
    "Difference",
    "Distress",
    "Estimate",
    "FailureScores",
    "MarketFit",
    "MarketMeasures",
    "PanelLogit",
    "StressScores",
    "TailCurve",
    "alarm_table",
    "annual",
    "around_crashes",
    "assortativity",
    "auroc",
    "auroc_difference",
    "auroc_interval",
    "avalanches",
    "borrower_overlap",
    "clearing",
    "concentration",
    "conditioned_k",
    "contagion",
    "crash_years",
    "crisis_ahead",
    "cross_correlation",
    "degree_distribution",
    "degrees",
    "excess_variation",
    "expected_shortfall",
    "failure_scores",
    "fit_market",
    "growth",
    "growth_autocorrelation",
    "growth_sd",
    "herfindahl",
    "historical_mes",
    "hp_cycle",
    "impulse_responses",
    "kurtosis",
    "live_conditioned_k",
    "lrmes",
    "market_measures",
    "maximum_entropy",
    "mean_interval",
    "median_deviation",
    "nestedness",
    "paired_test",
    "panel_logit",
    "robust_kurtosis",
    "robust_skewness",
    "roc_curve",
    "skewness",
    "slump_starts",
    "spread_ratio",
    "srisk",
    "tail_curve",
    "tail_exponent",
    "top_banks",
    "value_at_risk",
]
