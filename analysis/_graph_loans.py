"""The loans from banks to firms in anyone's networkx graph, as a sparse matrix."""

from collections.abc import Collection, Hashable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._inputs import numbers
from .graph_sides import HOW_TO_MARK, amount_of, is_bank

if TYPE_CHECKING:
    from networkx import Graph


class GraphLoans(NamedTuple):
    """`amounts` is sparse, banks by firms, with one entry above zero for each linked pair."""

    banks: list[Hashable]
    firms: list[Hashable]
    amounts: Any


def graph_loans(graph: "Graph", banks: Iterable[Hashable] | None) -> GraphLoans:
    """Edges within one side are left out, and so is what banks owe to firms."""
    from scipy.sparse import csr_array

    if not hasattr(graph, "is_multigraph"):
        raise ValueError(f"graph must be a networkx graph, not a {type(graph).__name__}")
    lending = _marked_banks(graph) if banks is None else _named_banks(graph, banks)
    row = {node: at for at, node in enumerate(node for node in graph if node in lending)}
    column = {node: at for at, node in enumerate(node for node in graph if node not in lending)}
    if graph.number_of_edges() and not (row and column):
        raise ValueError(f"graph has no {'firm' if row else 'bank'}: {HOW_TO_MARK}")

    edges = _between(graph, row, column)
    given = [amount_of(about) for _, _, about in edges]
    if all(each is None for each in given):
        given = np.ones(len(edges))
    amounts = numbers(given, "the edges' amount or weight", (1,))
    if (amounts < 0).any():
        raise ValueError(f"graph holds a negative amount, {amounts.min():g}")
    ends = np.array([(row[bank], column[firm]) for bank, firm, _ in edges], np.intp).reshape(-1, 2)
    matrix = csr_array((amounts, tuple(ends.T)), shape=(len(row), len(column)))
    matrix.eliminate_zeros()
    return GraphLoans(list(row), list(column), matrix)


def _between(graph: "Graph", banks: Collection[Any], firms: Collection[Any]) -> list[Any]:
    """Each loan as (bank, firm, attributes). Arrows may all run one way, or each both ways."""
    out = [(b, f, about) for b, f, about in graph.edges(banks, data=True) if f in firms]
    back = []
    if graph.is_directed():
        back = [(b, f, about) for f, b, about in graph.edges(firms, data=True) if b in banks]
    out, back = ([e for e in edges if e[2].get("creditor") != e[1]] for edges in (out, back))
    if out and not all(graph.has_edge(bank, firm) for bank, firm, _ in back):
        raise ValueError("some arrows run from banks to firms and others back: keep only the loans")
    return out or back


def _marked_banks(graph: "Graph") -> set[Hashable]:
    sides = {node: is_bank(about) for node, about in graph.nodes(data=True)}
    for node in (node for node, side in sides.items() if side is None):
        raise ValueError(f"node {node!r} is neither bank nor firm: pass banks, or {HOW_TO_MARK}")
    return {node for node, side in sides.items() if side}


def _named_banks(graph: "Graph", banks: Iterable[Hashable]) -> set[Hashable]:
    named = set(banks)
    for node in (node for node in named if node not in graph):
        raise ValueError(f"banks holds {node!r}, which is not a node of the graph")
    return named
