"""Avalanches followed as they happen, from one period's bankruptcies and the last's alone.

`analysis.avalanches` finds the same ones in a whole history.
"""

import numpy as np
from numba import njit

from ..core.array_types import Counts, Flags, Rows

SIZE_CLASSES = ("1", "2–3", "4–7", "8–15", "16–31", "32–63", "64+")


@njit(cache=True, boundscheck=True)
def follow_avalanches(
    suppliers: Rows,
    width: int,
    bankrupt: Flags,
    labels: Counts,
    sizes: Counts,
    ended: Counts,
) -> None:
    """Bring each firm's `labels` and `sizes` up to date, and count by class those that `ended`.

    This is a union-find over last period's avalanches, numbered from 1 to N, and this period's
    bankruptcies, numbered above them. A group's root is its highest number.
    """
    count = len(bankrupt)
    new = count + 1
    parents, weights = np.arange(new + count), np.zeros(new + count, np.int64)
    for i in range(count):
        if labels[i]:
            weights[labels[i]] = sizes[i]
        weights[new + i] = bankrupt[i]
    for i in range(width, count):
        if bankrupt[i] or labels[i]:
            for s in range(3):
                j = int(suppliers[i, s])
                if bankrupt[j] or (bankrupt[i] and labels[j]):
                    first = new + i if bankrupt[i] else labels[i]
                    _join(parents, weights, first, new + j if bankrupt[j] else labels[j])
    for label in range(1, new):
        if weights[label] and parents[label] == label:
            ended[min(int(np.log2(weights[label])), len(ended) - 1)] += 1
    for i in range(count):
        root = _root(parents, new + i) if bankrupt[i] else count
        labels[i], sizes[i] = root - count, weights[root] * bankrupt[i]


@njit(cache=True, boundscheck=True)
def _root(parents: Counts, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@njit(cache=True, boundscheck=True)
def _join(parents: Counts, weights: Counts, first: int, second: int) -> None:
    first, second = _root(parents, first), _root(parents, second)
    if first != second:
        low, high = min(first, second), max(first, second)
        parents[low] = high
        weights[high] += weights[low]
