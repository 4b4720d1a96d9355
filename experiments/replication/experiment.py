"""The experiments behind a paper's claims, and how one run of them is made."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ...model import Economy, EconomyStopped, Intervention, Scenario, economy_class
from .results import Outcome

E = TypeVar("E", bound=Economy)


class Run(Generic[E]):
    """A model at period 0, and the `periods` that it is to run.

    A function that conducts one names its economy, as in `Run[PolicyModel]`.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.model: E = scenario.build()  # pyright: ignore[reportAttributeAccessIssue]
        self.periods = scenario.periods or self.model.default_periods
        self.flag: str | None = None
        self.stop_reason: str | None = None

    def advance(self, periods: int | None = None, model: Economy | None = None) -> None:
        """Step the model, or a fork of it, by default to the end. Notes any flag or stop."""
        stepped: Economy = self.model if model is None else model
        for _ in range(self.periods - stepped.period if periods is None else periods):
            stepped.run(1)
            if stepped.stop_reason:
                self.stop_reason = self.stop_reason or stepped.stop_reason
                return
            # A flag comes down again when the economy recovers, so the end is too late to look.
            if not self.flag and (flag := stepped.flag):
                self.flag = f"{flag} First in period {stepped.period}."


@dataclass(frozen=True)
class Experiment:
    """One scenario, run from many seeds. Every experiment meets the same seeds, so runs pair up.

    With `quick_runs=0` a quick report skips it, and the claims that need it are not run.
    `periods` is by default the paper's number, and `quick_periods` the same.

    `conduct` is for claims that need more than the recorded series, such as agents' sizes or forks
    under other policies. It moves the model with `run.advance`, and returns plain data.
    """

    name: str
    runs: int
    quick_runs: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    periods: int | None = None
    quick_periods: int | None = None
    interventions: tuple[Intervention, ...] = ()
    conduct: Callable[[Run[Any]], Any] = Run.advance

    def size(self, quick: bool) -> int:
        return self.quick_runs if quick else self.runs

    def scenario(self, economy: str, quick: bool) -> Scenario:
        """What is run, but for the seed."""
        periods = (quick and self.quick_periods) or self.periods
        return Scenario(
            economy,
            periods=periods or economy_class(economy).default_periods,
            parameters=self.parameters,
            interventions=self.interventions,
        )


@dataclass(frozen=True)
class Task:
    """One run, ready to be sent to a worker."""

    scenario: Scenario
    conduct: Callable[[Run[Any]], Any]

    @property
    def seed(self) -> int:
        assert self.scenario.seed is not None
        return self.scenario.seed

    def perform(self) -> Outcome:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EconomyStopped)  # the report lists every stop
            run: Run[Economy] = Run(self.scenario)
            observed = self.conduct(run)
        return Outcome(
            self.seed,
            run.model.datacollector.columns(),
            observed,
            run.flag,
            run.stop_reason or run.model.stop_reason,
        )
