"""The agents and the network of one period, for other programs."""

import math
from io import BytesIO
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from ...agents import Agent, Sector
from ...model import Economy
from ..frames.layouts import Layout

GEPHI_RADIUS = 500


def agents_table(model: Economy) -> pd.DataFrame:
    """A row per agent. An entrant has its predecessor's `place`, but its own `unique_id`."""
    tables = [_sector_table(model, sector) for sector in model.sectors.values()]
    return pd.concat([_nullable(each) for each in tables], ignore_index=True)


def _nullable(table: pd.DataFrame) -> pd.DataFrame:
    """Counts and flags stay what they are where another kind of agent has no such column."""
    types = {"i": "Int64", "u": "Int64", "b": "boolean"}
    kinds = {name: dtype.kind for name, dtype in table.dtypes.items()}
    return table.astype({name: types[kind] for name, kind in kinds.items() if kind in types})


def _sector_table(model: Economy, sector: Sector[Agent]) -> pd.DataFrame:
    ids, exits = sector.values("serial"), sector.exits
    replaced = exits[exits["unique_id"] != ids[exits["row"]]]
    replaces = pd.array([None] * len(sector), "Int64")
    replaces[replaced["row"]] = replaced["unique_id"]
    plain = [name for name, shape in sector.table.shapes.items() if len(shape) == 1]
    ratios = ["leverage"] if hasattr(sector.stock, "leverage") else []
    columns = {
        "period": model.period,
        "kind": sector.kind,
        "place": np.arange(len(sector)),
        "unique_id": ids,
        "replaces": replaces,
    }
    with np.errstate(all="ignore"):
        for name in ("born", "failed", "equity", *ratios, *plain):
            if name != "serial":
                columns.setdefault(name, sector.values(name))
    return pd.DataFrame(columns)


def graphml_bytes(model: Economy, layout: Layout, scenario: str) -> bytes:
    """Arrows run from creditor to debtor. `label`, `weight`, `x` and `y` are Gephi's names."""
    graph = nx.MultiDiGraph(scenario=scenario, period=model.period)
    places = layout(model)
    for kind, sector in model.sectors.items():
        table = _sector_table(model, sector)
        nodes = table.filter(["kind", "place", "born", "failed", "equity", "leverage"])
        if kind in places:
            nodes = nodes.assign(x=places[kind][:, 0], y=-places[kind][:, 1])
            nodes[["x", "y"]] *= GEPHI_RADIUS
        for node, facts in zip(table["unique_id"], nodes.to_dict("records"), strict=True):
            graph.add_node(node, label=f"{kind} {node}", **_finite(facts))
    count = 0
    for ledger in model.ledgers:
        links = ledger.links
        creditors = ledger.creditors.values("serial")[links["creditor"]].tolist()
        debtors = ledger.debtors.values("serial")[links["debtor"]].tolist()
        for *ends, amount in zip(creditors, debtors, links["amount"].tolist(), strict=True):
            count += 1  # Gephi drops an edge whose id it has seen
            amounts = _finite({"amount": amount, "weight": amount})
            graph.add_edge(ends[0], ends[1], f"e{count}", kind=ledger.kind, **amounts)
    file = BytesIO()
    nx.write_graphml(graph, file)
    return file.getvalue()


def _finite(facts: dict[Any, Any]) -> dict[str, Any]:
    """Python's spelling of infinity and NaN is not GraphML's."""
    return {
        name: value
        for name, value in facts.items()
        if not isinstance(value, float) or math.isfinite(value)
    }
