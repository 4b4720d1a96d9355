"""Many runs: Monte Carlo, sweeps, sensitivity, and each paper's claims."""

from ..own_data import DataResult, market_risk, sample_path, stress, warn
from .batches import Batch, batch
from .comparison import Comparison, compare
from .parallel.run_error import RunError
from .replication import replicate
from .run_warnings import RunWarning
from .runs_in_memory import monte_carlo, summarise_runs
from .seeds import run_seeds
from .sensitivities import Sensitivity, sensitivity
from .sensitivity_methods import sensitivity_indices
from .statistics import statistics_of, summarise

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
