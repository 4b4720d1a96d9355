"""A run's network as a file for Gephi or networkx: its history, or else as it stands."""

from collections.abc import Iterator
from typing import IO

from ..economy import Economy
from .gexf import gexf_lines
from .graphml import graphml_lines
from .history_tables import history_tables
from .network_rows import history_rows, lives, present_rows

GRAPH_SUFFIXES = (".gexf", ".graphml")


def write_graph(model: Economy, suffix: str, span: range | None, file: IO[bytes]) -> None:
    """`span` limits the periods of a history. Raises `InputError`."""
    file.writelines(line.encode() for line in _lines(model, suffix, span))


def _lines(model: Economy, suffix: str, span: range | None) -> Iterator[str]:
    keeper, scenario = model.history_keeper, model.to_scenario().to_toml()
    # A history that begins with the next period has not missed anything yet.
    if keeper.periods or (keeper.span and model.period + 1 not in keeper.span):
        rows = history_rows(model, history_tables(model, span))
    else:
        rows = present_rows(model)
    if suffix == ".gexf":
        return gexf_lines(rows, scenario)
    if "period" in rows.agents:
        return graphml_lines(rows._replace(agents=lives(rows.agents)), {"scenario": scenario})
    return graphml_lines(rows, {"scenario": scenario, "period": model.period})
