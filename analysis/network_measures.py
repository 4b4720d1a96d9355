"""The usual measures of a network of banks' loans to firms, on any networkx graph.

Nodes say which side they are on by `kind` or `bipartite`, unless `banks` names the banks' nodes.
Edges have `amount` or `weight`; if none has, each counts as 1. The graph is only read.

Where a graph leaves a measure undefined, it is 0 and not NaN, so that an economy can record it.
"""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._graph_loans import graph_loans

if TYPE_CHECKING:
    from networkx import Graph

Nodes = Iterable[Hashable] | None
_PAIRS_AT_ONCE = 2_000_000


def herfindahl(graph: "Graph", side: str = "banks", *, banks: Nodes = None) -> float:
    """The sum of squares of the banks' shares of all loans, or the firms'; 0 when nobody lends."""
    totals = _rows_for(side, graph_loans(graph, banks).amounts).sum(axis=1)
    return float(np.square(totals / totals.sum()).sum()) if totals.any() else 0.0


def degrees(graph: "Graph", side: str = "banks", *, banks: Nodes = None) -> pd.Series:
    """By node, how many firms each bank lends to, or how many banks each firm owes.

    Where nodes of the kind "firm" exist, one of another kind counts as a firm only if it borrows.
    """
    loans = graph_loans(graph, banks)
    counts = _counts(_rows_for(side, loans.amounts))
    nodes = loans.banks if side == "banks" else loans.firms
    found = pd.Series(counts, pd.Index(nodes, name="node", tupleize_cols=False), name="degree")
    kinds = np.array([str(graph.nodes[node].get("kind", "")).lower() for node in nodes], str)
    if side == "firms" and (kinds == "firm").any():  # households are no firms without loans
        return found.loc[np.isin(kinds, ("firm", "")) | (counts > 0)]
    return found


def degree_distribution(graph: "Graph", side: str = "banks", *, banks: Nodes = None) -> pd.Series:
    """For each degree that occurs, 0 included, the share of the banks or firms that have it."""
    return (
        degrees(graph, side, banks=banks).value_counts(normalize=True).sort_index().rename("share")
    )


def assortativity(graph: "Graph", *, banks: Nodes = None) -> float:
    """Over all loans, Pearson's correlation of the bank's degree with the firm's.

    It is 0 when all lending banks, or all borrowing firms, have the same degree.
    """
    # networkx counts each undirected edge both ways, and so mostly finds that banks are not firms.
    loans = graph_loans(graph, banks).amounts.tocoo()
    of_bank, of_firm = (np.bincount(end)[end] for end in (loans.row, loans.col))
    if not loans.nnz or not np.ptp(of_bank) or not np.ptp(of_firm):
        return 0.0
    return float(np.corrcoef(of_bank, of_firm)[0, 1])


def nestedness(graph: "Graph", *, banks: Nodes = None) -> float:
    """NODF, from 0 to 1: how far those with few partners deal with the partners of those with many.

    A pair of banks, or of firms, scores the share of the smaller one's partners that the larger
    has too, and 0 if their degrees are equal. This is the mean over all such pairs, among agents
    with a loan; 0 if there is no pair.
    """
    loans = graph_loans(graph, banks).amounts.tocoo()
    pairs = sum(_pairs_among(len(np.unique(end))) for end in (loans.row, loans.col))
    if not pairs:
        return 0.0
    return (_nested_sum(loans.row, loans.col) + _nested_sum(loans.col, loans.row)) / pairs


def borrower_overlap(graph: "Graph", *, banks: Nodes = None) -> float:
    """The mean, over pairs of lending banks, of the firms that owe both over those that owe either.

    That ratio is Jaccard's index. With fewer than two lending banks, the mean is 0.
    """
    linked = (graph_loans(graph, banks).amounts > 0).astype(np.int64)
    counts, by_firm = _counts(linked), linked.T.tocsr()
    pairs = _pairs_among(np.count_nonzero(counts))
    if not pairs:
        return 0.0
    total, step = 0.0, max(1, _PAIRS_AT_ONCE // len(counts))
    for start in range(0, len(counts), step):  # one firm that owes every bank fills the product
        shared = (linked[start : start + step] @ by_firm).tocoo()
        first, second, both = shared.row + start, shared.col, shared.data
        total += (both / (counts[first] + counts[second] - both))[first < second].sum()
    return float(total / pairs)


def _rows_for(side: str, amounts: Any) -> Any:
    if side not in ("banks", "firms"):
        raise ValueError(f'side must be "banks" or "firms", not {side!r}')
    return amounts if side == "banks" else amounts.T.tocsr()


def _counts(rows: Any) -> Any:
    return np.diff(rows.indptr).astype(np.int64)


def _pairs_among(count: Any) -> int:
    return int(count) * (int(count) - 1) // 2


def _nested_sum(agents: Any, partners: Any) -> float:
    """The scores of all pairs on one side, summed by loan so that no pair is ever listed.

    A loan adds 1/degree of its agent for each other agent of its partner with a higher degree.
    """
    degree = np.bincount(agents)[agents]
    span = degree.max() + 1
    keys = partners.astype(np.int64) * span + degree
    rising = np.sort(keys)
    higher = np.searchsorted(rising, keys - degree + span) - np.searchsorted(rising, keys, "right")
    return float((higher / degree).sum())
