"""GraphML, written line by line, since networkx would first build the whole file in memory."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from .network_rows import NetworkRows
from .xml_text import DECLARATION, xml_type, xml_value


def graphml_lines(rows: NetworkRows, about: Mapping[str, object]) -> Iterator[str]:
    """A node per row of agents, and an arrow from creditor to debtor per row of loans.

    Other columns become their attributes, and `about` those of the graph.
    """
    agents, loans = rows
    facts = {
        "graph": pd.DataFrame([about]),
        "node": agents.drop(columns="unique_id"),
        "edge": loans.drop(columns=["creditor", "debtor"]),
    }
    yield DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, table in facts.items():
        for name, column in table.items():
            declared = f'attr.name="{name}" attr.type="{xml_type(column)}"'
            yield f'<key id="{_key(owner, name)}" for="{owner}" {declared}/>\n'
    data = {owner: _data(owner, table) for owner, table in facts.items()}
    yield f'<graph edgedefault="directed">{next(data["graph"])}\n'
    for agent, inside in zip(agents["unique_id"], data["node"], strict=True):
        yield f'<node id="{agent}">{inside}</node>\n'
    edges = zip(loans["creditor"], loans["debtor"], data["edge"], strict=True)
    for count, (creditor, debtor, inside) in enumerate(edges, 1):
        # Gephi drops an edge whose id it has seen.
        yield f'<edge id="e{count}" source="{creditor}" target="{debtor}">{inside}</edge>\n'
    yield "</graph>\n</graphml>\n"


def _key(owner: str, name: object) -> str:
    """Gephi's own names keep their spelling. Others differ by owner, as keys must."""
    return str(name) if name in ("label", "weight", "x", "y") else f"{owner}_{name}"


def _data(owner: str, table: pd.DataFrame) -> Iterator[str]:
    keys = [_key(owner, name) for name in table]
    rows: Iterable[tuple[object, ...]] = table.itertuples(index=False, name=None)
    for row in rows:
        pairs = zip(keys, map(xml_value, row), strict=True)
        yield "".join(f'<data key="{key}">{text}</data>' for key, text in pairs if text is not None)
