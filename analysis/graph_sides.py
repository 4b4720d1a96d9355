"""Which nodes of a networkx graph are banks, and how much an edge lends."""

from collections.abc import Mapping
from typing import Any

HOW_TO_MARK = 'give each node a kind, "bank" or "firm", or bipartite=1 for banks and 0 for firms'


def is_bank(node: Mapping[str, Any]) -> bool | None:
    """From a node's attributes, or None if they do not say. Its `kind` wins over `bipartite`."""
    kind = str(node.get("kind")).strip().lower()
    if kind in ("bank", "firm"):
        return kind == "bank"
    return {0: False, 1: True, "0": False, "1": True}.get(node.get("bipartite", ""))


def amount_of(edge: Mapping[str, Any]) -> Any:
    """From an edge's attributes: its `amount`, or else its `weight`, or else None."""
    return edge["amount"] if "amount" in edge else edge.get("weight")
