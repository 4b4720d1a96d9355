"""The credit network as a networkx graph."""

from collections.abc import Iterable

import networkx as nx

from ...agents import Agent, Sector
from ..ledger import Ledger


def credit_graph(sectors: Iterable[Sector[Agent]], ledgers: Iterable[Ledger]) -> nx.Graph:
    """Nodes are `unique_id`s, and `bipartite` is 1 for banks and 0 for all others."""
    graph = nx.Graph()
    for sector in sectors:
        fields = (sector.values(name).tolist() for name in ("serial", "equity", "leverage"))
        for agent, node, equity, leverage in zip(sector.members, *fields, strict=True):
            graph.add_node(
                node,
                agent=agent,
                kind=sector.kind,
                bipartite=int(sector.kind == "bank"),
                equity=equity,
                leverage=leverage,
            )
    for ledger in ledgers:
        links = ledger.links
        creditors = ledger.creditors.values("serial")[links["creditor"]].tolist()
        debtors = ledger.debtors.values("serial")[links["debtor"]].tolist()
        amounts = links["amount"].tolist()
        for creditor, debtor, amount in zip(creditors, debtors, amounts, strict=True):
            graph.add_edge(
                creditor, debtor, amount=amount, creditor=creditor, debtor=debtor, kind=ledger.kind
            )
    return graph
