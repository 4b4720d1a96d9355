"""Many runs: Monte Carlo, sweeps, sensitivity, and each paper's claims."""

from .batches import Batch, batch
from .comparison import Comparison, compare
from .indices import sensitivity_indices
from .jobs import RunError
from .mishaps import RunWarning
from .own_data import DataResult, market_risk, sample_path, stress, warn
from .replication import replicate
from .runs import monte_carlo, summarise_runs
from .sensitivities import Sensitivity, sensitivity
from .statistics import statistics_of, summarise
from .workers import run_seeds

__all__ = [
    "Batch",
    "Comparison",
    "DataResult",
    "RunError",
    "RunWarning",
    "Sensitivity",
    "batch",
    "compare",
    "market_risk",
    "monte_carlo",
    "replicate",
    "run_seeds",
    "sample_path",
    "sensitivity",
    "sensitivity_indices",
    "statistics_of",
    "stress",
    "summarise",
    "summarise_runs",
    "warn",
]
