"""The measures of systemic risk on users' own tables."""

from .results import DataResult
from .samples import sample_path
from .stress_tests import stress
from .warning import warn

__all__ = ["DataResult", "sample_path", "stress", "warn"]
