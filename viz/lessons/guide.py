"""Leads a session through a lesson. Nothing here knows of Solara or a browser."""

from typing import Any

from ..state.session import Session
from .display import StepDisplay
from .lesson import Lesson, Step
from .reader import within


class Guide:
    """A step always shows the same run, whatever the reader did to the one before it."""

    def __init__(self, lesson: Lesson, session: Session) -> None:
        self.lesson, self.session = lesson, session
        self.at = 0
        self.guesses: dict[int, int] = {}
        """By step, the choice that the reader made."""
        self._staged: Any = None

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.at]

    @property
    def strayed(self) -> bool:
        """Whether the run has been changed since the step was set up. Rewinding is no change."""
        return self._recipe() != self._staged

    @property
    def running(self) -> bool:
        """Whether the run has yet to reach the step's period."""
        return self.session.pause_at is not None

    def go(self, at: int, play: bool = True) -> StepDisplay:
        """Set a step up. The next one plays to its period; any other is reached at once."""
        session, step = self.session, self.lesson.steps[at]
        onward = at == self.at + 1
        if onward and not self.strayed:
            self._run_to(self.step.period)
        else:
            self._staged = None
            session.open(self.lesson.scenario)
            for earlier in range(at):
                self._act(earlier)
                self._run_to(self.lesson.steps[earlier].period)
        self._act(at)
        session.set_speed(step.framing.speed or session.economy.view.speed)
        display = StepDisplay(session, step)
        if play and onward and step.select is None and step.period > session.period:
            session.pause_at = step.period
            session.set_playing(True)
        else:
            self._run_to(step.period)
        if step.select is not None:
            with within(f"Step {at + 1}"):
                display.select_agent(step.select)
            display.choose_spread(step.spread)
        self.at, self._staged = at, self._recipe()
        return display

    def skip(self) -> None:
        """Reach the step's period at once."""
        self._run_to(self.step.period)

    def _act(self, at: int) -> None:
        session, step = self.session, self.lesson.steps[at]
        with within(f"Step {at + 1}"):
            if step.fork:
                session.keep(0)
                session.fork()
            if step.set:
                session.set(step.set)
            if step.shock:
                session.shock(step.shock)

    def _run_to(self, period: int) -> None:
        self.session.playing, self.session.pause_at = False, None
        for branch in self.session.branches:
            branch.seek(period)

    def _recipe(self) -> Any:
        return [(branch.start, branch.interventions) for branch in self.session.branches]
