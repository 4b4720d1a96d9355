"""The credit network as an ordinary networkx graph, and what its nodes and edges carry."""

from typing import Any

import networkx as nx

from .sector_model import SectorModel

_SUMMED = ("amount", "weight", "written_off")


def is_bank(kind: str) -> int:
    """networkx's `bipartite`: 1 for banks and 0 for all others."""
    return int(kind == "bank")


def edge_facts(creditor: int, debtor: int, amount: float, kind: str) -> dict[str, Any]:
    """`weight` is the amount again, under the name that networkx's algorithms look for."""
    return {
        "amount": amount,
        "weight": amount,
        "creditor": creditor,
        "debtor": debtor,
        "kind": kind,
    }


def add_credit(graph: nx.Graph, facts: dict[str, Any]) -> None:
    """Add an edge. Loans between one pair add up, and the larger gives the direction and kind."""
    if known := graph.get_edge_data(facts["creditor"], facts["debtor"]):
        sums = {name: facts[name] + known[name] for name in _SUMMED if name in facts}
        facts = max(known, facts, key=lambda each: each["amount"]) | sums
    graph.add_edge(facts["creditor"], facts["debtor"], **facts)


def credit_graph(model: SectorModel) -> nx.Graph:
    """Nodes are `unique_id`s."""
    graph = nx.Graph()
    for kind, sector in model.sectors.items():
        fields = (sector.values(name).tolist() for name in ("serial", "equity", "leverage"))
        for agent, node, equity, leverage in zip(sector.members, *fields, strict=True):
            facts = {"bipartite": is_bank(kind), "equity": equity, "leverage": leverage}
            if model._given_names:
                facts["name"] = model.name_of(kind, node)
            graph.add_node(node, agent=agent, kind=kind, **facts)
    for ledger in model.ledgers:
        links = ledger.links
        creditors = ledger.creditors.values("serial")[links["creditor"]].tolist()
        debtors = ledger.debtors.values("serial")[links["debtor"]].tolist()
        for loan in zip(creditors, debtors, links["amount"].tolist(), strict=True):
            add_credit(graph, edge_facts(*loan, ledger.kind))
    return graph
