"""Running a study's experiments and judging its claims."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from ..parallel.task_map import Progress, parallel_map
from ..seeds import run_seeds
from .claims import Finding, Section
from .experiment import Task
from .results import Results, Runs
from .study import Study
from .tolerances import Verdict

DEFAULT_SEED = 1


@dataclass(frozen=True)
class Replication:
    """A study with the runs that test it."""

    study: Study
    results: Results
    seed: int

    @cached_property
    def findings(self) -> list[Finding]:
        return [claim.test(self.results) for claim in self.study.claims]

    def findings_in(self, section: Section) -> list[Finding]:
        texts = {claim.text for claim in section.claims}
        return [finding for finding in self.findings if finding.claim.text in texts]

    def tally(self, own: bool = False) -> dict[Verdict, int]:
        """How the paper's claims fared, or our `own` checks."""
        counts = Counter(each.verdict for each in self.findings if each.claim.is_own == own)
        return {verdict: counts[verdict] for verdict in Verdict if counts[verdict]}

    def stored(self) -> dict[str, Any]:
        """Each experiment's scenario, seeds and troubled runs, as plain data."""
        return {
            name: {
                "scenario": runs.scenario.stored(),
                "seeds": [each.seed for each in runs.outcomes],
                "stopped": {e.seed: e.stop_reason for e in runs.outcomes if e.stop_reason},
                "flagged": {each.seed: each.flag for each in runs.finished if each.flag},
            }
            for name, runs in self.results.runs.items()
        }


def run_studies(
    studies: Sequence[Study],
    *,
    quick: bool = False,
    seed: int = DEFAULT_SEED,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[Replication]:
    """Make every run of every experiment, on one pool of workers."""
    tasks = [task for study in studies for task in _tasks(study, quick, seed)]
    outcomes = iter(list(parallel_map(Task.perform, tasks, workers=workers, progress=progress)))
    replications = []
    for study in studies:
        runs = {
            each.name: Runs(
                each.scenario(study.economy, quick), list(islice(outcomes, each.size(quick)))
            )
            for each in study.experiments
        }
        replications.append(Replication(study, Results(runs, quick), seed))
    return replications


def _tasks(study: Study, quick: bool, seed: int) -> Iterator[Task]:
    for experiment in study.experiments:
        if runs := experiment.size(quick):
            scenario = experiment.scenario(study.economy, quick)
            for each in run_seeds(seed, runs):
                yield Task(replace(scenario, seed=each), experiment.conduct)
