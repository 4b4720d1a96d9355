"""One tab's economy and all that can be done to it. Nothing here knows of Solara or a browser."""

import time
from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ...agents import Parameters
from ...model import Economy, Intervention, Scenario, Shock, economy_class
from ...model.core.saving import same_state
from ...support.errors import InputError, whole_number
from ..server.limits import MAX_PERIOD, MAX_REPLAY, require_modest_sizes
from .timeline import Timeline

FIRST_SCENARIO = Scenario("early-warning", seed=1)
SPEEDS = (1, 2, 5, 8, 15, 30, 60, 240)
"""Periods a second."""
TURN_SECONDS = 0.05
"""How long one frame's periods may keep the server from its other tabs."""


class Session:
    """`branches` holds the run and, while it is forked, its what-if, which takes every change.

    A method that refuses its input raises `InputError` and leaves the session as it was.
    """

    def __init__(self, scenario: Scenario = FIRST_SCENARIO) -> None:
        self._first = scenario
        self.economy: type[Economy] = economy_class(scenario.economy)
        self.opening = self.economy.view.opening_period
        self.branches: list[Timeline] = []
        self.playing = False
        self.pause_at: int | None = None
        """Playing ends on reaching this period, once."""
        self.speed = self.economy.view.speed
        self.restarts = 0
        self._forked_at = 0

    # The state

    @property
    def edited(self) -> Timeline:
        """The branch that changes go to."""
        self.start()
        return self.branches[-1]

    @property
    def forked(self) -> bool:
        return len(self.branches) > 1

    @property
    def period(self) -> int:
        return max((branch.period for branch in self.branches), default=0)

    @property
    def furthest(self) -> int:
        """The last period that the timeline offers."""
        heads = [branch.head.model.period for branch in self.branches]
        return min(max(heads), min(heads) + MAX_REPLAY)

    @property
    def params(self) -> Parameters:
        if self.branches:
            return self.edited.model.params
        return self.economy.parameter_class.of(self._first.parameters)

    @property
    def seed(self) -> int | None:
        return self.edited.model.seed if self.branches else self._first.seed

    @property
    def parting(self) -> int:
        """The last period that the two branches share; where it was forked while they agree."""
        original, what_if = self.branches
        if original.model.initial_params != what_if.model.initial_params:
            return 0
        for pair in zip_longest(original.interventions, what_if.interventions):
            if pair[0] != pair[1]:
                return min(each.period for each in pair if each) - 1
        return self._forked_at

    @property
    def ended(self) -> str | None:
        """Why no further period can run."""
        if self.period >= MAX_PERIOD:
            return f"The page stops at period {MAX_PERIOD:,}; creditnet run goes further."
        return next(filter(None, (branch.model.stop_reason for branch in self.branches)), None)

    # Starting

    def start(self) -> None:
        """Run up to the opening period, the first time that the economy is needed."""
        if not self.branches:
            self.open(self._first)

    def open(self, scenario: Scenario, what_if: Scenario | None = None) -> None:
        """Show a scenario at its last period, or at the economy's opening one; with two, a fork."""
        economy = economy_class(scenario.economy)
        opening = self.opening if economy is self.economy else economy.view.opening_period
        period = opening if scenario.periods is None else scenario.periods
        if what_if and what_if.economy != scenario.economy:
            raise InputError("The two branches of a fork must be of one economy.")
        period = max(period, (what_if and what_if.periods) or 0)  # the original may have stopped
        self._adopt([_timeline(each, period) for each in (scenario, what_if) if each])

    def resume(self, model: Economy) -> None:
        """Go on from a saved run. It can be rewound if its scenario gives the same state again."""
        if model.running:
            model.apply_due()
        if model.period <= MAX_REPLAY:
            replayed = _timeline(model.to_scenario(), model.period)
            if model.stop_reason:  # the period in which an economy explodes is not counted
                replayed.seek(model.period + 1)
            if same_state(model, replayed.model):
                self._adopt([replayed])
                return
        self._adopt([Timeline.from_state(model)])

    def _adopt(self, branches: list[Timeline]) -> None:
        self.branches, economy = branches, type(branches[0].model)
        self._forked_at = self.period
        if economy is not self.economy:
            view = economy.view
            self.economy, self.opening, self.speed = economy, view.opening_period, view.speed
        self.playing, self.pause_at = False, None
        self.restarts += 1

    def choose_economy(self, name: str) -> None:
        self.open(Scenario(name, seed=self.seed))

    def reset(self, **changes: Any) -> None:
        """Start again with the controls as they stand, but for these fields of the scenario."""
        self.open(replace(self.edited.start, **{"parameters": dict(self.params), **changes}))

    def set_seed(self, seed: object) -> None:
        self.reset(seed="" if seed is None else seed)

    def set_opening(self, period: object) -> None:
        self.reset(periods=whole_number("The opening period", period, 0, MAX_REPLAY))
        self.opening = int(period)  # pyright: ignore[reportArgumentType]

    # Running

    def set_playing(self, playing: bool) -> None:
        self.playing = playing and not self.ended

    def set_speed(self, speed: object) -> None:
        self.speed = whole_number("speed", speed, 1, SPEEDS[-1])

    def advance(self, periods: int = 1) -> None:
        """Run on, for one turn at most. Playing ends when an economy stops or is newly flagged."""
        self.start()
        deadline = time.monotonic() + TURN_SECONDS
        for _ in range(periods):
            if self.ended or time.monotonic() > deadline:
                break
            calm = [branch for branch in self.branches if not branch.model.flag]
            self._show(self.period + 1)
            if self.period == self.pause_at:
                self.playing, self.pause_at = False, None
                break
            if self.ended or any(branch.model.flag for branch in calm):
                self.playing = False
                break

    def step(self) -> None:
        self.playing = False
        self.advance()

    def seek(self, period: object) -> None:
        self.start()
        wanted = min(whole_number("period", period, 0, MAX_PERIOD), self.furthest)
        if wanted < (earliest := max(branch.earliest for branch in self.branches)):
            why = "is too long to replay" if earliest > MAX_REPLAY else "differs from a replay"
            raise InputError(f"This saved run {why}, so it rewinds to period {earliest:,} at most.")
        self._show(wanted)
        self.playing = False

    def _show(self, period: int) -> None:
        for branch in self.branches:
            branch.seek(period)

    # Changing

    def set(self, changes: Mapping[str, Any]) -> None:
        """Act from the next period; or start again, if a parameter is fixed during a run."""
        before = self.edited.model.params
        after = before.changed(changes)
        changed = after.changes_from(before)
        if all(before.declared()[name].live for name in changed):
            if changed:
                self.edited.set(changed)
        elif self.forked:
            scenario = self.edited.scenario()
            scenario = replace(scenario, parameters=after.overlaid(scenario.parameters, changed))
            self.branches[-1] = _timeline(scenario, self.period)
        else:
            self.reset(parameters=dict(after))

    def restore_defaults(self) -> None:
        self.set(dict(self.economy.parameter_class()))

    def shock(self, shock: Shock) -> None:
        self.edited.shock(shock)

    def remove_intervention(self, intervention: Intervention) -> None:
        if intervention in self.edited.interventions:  # not so after a double click
            if self.period - intervention.period > MAX_REPLAY:
                raise InputError(f"Rewind to within {MAX_REPLAY:,} periods of it first.")
            self.edited.remove(intervention)

    def fork(self) -> None:
        if not self.forked:
            self.branches = [self.edited, self.edited.branch()]
            self._forked_at = self.period

    def keep(self, branch: int) -> None:
        """End the fork with the original (0) or the what-if (1)."""
        if self.forked:
            self.branches = [self.branches[branch]]


def _timeline(scenario: Scenario, period: int) -> Timeline:
    require_modest_sizes(economy_class(scenario.economy), scenario.parameters)
    if period > MAX_REPLAY:
        raise InputError(f"The page runs at most {MAX_REPLAY:,} periods from the start in one go.")
    timeline = Timeline(scenario)
    timeline.seek(period)
    timeline.model.apply_due()
    return timeline
