"""Pure functions on arrays and frames, from this package's economies or from anywhere else."""

from .concentration import concentration, top_banks
from .crises import annual, crash_years, crisis_ahead, growth, slump_starts

__all__ = [
    "annual",
    "concentration",
    "crash_years",
    "crisis_ahead",
    "growth",
    "slump_starts",
    "top_banks",
]
