"""GEXF for Gephi, written line by line. networkx's writer has no weight that changes over time."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version
from itertools import groupby
from typing import Any

import pandas as pd

from .network_rows import NetworkRows
from .xml_text import DECLARATION, xml_text, xml_type, xml_value

_NODE, _EDGE = ["unique_id", "label", "kind"], ["creditor", "debtor", "kind"]


def gexf_lines(rows: NetworkRows, scenario: str) -> Iterator[str]:
    """Arrows run from creditor to debtor. If rows have a `period`, the graph changes with it."""
    agents, loans = rows
    dynamic = "period" in agents
    if not dynamic:  # several rows may be one loan, and GEXF has one edge for it
        loans = pd.DataFrame(loans.groupby(_EDGE, as_index=False).sum())
    timing = 'mode="dynamic" timeformat="integer"' if dynamic else 'mode="static"'
    yield DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f"<meta><creator>creditnet {version('creditnet')}</creator>\n"
    yield f"<description>{xml_text(scenario)}</description></meta>\n"
    yield f'<graph defaultedgetype="directed" {timing}>\n'
    yield from _declarations("node", _figures(agents, _NODE), dynamic)
    yield from _declarations("edge", _figures(loans, _EDGE), dynamic)
    yield "<nodes>\n"
    for (agent, label, _), _, inside in _elements(agents, _NODE):
        yield f'<node id="{agent}" label="{xml_text(label)}">{inside}</node>\n'
    yield "</nodes>\n<edges>\n"
    for count, ((creditor, debtor, _), first, inside) in enumerate(_elements(loans, _EDGE), 1):
        weight = None if dynamic else xml_value(first["amount"])
        ends = f'source="{creditor}" target="{debtor}"' + (f' weight="{weight}"' if weight else "")
        yield f'<edge id="e{count}" {ends}>{inside}</edge>\n'
    yield "</edges>\n</graph>\n</gexf>\n"


def _figures(table: pd.DataFrame, identity: list[str]) -> pd.DataFrame:
    """A weight that does not change belongs in the edge's own tag."""
    return table.drop(
        columns=[*identity, "period" if "period" in table else "weight"], errors="ignore"
    )


def _declarations(owner: str, figures: pd.DataFrame, dynamic: bool) -> Iterator[str]:
    yield f'<attributes class="{owner}" mode="static">\n'
    yield '<attribute id="kind" title="kind" type="string"/>\n'
    if dynamic:
        yield f'</attributes>\n<attributes class="{owner}" mode="dynamic">\n'
    for name, column in figures.items():
        yield f'<attribute id="{name}" title="{name}" type="{xml_type(column)}"/>\n'
    yield "</attributes>\n"


def _elements(
    table: pd.DataFrame, identity: list[str]
) -> Iterator[tuple[tuple[Any, ...], dict[str, Any], str]]:
    """Each node or edge: its values of `identity`, its first row, and the XML inside it."""
    names, dynamic = list(_figures(table, identity)), "period" in table
    timing = ["period"] if dynamic else []
    columns = [*identity, *timing, *names]
    ordered = table.filter(columns).sort_values([*identity, *timing])
    rows, width = ordered.itertuples(index=False, name=None), len(identity)
    for who, group in groupby(rows, lambda row: row[:width]):
        own = [dict(zip(columns, row, strict=True)) for row in group]
        values = [f'<attvalue for="kind" value="{xml_text(own[0]["kind"])}"/>']
        for row in own:
            when = f' start="{row["period"]}" end="{row["period"]}"' if dynamic else ""
            texts = ((name, xml_value(row[name])) for name in names)
            values += [f'<attvalue for="{n}" value="{text}"{when}/>' for n, text in texts if text]
        spells = _spells([row["period"] for row in own]) if dynamic else ""
        yield who, own[0], f"<attvalues>{''.join(values)}</attvalues>{spells}"


def _spells(periods: Sequence[int]) -> str:
    """A spell for each unbroken stretch. Both its ends belong to it."""
    spells = []
    for _, stretch in groupby(enumerate(periods), lambda each: each[1] - each[0]):
        unbroken = [period for _, period in stretch]
        spells.append(f'<spell start="{unbroken[0]}" end="{unbroken[-1]}"/>')
    return f"<spells>{''.join(spells)}</spells>"
