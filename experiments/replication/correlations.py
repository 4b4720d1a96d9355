"""Cross-correlations of quarterly cycles, as both papers of Catullo et al. (2015) take them."""

import numpy as np
import pandas as pd

from ...analysis import cross_correlation
from .measures import Statistic
from .results import Runs, shared

MAX_LAG = 8
IN_LOGS = ("output", "credit", "degree", "adjusted_degree")


@shared
def correlations(runs: Runs, x: str, y: str) -> pd.DataFrame:
    """A row per run, and a column per lag j with corr(X[t+j], Y[t]).

    Footnote 15 of the early-warning paper, and footnote 3 of the policy paper.
    """
    first, second = (np.log(runs[name]) if name in IN_LOGS else runs[name] for name in (x, y))
    return cross_correlation(first, second, MAX_LAG)


def correlation(x: str, y: str, lag: int = 0) -> Statistic:
    """Each run's correlation at one lag."""
    return lambda runs: np.asarray(correlations(runs, x, y)[lag])
