"""Many runs: Monte Carlo, sweeps, sensitivity, and each paper's claims."""

from .replication import replicate

__all__ = ["replicate"]
