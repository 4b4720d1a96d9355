"""One run of an experiment, as it goes to a worker and as it comes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from numpy.typing import NDArray

from .agent_records import AgentRecords, records_of
from .history_request import HistoryRequest
from .idle_parameters import fingerprint
from .run_ending import Ending, run_watched
from .run_template import RunTemplate
from .statistics import summarise


class PlannedRun(NamedTuple):
    """One run: its number, its seed and the keywords of its grid point."""

    run: int
    seed: int
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Summary:
    """All that is kept of a run beside its series."""

    ending: Ending
    periods: int
    statistics: Mapping[str, float]
    remark: str = ""
    """How soon a starting network was forgotten."""
    fingerprint: bytes = b""
    """Equal for runs that recorded the same."""


@dataclass(frozen=True)
class Finished:
    """What a worker sends back."""

    summary: Summary
    series: Mapping[str, NDArray[Any]]
    agents: AgentRecords = field(default_factory=dict)
    history: Mapping[str, bytes] = field(default_factory=dict)
    """The content of each table's file."""


def run_task(
    template: RunTemplate,
    task: PlannedRun,
    keep_series: bool = True,
    keep_agents: bool = False,
    history: HistoryRequest | None = None,
    since: int | None = None,
) -> Finished:
    """Run one task to its end."""
    model = template.build(task.seed, task.changes)
    if history:
        model.keep_history((history.first, history.last))
    ending = run_watched(model, template.periods)
    series = model.datacollector.columns()
    burn_in = template.burn_in if since is None else since - 1
    statistics = summarise(template.economy, series, burn_in=burn_in)
    remark = model.view.remark(model) if model.starting_network else None
    agents, recorded = records_of(model) if keep_agents else {}, list(series.values())
    for table in agents.values():  # a parameter may show in these alone
        recorded.append(_hashed(table))
    return Finished(
        Summary(ending, model.period, statistics, remark or "", fingerprint(recorded)),
        series if keep_series else {},
        agents,
        history.contents(model, task.run) if history else {},
    )


def _hashed(table: pd.DataFrame) -> NDArray[Any]:
    """A number per row. A reporter may give anything, so what is no number goes by its text."""
    texts = dict.fromkeys(table.select_dtypes(exclude=["number", "bool"]).columns, str)
    return pd.util.hash_pandas_object(table.astype(texts)).to_numpy()  # pyright: ignore[reportAttributeAccessIssue]
