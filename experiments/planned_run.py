"""One run of an experiment, as it goes to a worker and as it comes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .agent_records import AgentRecords, records_of
from .history_request import HistoryRequest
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
) -> Finished:
    """Run one task to its end."""
    model = template.build(task.seed, task.changes)
    if history:
        model.keep_history((history.first, history.last))
    ending = run_watched(model, template.periods)
    series = model.datacollector.columns()
    statistics = summarise(template.economy, series, burn_in=template.burn_in)
    remark = model.view.remark(model) if model.starting_network else None
    return Finished(
        Summary(ending, model.period, statistics, remark or ""),
        series if keep_series else {},
        records_of(model) if keep_agents else {},
        history.contents(model, task.run) if history else {},
    )
