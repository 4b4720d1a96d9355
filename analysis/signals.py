"""k as a warning signal (Catullo, Gallegati and Palestrini, 2015).

Every function takes annual values: one series, or a table with one row per run.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._inputs import Floats, flags, numbers, same_shape, whole
from .estimates import mean_interval


def conditioned_k(k: ArrayLike, firm_leverage: ArrayLike) -> Floats:
    """Footnote 20: k where firm leverage exceeds its mean over the whole run, otherwise 0.

    That mean includes later years. `live_conditioned_k` does without hindsight.
    """
    index, leverage, mean_so_far = _with_running_mean(k, firm_leverage)
    return np.where(leverage > mean_so_far[..., -1:], index, 0.0)


def live_conditioned_k(k: ArrayLike, firm_leverage: ArrayLike) -> Floats:
    """k where firm leverage exceeds its mean so far, otherwise 0. The first year is 0."""
    index, leverage, mean_so_far = _with_running_mean(k, firm_leverage)
    return np.where(leverage > mean_so_far, index, 0.0)


def around_crashes(
    k: ArrayLike, crashes: ArrayLike, before: int = 2, after: int = 3
) -> pd.DataFrame:
    """Fig. 13: the mean of k[t+j] / k[t+j−1] − 1 over crashes in year t, indexed by j.

    A crash counts if its run has `before` years before it and `after` years after, and no zero
    to divide by among them; so j goes from 1 − `before` to `after`. The columns are `change`,
    its `se` (taking crashes as independent), and the number of `crashes`.
    """
    whole(before, "before", 1)
    whole(after, "after", 0)
    index, crashed = numbers(k, "k"), flags(crashes, "crashes")
    same_shape(k=index, crashes=crashed)
    runs, years = np.nonzero(np.atleast_2d(crashed))
    inside = (years >= before) & (years + after < index.shape[-1])
    offsets = np.arange(-before, after + 1)
    windows = np.atleast_2d(index)[runs[inside, None], years[inside, None] + offsets]
    windows = windows[(windows[:, :-1] != 0).all(axis=1)]
    means = [mean_interval(change) for change in (windows[:, 1:] / windows[:, :-1] - 1).T]
    return pd.DataFrame(
        {"change": [m.value for m in means], "se": [m.se for m in means], "crashes": len(windows)},
        index=pd.Index(offsets[1:], name="year"),
    )


def _with_running_mean(k: ArrayLike, firm_leverage: ArrayLike) -> tuple[Floats, Floats, Floats]:
    index, leverage = numbers(k, "k"), numbers(firm_leverage, "firm_leverage")
    same_shape(k=index, firm_leverage=leverage)
    # Measured from the first year, so that rounding never lifts a constant above its own mean.
    leverage = leverage - leverage[..., :1]
    return index, leverage, leverage.cumsum(axis=-1) / np.arange(1, leverage.shape[-1] + 1)
