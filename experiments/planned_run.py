"""One run of an experiment, as it goes to a worker and as it comes back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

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


@dataclass(frozen=True)
class Finished:
    """What a worker sends back."""

    summary: Summary
    series: Mapping[str, NDArray[Any]]


def run_task(template: RunTemplate, task: PlannedRun, keep_series: bool = True) -> Finished:
    """Run one task to its end."""
    model = template.build(task.seed, task.changes)
    ending = run_watched(model, template.periods)
    series = model.datacollector.columns()
    summary = Summary(ending, model.period, summarise(template.economy, series))
    return Finished(summary, series if keep_series else {})
