"""Failures on a fixed network: which belong together, and which way they run."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._inputs import Flags, flags, floats, numbers, same_shape, whole


def avalanches(failures: ArrayLike, links: ArrayLike, gap: int = 1) -> pd.DataFrame:
    """One row per avalanche, earliest first: its `first` and `last` row of `failures`, and `size`.

    `failures` has a row per period and a column per node, and `links` a pair of columns per row.
    Two failures are joined if their nodes are linked and they lie at most `gap` periods apart.
    A failure that is joined to none is an avalanche of size 1.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    whole(gap, "gap", 0)
    failed = _history(failures, "failures")
    pairs = _pairs(links, failed.shape[1])
    periods, _ = failed.nonzero()
    event = np.cumsum(failed).reshape(failed.shape) - 1
    joined = [np.empty((2, 0), np.intp)]
    for lag in range(min(gap + 1, len(failed))):
        for one, other in (pairs.T, pairs.T[::-1]):
            when, link = (failed[: len(failed) - lag, one] & failed[lag:, other]).nonzero()
            joined.append(np.stack([event[when, one[link]], event[when + lag, other[link]]]))
    earlier, later = np.concatenate(joined, axis=1)
    graph = coo_array((np.ones(len(earlier)), (earlier, later)), shape=(len(periods),) * 2)
    groups = pd.Series(periods).groupby(connected_components(graph, directed=False)[1], sort=False)
    return pd.DataFrame(groups.agg(["first", "last", "size"])).reset_index(drop=True)


def spread_ratio(failures: ArrayLike, at_risk: ArrayLike, links: ArrayLike, lag: int = 0) -> float:
    """A node's failure rate if one of its sources failed `lag` periods before, over that if not.

    `links` are (source, target) pairs. Only targets count, in the periods when they are `at_risk`.
    This is an association: a failure that the target itself brought about counts too.
    """
    whole(lag, "lag", 0)
    failed, counted = _history(failures, "failures"), _history(at_risk, "at_risk")
    same_shape(failures=failed, at_risk=counted)
    sources, targets = _pairs(links, failed.shape[1]).T
    counted = counted[lag:] & np.isin(np.arange(failed.shape[1]), targets)
    exposed = np.zeros_like(counted)
    when, link = failed[: len(counted), sources].nonzero()
    exposed[when, targets[link]] = True
    after, otherwise = failed[lag:][counted & exposed], failed[lag:][counted & ~exposed]
    return float(after.mean() / otherwise.mean()) if after.size and otherwise.any() else math.nan


def _history(values: ArrayLike, name: str) -> Flags:
    if floats(values, name, (0, 1, 2)).ndim != 2:
        raise ValueError(f"{name} must have a row per period and a column per node")
    return flags(values, name)


def _pairs(links: ArrayLike, nodes: int) -> NDArray[np.intp]:
    pairs = numbers(links, "links")
    if pairs.size and pairs.shape[1:] != (2,):
        raise ValueError(f"links must be pairs of nodes, but has shape {pairs.shape}")
    if ((pairs < 0) | (pairs >= nodes) | (pairs % 1 != 0)).any():
        raise ValueError(f"links must name nodes by their columns, from 0 to {nodes - 1}")
    return pairs.reshape(-1, 2).astype(np.intp)
