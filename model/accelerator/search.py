"""The cheapest lender in a random sample, found without drawing the sample.

Every borrower ranks the lenders alike, so all that matters about a sample is its best rank. One
draw from that rank's exact distribution stands for the whole sample.
"""

from functools import lru_cache

import numpy as np
from numba import njit

from ..core.array_types import Floats, Rows


def sample_size(lenders: int, visible_share: float) -> int:
    """m: how many lenders a borrower sees."""
    return max(1, round(visible_share * lenders))


def cheapest_seen(rates: Floats, seen: int, draws: Floats) -> Rows:
    """For each uniform draw, the cheapest of `seen` lenders sampled without replacement."""
    return _pick(rates, rates.argsort(), _rank_edges(len(rates), seen), draws)


@lru_cache(maxsize=16)
def _rank_edges(lenders: int, seen: int) -> Floats:
    """Entry k is P(best rank < k) = 1 − Π_{h<k} (n − h − m)/(n − h), from 0 up to 1."""
    left = lenders - np.arange(lenders)
    missed = np.cumprod(np.maximum(left - seen, 0) / left)
    return np.concatenate([[0.0], 1 - missed])


@njit(cache=True)
def _pick(rates: Floats, order: Rows, edges: Floats, draws: Floats) -> Rows:
    count = len(order)
    edges = edges.copy()
    first = 0
    for end in range(1, count + 1):
        if end == count or rates[order[end]] != rates[order[first]]:
            if end - first > 1:
                # Tied lenders share their ranks' chance evenly. They go by row, because the order
                # in which NumPy leaves them depends on the processor.
                order[first:end] = np.sort(order[first:end])
                for rank in range(first + 1, end):
                    share = (rank - first) / (end - first)
                    edges[rank] = edges[first] + share * (edges[end] - edges[first])
            first = end

    # Where the search starts for a draw in each of `count` equal slices of [0, 1).
    starts = np.empty(count, np.intp)
    rank = 0
    for at in range(count):
        while edges[rank + 1] <= at / count:
            rank += 1
        starts[at] = rank

    picked = np.empty(len(draws), np.intp)
    for at, draw in enumerate(draws):
        rank = starts[int(draw * count)]
        while edges[rank + 1] <= draw:
            rank += 1
        picked[at] = order[rank]
    return picked
