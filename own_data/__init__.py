"""The measures of systemic risk on users' own tables."""

from .market import market_risk
from .results import DataResult
from .samples import sample_path
from .stress_tests import stress
from .warning_logit import warn

__all__ = ["DataResult", "market_risk", "sample_path", "stress", "warn"]
