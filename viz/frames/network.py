"""The credit network as arrays. Nodes are numbered through the drawn sectors in turn."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Economy
from ...model.view import Nodes
from .cascade import cascade
from .layouts import Layout, drawn_sectors

MAX_LINKS = 6000
"""Beyond this many links only the largest are drawn, and those of the selected agent."""


def style_of(economy: Economy | type[Economy], kind: str) -> Nodes:
    return economy.view.nodes.get(kind, Nodes())


def credit_kinds(model: Economy) -> list[str]:
    """Each is drawn in its own colour, however many ledgers hold it."""
    listed_first = sorted(model.ledgers, key=lambda ledger: not ledger.lists_links)
    return list(dict.fromkeys(ledger.kind for ledger in listed_first))


def first_nodes(model: Economy) -> dict[str, int]:
    """The number of each drawn sector's first node."""
    sectors = drawn_sectors(model)
    return dict(zip(sectors, accumulate(map(len, sectors.values()), initial=0), strict=False))


def network(
    model: Economy,
    layout: Layout,
    selected: int | None = None,
    measured: Mapping[str, NDArray[Any]] | None = None,
) -> dict[str, Any]:
    """Nodes, links, the latest failures with their losses, and the economy's own marks.

    `measured` holds, by kind, values that take the place of the usual colours.
    """
    sectors, first, places = drawn_sectors(model), first_nodes(model), layout(model)
    points = np.concatenate([places[kind] for kind in sectors]).astype(np.float32)
    colours = {kind: each.values(style_of(model, kind).colour) for kind, each in sectors.items()}
    colours.update(measured or {})
    links = _links(model, first, "links")
    owed = len(links["amount"])
    if owed > MAX_LINKS:
        shown = (links["creditor"] == selected) | (links["debtor"] == selected)
        shown[np.argpartition(links["amount"], -MAX_LINKS)[-MAX_LINKS:]] = True
        links = {name: values[shown] for name, values in links.items()}
    return {
        "sizes": [len(sector) for sector in sectors.values()],
        "x": points[:, 0],
        "y": points[:, 1],
        "id": np.concatenate([sector.values("serial") for sector in sectors.values()]),
        "equity": _finite(np.concatenate([sector.values("equity") for sector in sectors.values()])),
        "colour": _finite(np.concatenate(list(colours.values()))),
        "links": links,
        "hiddenLinks": owed - len(links["amount"]),
        "writeOffs": _links(model, first, "write_offs"),
        "cascade": cascade(model, first),
        "severed": _links(model, first, "severed"),
        "failed": np.concatenate(
            [first[kind] + each.exits["row"] for kind, each in sectors.items()]
        ),
        "failedId": np.concatenate([sector.exits["unique_id"] for sector in sectors.values()]),
        "failedEquity": _finite(
            np.concatenate([sector.exits["opening_equity"] for sector in sectors.values()])
        ),
        "marks": [first[mark.kind] + _rows(mark.rows(model)) for mark in model.view.marks],
    }


def _links(model: Economy, first: dict[str, int], table: str) -> dict[str, NDArray[Any]]:
    fields: dict[str, list[NDArray[Any]]] = {"creditor": [], "debtor": [], "amount": [], "kind": []}
    kinds = credit_kinds(model)
    for ledger in model.ledgers:
        if ledger.creditors.kind in first and ledger.debtors.kind in first:
            rows = getattr(ledger, table)
            fields["creditor"].append(first[ledger.creditors.kind] + rows["creditor"])
            fields["debtor"].append(first[ledger.debtors.kind] + rows["debtor"])
            fields["amount"].append(_finite(rows["amount"]))
            fields["kind"].append(np.full(len(rows), kinds.index(ledger.kind), np.uint8))
    return {name: np.concatenate(parts or [np.empty(0, int)]) for name, parts in fields.items()}


def _rows(chosen: Any) -> NDArray[np.intp]:
    chosen = np.asarray(chosen)
    return np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(np.intp)


def _finite(values: NDArray[Any]) -> NDArray[np.float32]:
    """An exploded economy must still be drawn."""
    return np.clip(np.where(np.isnan(values), 0, values), -1e37, 1e37).astype(np.float32)
