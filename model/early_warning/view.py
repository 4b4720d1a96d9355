"""How leverage-learning firms and banks appear on the network."""

from typing import Any

from ...analysis.concentration import top_banks
from ..view import Mark, Nodes
from .leverage_economy import LeverageEconomy
from .own_network import forgetting_in_words

FIRMS = Nodes(
    "circle",
    assets={"Capital": "capital"},
    liabilities={"New loans": "new_loans", "Old loans": "old_loans", "Equity": "equity"},
    facts={"Output": "output", "Profit": "profit", "Asked for": "demand"},
    scores="scores",
)
BANKS = Nodes(
    "square",
    assets={"New loans": "new_loans", "Old loans": "old_loans"},
    liabilities={"Deposits": "deposits", "Equity": "equity"},
    facts={"Bad debt": "bad_debt", "Profit": "profit", "Offered": "supply"},
    scores="scores",
)


def _banks_in_k(model: LeverageEconomy) -> Any:
    # The ranking is the recorded one, so it counts banks that have since failed.
    return top_banks(model.closing_degrees)


BANKS_IN_K = Mark("Top 5% of banks: k", "bank", _banks_in_k)


def starting_network_remark(model: LeverageEconomy) -> str | None:
    """How much of a user's own network is forgotten."""
    if model.starting_network is None or not len(model.starting_network.amounts):
        return None
    return forgetting_in_words(model.starting_links_left)
