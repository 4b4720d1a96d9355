"""`model.network`: a networkx graph that stores nothing, and reads the model whenever it is read.

networkx makes its own views in the same way, by replacing a graph's two dictionaries.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from ...agents import Agent
from ...support.errors import InputError
from .graph import edge_facts, is_bank
from .link_index import Link, LinkIndex

Links = dict[int, Link]

_EDITS = (
    *("add_node", "add_nodes_from", "remove_node", "remove_nodes_from", "clear", "clear_edges"),
    *("add_edge", "add_edges_from", "add_weighted_edges_from", "remove_edge", "remove_edges_from"),
)


class NetworkIsLive(InputError, nx.NetworkXError):
    """Someone tried to edit `model.network`."""


def live_graph(index: LinkIndex, by_place: bool = False) -> nx.Graph:
    """Nodes are `unique_id`s. `by_place` numbers them from 0 instead, as a Mesa space needs."""
    graph: Any = nx.Graph()
    graph._node, graph._adj = _Nodes(index, by_place), _Adjacency(index, by_place)
    graph.__networkx_cache__ = None  # what networkx kept there would go out of date
    vars(graph).update(dict.fromkeys(_EDITS, _refuse), frozen=True)
    return graph


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise NetworkIsLive(
        "model.network shows the economy's books and cannot be edited. To make a loan, call "
        "bank.lend(firm, amount) in the early-warning or policy economy; for a copy that you "
        "can edit, take model.graph."
    )


class _ReadOnly:
    __slots__ = ()
    __setitem__ = __delitem__ = __ior__ = update = setdefault = pop = popitem = clear = _refuse

    def copy(self: Any) -> dict[Any, Any]:
        return dict(self)


class _ByNode(_ReadOnly, Mapping[int, Any]):
    __slots__ = ("by_place", "index")

    def __init__(self, index: LinkIndex, by_place: bool) -> None:
        self.index, self.by_place = index, by_place

    def _numbering(self) -> tuple[Sequence[int], Mapping[int, int]]:
        """The node at each place, and the place of each node."""
        index = self.index.current()
        return index.places_as_nodes if self.by_place else (index.ids, index.place_of)

    def __iter__(self) -> Iterator[int]:
        return iter(self._numbering()[0])

    def __len__(self) -> int:
        return len(self._numbering()[0])

    def __contains__(self, node: object) -> bool:
        return node in self._numbering()[1]


class _Nodes(_ByNode):
    def __getitem__(self, node: int) -> "_NodeFacts":
        place = self._numbering()[1][node]
        return _NodeFacts(self.index.agents[place], self.by_place)


class _Adjacency(_ByNode):
    def __getitem__(self, node: int) -> "_Neighbours":
        if node not in self:
            raise KeyError(node)
        return _Neighbours(self, node)


class _NodeFacts(_ReadOnly, Mapping[str, Any]):
    """Each is worked out only if it is read."""

    __slots__ = ("agent", "in_list")

    def __init__(self, agent: Agent, in_list: bool) -> None:
        self.agent, self.in_list = agent, in_list

    def __getitem__(self, name: str) -> Any:
        agent: Any = self.agent
        match name:
            case "agent":
                return [agent] if self.in_list else agent
            case "bipartite":
                return is_bank(agent.kind)
            case "kind" | "equity":
                return getattr(agent, name)
            case "leverage":
                with np.errstate(all="ignore"):  # a failed agent may have no equity
                    return float(agent.leverage)
            case "name" if agent.model._given_names:
                return agent.model.name_of(agent.kind, agent.unique_id)
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        yield from ("agent", "kind", "bipartite", "equity", "leverage")
        if self.agent.model._given_names:
            yield "name"

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __deepcopy__(self, memo: dict[int, Any]) -> dict[str, Any]:
        """`to_directed` would otherwise copy the whole model for every node."""
        return self.copy()

    def __repr__(self) -> str:
        return repr(self.copy())


class _EdgeFacts(_ReadOnly, dict[str, Any]):  # pyright: ignore[reportIncompatibleMethodOverride]
    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)


class _Neighbours(_ReadOnly, Mapping[int, _EdgeFacts]):
    """As live as the graph. Once its agent has been replaced, it is empty."""

    __slots__ = ("graph", "node")

    def __init__(self, graph: _ByNode, node: int) -> None:
        self.graph, self.node = graph, node

    def _links(self) -> tuple[Sequence[int], Mapping[int, int], Links, Links]:
        """The graph's numbering, and this agent's debts and claims."""
        index, (nodes, places) = self.graph.index, self.graph._numbering()
        if (place := places.get(self.node)) is None:
            return nodes, places, {}, {}
        return nodes, places, index.debts[place], index.claims[place]

    def __getitem__(self, node: int) -> _EdgeFacts:
        nodes, places, debts, claims = self._links()
        other = places[node]
        debt, claim = debts.get(other), claims.get(other)
        if debt and claim and node != self.node:  # one edge has to stand for both ways
            owes = (debt[1], node) > (claim[1], self.node)
            link = (debt if owes else claim)[0], debt[1] + claim[1]
        else:
            owes, link = bool(debt), debt or claim
        if not link:
            raise KeyError(node)
        own, kind = nodes[places[self.node]], self.graph.index.model.ledgers[link[0]].kind
        ends = (nodes[other], own) if owes else (own, nodes[other])
        return _EdgeFacts(edge_facts(*ends, link[1], kind))

    def __contains__(self, node: Any) -> bool:
        _, places, debts, claims = self._links()
        other = places.get(node)
        return other in debts or other in claims

    def __iter__(self) -> Iterator[int]:
        nodes, _, debts, claims = self._links()
        return map(nodes.__getitem__, sorted(debts.keys() | claims.keys()))

    def __len__(self) -> int:
        *_, debts, claims = self._links()
        return len(debts.keys() | claims.keys() if debts and claims else debts or claims)
