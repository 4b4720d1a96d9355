"""A networkx graph as tables of loans, firms and banks, so that it meets the same checks."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import pandas as pd

from ...analysis.graph_sides import HOW_TO_MARK, amount_of, is_bank
from ...support.errors import InputError, shown
from ...support.table_reader import Reading, UserTable
from ...support.table_reader.grid import grid_of_frame, spelled
from .network_tables import Roster

_NAME = "the graph"


class _GraphTable(UserTable):
    """Its messages name a node or an edge, and an attribute, in place of a row and a column."""

    def __init__(
        self, what: str, keys: Sequence[Any], cells: dict[str, list[Any]], reading: Reading
    ) -> None:
        self._what, self._keys = what, keys
        super().__init__(_NAME, grid_of_frame(pd.DataFrame(cells, dtype=object)), (), reading)

    def place(self, at: int) -> str:
        return f"{self._what} {shown(self._keys[self.rows[at] - 1])}"

    def label(self, column: int) -> str:
        return f"its {self.names[column]}"


def tables_of_graph(graph: nx.Graph, reading: Reading) -> tuple[UserTable | None, Roster, Roster]:
    """The loans, if there are any, the firms and the banks. Raises `InputError`."""
    sides = {node: is_bank(about) for node, about in graph.nodes(data=True)}
    for node in (node for node, side in sides.items() if side is None):
        raise InputError(f"{_NAME}, node {shown(node)}: {HOW_TO_MARK}.")
    names = {node: spelled(about.get("name")) for node, about in graph.nodes(data=True)}
    ids = names if all(names.values()) else {node: spelled(node) for node in graph}

    def roster(kind: str) -> Roster:
        nodes = [node for node, bank in sides.items() if bank == (kind == "bank")]
        if not nodes:
            raise InputError(f"{_NAME}: it has no {kind}; {HOW_TO_MARK}.")
        cells = {
            "id": [ids[node] for node in nodes],
            "equity": [graph.nodes[node].get("equity") for node in nodes],
        }
        return Roster.of(kind, _GraphTable("node", nodes, cells, reading))

    firms, banks = roster("firm"), roster("bank")
    if len(banks.ids) > len(firms.ids) and not any(k for _, k in graph.nodes(data="kind")):
        banks.table.note("it has more banks than firms; bipartite=1 was taken to mark the banks.")
    if not graph.number_of_edges():
        return None, firms, banks
    pairs, amounts, against_arrows = _loans(graph, sides)
    cells = {
        "bank": [ids[bank] for bank, _ in pairs],
        "firm": [ids[firm] for _, firm in pairs],
        "amount": amounts,
    }
    links = _GraphTable("edge", pairs, cells, reading)
    if against_arrows:
        links.note("its arrows run from firms to banks, and were read as what the firms owe.")
    return links, firms, banks


def _loans(
    graph: nx.Graph, sides: dict[Hashable, bool | None]
) -> tuple[list[tuple[Hashable, Hashable]], list[Any], bool]:
    """Each edge's bank and firm, its amount, and whether the arrows point at the banks."""
    pairs, amounts, directions, directed = [], [], set(), graph.is_directed()
    for start, end, about in graph.edges(data=True):
        bank, firm = (start, end) if sides[start] else (end, start)
        directions.add(directed and not sides[start])
        amount, cause = amount_of(about), None
        if sides[start] == sides[end]:
            cause = f"it joins two {'banks' if sides[start] else 'firms'}, not a bank and a firm"
        elif about.get("creditor") == firm:
            cause = "its creditor is the firm, not the bank"
        elif len(directions) > 1:  # one way may be deposits, or the same loans again
            cause = "some arrows run from banks to firms and others back; keep only the loans"
        elif amount is None:
            cause = "it has no amount or weight"
        if cause:
            raise InputError(f"{_NAME}, edge {shown((start, end))}: {cause}.")
        pairs.append((bank, firm))
        amounts.append(amount)
    return pairs, amounts, True in directions
