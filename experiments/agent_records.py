"""What agent reporters recorded, on its way from many runs into one table."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..model import Economy
from ..support.errors import InputError

AgentRecords = Mapping[type | None, pd.DataFrame]
"""A table for each class in `agenttype_reporters`, and under None that of `agent_reporters`."""


class RunsWithAgents(pd.DataFrame):
    """The table of `monte_carlo`, with the agents' records attached. A slice of it has none."""

    _metadata = ["agents", "agents_by_type"]  # noqa: RUF012 (pandas' way to allow attributes)

    agents: pd.DataFrame
    """From `agent_reporters`: a row per run, period and agent."""
    agents_by_type: dict[type, pd.DataFrame]
    """The same for each class in `agenttype_reporters`."""


def records_of(model: Economy) -> AgentRecords:
    """Each table is indexed by period and `unique_id`."""
    collector = model.datacollector
    records: dict[type | None, pd.DataFrame] = {
        cls: collector.get_agenttype_vars_dataframe(cls) for cls in collector.agenttype_reporters
    }
    if collector.agent_reporters:
        records[None] = collector.get_agent_vars_dataframe()
    return records


def labelled(records: pd.DataFrame, run: int, seed: int, point: Mapping[str, Any]) -> pd.DataFrame:
    """One run's records, after the columns that tell whose they are. Raises `InputError`."""
    # Mesa 3.5 counts its steps in floats.
    period, unique_id = (records.index.get_level_values(at).astype("int64") for at in (0, 1))
    labels = {"run": run, "seed": seed, "period": period, **point, "unique_id": unique_id}
    for name in labels.keys() & set(records.columns):
        raise InputError(f"An agent reporter cannot be called {name}: that column is taken.")
    return pd.concat([pd.DataFrame(labels), records.reset_index(drop=True)], axis=1)


def with_agents(
    table: pd.DataFrame, records: Mapping[type | None, Sequence[pd.DataFrame]]
) -> RunsWithAgents:
    """`records` has the labelled tables of every run."""
    # A run that stopped at once has columns without a type, which would spoil the others'.
    whole = {
        cls: pd.concat([each for each in runs if len(each)] or runs, ignore_index=True)
        for cls, runs in records.items()
    }
    result = RunsWithAgents(table)
    if None in whole:
        result.agents = whole[None]
    result.agents_by_type = {cls: each for cls, each in whole.items() if cls is not None}
    return result
