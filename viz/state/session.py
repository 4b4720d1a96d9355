"""One tab's economy and all that can be done to it. Nothing here knows of Solara or a browser."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ...agents import Parameters
from ...model import Economy, Intervention, Scenario, Shock, economy_class
from ...model.core.saving import same_state
from ...model.core.starting_network import StartingNetwork
from ...support.errors import InputError, on_warning, whole_number
from ..server.limits import MAX_PERIOD, MAX_REPLAY, require_modest_scenario
from .saved_history import SavedHistory
from .timeline import Timeline

FIRST_SCENARIO = Scenario("early-warning", seed=1)
SPEEDS = (1, 2, 5, 8, 15, 30, 60, 240)
"""Periods a second."""
TURN_SECONDS = 0.05
"""How long one frame's periods may keep the server from its other tabs."""
MAX_WARNINGS = 3
"""How many the page spells out."""
SETTLED_BY_TABLES = ("n_firms", "n_banks", "bank_start_equity")
"""The parameters that a starting network takes the place of."""


def takes_network(economy: type[Economy]) -> bool:
    """Whether it can start from a user's network."""
    return hasattr(economy, "from_network")


def usual_opening(scenario: Scenario) -> int:
    """Past the burn-in; but a user's network would be forgotten by then."""
    return 0 if scenario.starting_network else economy_class(scenario.economy).view.opening_period


class Session:
    """`branches` holds the run and, while it is forked, its what-if, which takes every change.

    A method that refuses its input raises `InputError` and leaves the session as it was.
    """

    def __init__(self, scenario: Scenario = FIRST_SCENARIO) -> None:
        self._first = scenario
        self.economy: type[Economy] = economy_class(scenario.economy)
        self.starting_network = scenario.starting_network
        self.opening = usual_opening(scenario)
        self.branches: list[Timeline] = []
        self.playing = False
        self.pause_at: int | None = None
        """Playing ends on reaching this period, once."""
        self.speed = self.economy.view.speed
        self.restarts = 0
        self.saved_history: SavedHistory | None = None
        self.left_behind: list[str] = []
        """Sentences on what the run before the last restart had, and this one lacks."""
        self.warnings: list[str] = []
        """The first that this run gave, and one beyond `MAX_WARNINGS` if there were more."""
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
        """As the controls show them: what the model's own code sets is left out."""
        if self.branches:
            return self.edited.chosen_params
        return self.economy.parameter_class.of(self._first.parameters)

    @property
    def steered(self) -> tuple[str, ...]:
        """The parameters that the model's own code sets, in the branch that changes go to."""
        return tuple(self.edited.paths.steered()) if self.branches else ()

    @property
    def settled(self) -> tuple[str, ...]:
        """The parameters that cannot be set in this run."""
        return SETTLED_BY_TABLES if self.starting_network else ()

    @property
    def defaults(self) -> dict[str, Any]:
        """The paper's value of each parameter that can be set."""
        return {n: value for n, value in self.economy.parameter_class() if n not in self.settled}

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

    @contextmanager
    def noting_warnings(self) -> Iterator[None]:
        """Add the block's `UsageWarning`s to `warnings`. A restart drops those of the old run."""
        heard: dict[str, None] = {}
        restarts = self.restarts
        try:
            with on_warning(heard.setdefault):
                yield
        finally:
            kept = self.warnings if self.restarts == restarts else []
            self.warnings = list(dict.fromkeys([*kept, *heard]))[: MAX_WARNINGS + 1]

    # Starting

    def start(self) -> None:
        """Run up to the opening period, the first time that the economy is needed."""
        if not self.branches:
            self.open(self._first)

    def open(self, scenario: Scenario, what_if: Scenario | None = None) -> None:
        """Show a scenario at its last period, or at the economy's opening one; with two, a fork."""
        period = self._opening_of(scenario) if scenario.periods is None else scenario.periods
        if what_if and what_if.economy != scenario.economy:
            raise InputError("The two branches of a fork must be of one economy.")
        if what_if and what_if.starting_network != scenario.starting_network:
            raise InputError("The two branches of a fork must start from one network.")
        period = max(period, (what_if and what_if.periods) or 0)  # the original may have stopped
        self._adopt([_timeline(each, period) for each in (scenario, what_if) if each])

    def resume(self, model: Economy) -> None:
        """Go on from a saved run. It can be rewound if its scenario gives the same state again."""
        history = SavedHistory.taken_from(model)
        timeline = self._timeline_of(model)
        timeline.unchanged_until = model.period
        self._adopt([timeline], history)

    @staticmethod
    def _timeline_of(model: Economy) -> Timeline:
        if model.running:
            model.apply_due()
        if model.period <= MAX_REPLAY:
            replayed = _timeline(Scenario.of(model), model.period)
            if model.stop_reason:  # the period in which an economy explodes is not counted
                replayed.seek(model.period + 1)
            # A slider that was dragged away and back leaves an entry that no replay makes.
            saved = model.fork()
            saved.applied = replayed.model.applied
            if saved.params == replayed.model.params and same_state(saved, replayed.model):
                return replayed
        return Timeline.from_state(model)

    def _opening_of(self, scenario: Scenario) -> int:
        """The period that the user chose holds while the economy and its network stay."""
        start = economy_class(scenario.economy), scenario.starting_network
        same = start == (self.economy, self.starting_network)
        return self.opening if same else usual_opening(scenario)

    def _adopt(self, branches: list[Timeline], history: SavedHistory | None = None) -> None:
        start, economy = branches[0].start, type(branches[0].model)
        self.left_behind = []
        if self.starting_network and not start.starting_network:
            why = "" if takes_network(economy) else ": this economy cannot start from one"
            self.left_behind.append(f"This run does not use your network{why}.")
        if self.saved_history and not history:
            self.left_behind.append("This run does not have the history of the run you opened.")
        self.branches, self.opening = branches, self._opening_of(start)
        self.starting_network, self.saved_history = start.starting_network, history
        self._forked_at = self.period
        if economy is not self.economy:
            self.economy, self.speed = economy, economy.view.speed
        self.playing, self.pause_at = False, None
        self.restarts += 1

    def choose_economy(self, name: str) -> None:
        network = self.starting_network if takes_network(economy_class(name)) else None
        self.open(Scenario(name, seed=self.seed, starting_network=network))

    def start_from(self, network: StartingNetwork | None) -> None:
        """Start again from a user's network, or with None as published. The other sliders stay."""
        settled = SETTLED_BY_TABLES if network else self.settled
        parameters = {name: value for name, value in self.params if name not in settled}
        self.reset(parameters=parameters, starting_network=network, periods=0 if network else None)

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
        changed |= {name: getattr(after, name) for name in changes if name in self.steered}
        if all(before.declared()[name].live for name in changed):
            if changed:
                self.edited.set(changed)
        elif self.forked:
            scenario = self.edited.scenario()
            scenario = replace(scenario, parameters=after.overlaid(scenario.parameters, changed))
            self.branches[-1] = _timeline(scenario, self.period)
        else:
            self.reset(parameters=dict(self.params.changed(changes)))

    def restore_defaults(self) -> None:
        """A parameter that only the model has moved is left to the model."""
        params, defaults = self.params, self.defaults
        left = [name for name in self.steered if getattr(params, name) == defaults.get(name)]
        self.set({name: value for name, value in defaults.items() if name not in left})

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
    require_modest_scenario(scenario)
    if period > MAX_REPLAY:
        raise InputError(f"The page runs at most {MAX_REPLAY:,} periods from the start in one go.")
    timeline = Timeline(scenario)
    timeline.seek(period)
    timeline.apply_due()
    return timeline
