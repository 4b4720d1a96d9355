"""The agents and the network of one period, for other programs."""

import numpy as np
import pandas as pd

from ...agents import Agent, Sector
from ...model import Economy
from ...model.core.exports.graphml import graphml_lines
from ...model.core.exports.network_rows import present_rows
from ..frames.layouts import Layout
from ..frames.run_notes import money_unit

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
    if model.starting_network is not None:
        columns["name"] = [model.name_of(sector.kind, each) for each in ids.tolist()]
        columns["money_unit"] = money_unit(model)
    with np.errstate(all="ignore"):
        for name in ("born", "failed", "equity", *ratios, *plain):
            if name != "serial":
                columns.setdefault(name, sector.values(name))
    return pd.DataFrame(columns)


def graphml_bytes(model: Economy, layout: Layout, scenario: str) -> bytes:
    """The network as it stands, with the layout in Gephi's `x` and `y`."""
    rows = present_rows(model)
    for kind, places in layout(model).items():
        for axis, values in (("x", places[:, 0]), ("y", -places[:, 1])):
            rows.agents.loc[rows.agents["kind"] == kind, axis] = values * float(GEPHI_RADIUS)
    about = {"scenario": scenario, "period": model.period}
    if unit := money_unit(model):
        about["money_unit"] = unit
    return "".join(graphml_lines(rows, about)).encode()
