"""What the runs of a study gave, in the shape that claims and figures need."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...analysis import Difference, paired_test
from ...model import Scenario, economy_class

Floats = NDArray[np.float64]
F = TypeVar("F", bound=Callable[..., Any])


class NotRun(Exception):
    """The experiment asked for is skipped in a quick report."""


class NoRuns(Exception):
    """Every run of the experiment asked for stopped early."""


@dataclass(frozen=True)
class Outcome:
    """One run: its series, what `conduct` returned, and its first flag or its reason to stop."""

    seed: int
    series: Mapping[str, NDArray[Any]]
    observed: Any = None
    flag: str | None = None
    stop_reason: str | None = None


@dataclass(eq=False)
class Runs:
    """The runs of one experiment. Those that stopped early are left out; flagged ones count."""

    scenario: Scenario
    outcomes: Sequence[Outcome]
    memo: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    @property
    def finished(self) -> list[Outcome]:
        return [each for each in self.outcomes if not each.stop_reason]

    @property
    def seeds(self) -> list[int]:
        return [each.seed for each in self.finished]

    @property
    def observed(self) -> list[Any]:
        """What the experiment's `conduct` returned for each run."""
        return [each.observed for each in self.finished]

    def __len__(self) -> int:
        return len(self.finished)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A series after the economy's burn-in, with one row per run."""
        return self.whole(name)[:, economy_class(self.scenario.economy).burn_in :]

    def whole(self, name: str) -> NDArray[Any]:
        """A series from period 1, with one row per run."""
        return np.array([each.series[name] for each in self.finished])


@dataclass(eq=False)
class Results:
    """Each experiment's runs by its name."""

    runs: Mapping[str, Runs]
    quick: bool = False
    memo: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def __getitem__(self, name: str) -> Runs:
        runs = self.runs[name]
        if not runs.outcomes:
            raise NotRun(name)
        if not runs:
            raise NoRuns(f"Every run of “{name}” stopped early.")
        return runs

    def matched(self, statistic: Callable[[Runs], ArrayLike], *names: str) -> list[Floats]:
        """A statistic with one value per run, for each experiment, on the seeds that they share."""
        experiments = [self[name] for name in names]
        common = list(set.intersection(*(set(runs.seeds) for runs in experiments)))
        return [
            np.asarray(statistic(runs), dtype=float)[np.isin(runs.seeds, common)]
            for runs in experiments
        ]

    def paired(self, statistic: Callable[[Runs], ArrayLike], first: str, second: str) -> Difference:
        """The statistic in `first` minus that in `second`, seed by seed."""
        a, b = self.matched(statistic, first, second)
        return paired_test(a, b)


def shared(function: F) -> F:
    """Work out a function of `Results` or `Runs` once, however many claims and figures use it."""

    @wraps(function)
    def remembering(data: Results | Runs, *args: Hashable) -> Any:
        key = (function, *args)
        if key not in data.memo:
            data.memo[key] = function(data, *args)
        return data.memo[key]

    return cast(F, remembering)
