"""A run that can be wound back, changed and branched."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...agents import Parameters
from ...model import Economy, Intervention, Scenario, Shock
from ...model.core.interventions import from_outside, in_order, params_after
from ...model.core.parameter_paths import ParameterPaths
from ...support.errors import InputError
from ..server.limits import MAX_PERIOD, require_modest_state
from ..server.tab_scheduler import scheduler
from .agent_labels import founders_labels, label_of
from .picture_lines import PictureLines, picture_lines
from .snapshots import Snapshots

TRAIL = 40
"""Periods of each agent's history that a click on it shows, and that a picture does."""

Footprint = tuple[int, dict[str, NDArray[np.float32]]]


@dataclass
class Moment:
    """A model, with every agent's equity and its pictures in the periods that led up to it."""

    model: Economy
    trail: deque[Footprint] = field(default_factory=lambda: deque(maxlen=TRAIL))
    picture_trail: deque[tuple[int, PictureLines]] = field(
        default_factory=lambda: deque(maxlen=TRAIL)
    )

    @cached_property
    def paths(self) -> ParameterPaths:
        return ParameterPaths(self.model)

    def note(self) -> None:
        with np.errstate(over="ignore"):
            equities = {
                kind: sector.values("equity").astype(np.float32)
                for kind, sector in self.model.sectors.items()
            }
        self.trail.append((self.model.period, equities))
        self.picture_trail.append((self.model.period, picture_lines(self.model)))


class Timeline:
    """`now` is what the page shows, and `head` the furthest that the run has got.

    The run is always that of `scenario()`. A change in the past keeps the later interventions,
    and gives up only the periods computed beyond it.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.edited_by_hand = scenario.edited_by_hand
        """As in the scenario that was opened. Only a run with an `origin` has those edits."""
        scenario = replace(scenario, edited_by_hand=None)
        self.now = self.head = Moment(scenario.build())
        require_modest_state(self.model)
        self.start = replace(scenario, seed=self.model.seed, periods=None, interventions=())
        self.interventions = scenario.interventions
        """All that was done or planned by hand. The model forgets a change that changed nothing."""
        self.snapshots = Snapshots()
        self.origin: Economy | None = None
        """Takes the place of period 0, in a saved run whose past is not to be had by replaying."""
        self.labels = founders_labels(self.model)
        self.victims: dict[int, str] = {}
        """In a run with names, by a shock's place among the shocks: the one agent that it hit."""
        self.unchanged_until = 0
        """The last period that is still as in the saved run that was opened."""
        self._chosen: tuple[tuple[Intervention, ...], Parameters] = (), self.model.initial_params

    @classmethod
    def from_state(cls, model: Economy) -> Self:
        """A timeline that goes on from `model`, and winds back no further."""
        timeline = cls(Scenario.of(model))
        timeline.now = timeline.head = Moment(model)
        timeline.origin = model.fork()
        return timeline

    @property
    def earliest(self) -> int:
        return self.origin.period if self.origin else 0

    @property
    def model(self) -> Economy:
        return self.now.model

    @property
    def period(self) -> int:
        return self.now.model.period

    @property
    def paths(self) -> ParameterPaths:
        """Of the whole run, so that a rewind takes no chart away."""
        return self.head.paths

    @property
    def chosen_params(self) -> Parameters:
        """The parameters at the period shown, without what the model's own code did to them."""
        if not self.paths.steered():
            return self.model.params
        done = self.interventions[: len(self.interventions) - len(from_outside(self.model.pending))]
        if done != self._chosen[0]:
            self._chosen = done, params_after(self.model.initial_params, done)
        return self._chosen[1]

    @property
    def history_until(self) -> int:
        """The last period for which a saved run's history is true of the run shown."""
        return min(self.unchanged_until, self.period)

    def described(self) -> tuple[str, ...]:
        """Each of `interventions` in words, with its victim's name if that is known."""
        shocks = count()
        victims = (each.shock and self.victims.get(next(shocks)) for each in self.interventions)
        return tuple(
            f"{each}: {victim}" if victim else str(each)
            for each, victim in zip(self.interventions, victims, strict=True)
        )

    def scenario(self) -> Scenario:
        """All that was done by hand, up to the period shown and beyond."""
        return replace(
            self.start,
            periods=self.period,
            parameters=dict(self.model.initial_params),
            interventions=self.interventions,
            edited_by_hand=self.edited_by_hand if self.origin else None,
        )

    def seek(self, period: int) -> None:
        """Show this period, running on if it lies ahead, or as near as the economy gets."""
        period = max(self.earliest, min(period, MAX_PERIOD))
        if period >= self.head.model.period:
            self.now = self.head
        else:
            snapshot = self.snapshots.latest(period - TRAIL)
            if not (snapshot.period if snapshot else 0) <= self.period <= period:
                self.now = self._replay_from(snapshot)
        self._run_to(period)

    def set(self, changes: Mapping[str, Any]) -> None:
        """Change parameters from the next period on."""
        model = self.model
        due = [each for each in from_outside(model.pending) if each.period == model.period + 1]
        before = params_after(model.params, due)
        params = before.changed_mid_run(changes)
        changed = params.changes_from(before)
        if steered := self.paths.steered():
            # Its slider shows the value given by hand, even one that the model has just now.
            changed |= {name: getattr(params, name) for name in changes if name in steered}
            self._require_valid_alone(changed)
        for each in model.pending[len(due) :]:  # a refusal must come before anything is given up
            params = params.changed_mid_run(each.set)
        self._intervene(lambda: model.set(**changes))
        if changed:
            self._note(Intervention(model.period + 1, changed))

    def shock(self, shock: Shock) -> None:
        """Deal a blow now."""
        shock.validate(self.model)

        def strike() -> None:
            self._note_victim(shock)
            self.model.shock(shock)

        self._intervene(strike)
        self._note(Intervention(self.period + 1, shock=shock))

    def apply_due(self) -> None:
        """Carry out what is planned for the next period, singly so as to see whom shocks hit."""
        model = self.model
        while model.pending and (due := model.pending[0]).period <= model.period + 1:
            if due.own:  # the model sees to its own, after all others
                return
            later, model.pending = model.pending[1:], [due]
            try:
                if due.shock:
                    self._note_victim(due.shock)
                model.apply_due()
            finally:
                model.pending = later

    def remove(self, removed: Intervention) -> None:
        """Go on as if this intervention had never been made."""
        kept, period = list(self.interventions), self.period
        # Of two equal shocks on one date, it matters which goes if something lies between them.
        at = next((at for at, each in enumerate(kept) if each is removed), kept.index(removed))
        if at < self._settled:
            raise InputError("That was done before the run was saved, and cannot be undone.")
        del kept[at]
        self.interventions = replace(self.start, interventions=tuple(kept)).interventions  # checked
        last_true = min(removed.period - 1, period)
        self._forget_after(last_true, _shocks(each for each in kept if each.period <= last_true))
        self.now = self.head = self._replay_from(self.snapshots.latest(period - TRAIL))
        self._run_to(period)
        self.apply_due()

    def branch(self) -> Self:
        """An independent timeline with the same past and the same plans."""
        twin = copy(self)
        twin.now = twin.head = Moment(
            self.model.fork(), self.now.trail.copy(), self.now.picture_trail.copy()
        )
        twin.snapshots, twin.victims = self.snapshots.until(self.period), dict(self.victims)
        return twin

    def _require_valid_alone(self, changes: Mapping[str, Any]) -> None:
        """A scenario is checked without the model's own changes, so one may not lean on them."""
        if changes:
            planned = (*self.interventions, Intervention(self.period + 1, changes))
            params_after(self.model.initial_params, in_order(planned))

    def _intervene(self, act: Callable[[], None]) -> None:
        self.head = self.now
        self.apply_due()
        self._forget_after(self.period, _shocks(self.model.applied))
        act()

    def _note(self, done: Intervention) -> None:
        """A dragged slider is one change."""
        earlier = [each for each in self.interventions if each.period <= done.period]
        later = self.interventions[len(earlier) :]
        last = earlier[-1] if len(earlier) > self._settled else None
        if last and last.period == done.period and last.set and done.set:
            done = replace(done, set=self.model.params.overlaid(earlier.pop().set, done.set))
        self.interventions = (*earlier, done, *later)

    @property
    def _settled(self) -> int:
        """How many of the interventions are part of `origin`, and cannot be changed."""
        return len(from_outside(self.origin.applied)) if self.origin else 0

    def _forget_after(self, period: int, shocks_kept: int) -> None:
        """Give up what a change after `period` makes untrue."""
        self.snapshots = self.snapshots.until(period)
        self.unchanged_until = min(self.unchanged_until, period)
        self.victims = {at: label for at, label in self.victims.items() if at < shocks_kept}

    def _note_victim(self, shock: Shock) -> None:
        if self.labels:
            sector, shares = shock.losses(self.model)
            if len(hit := sector.values("serial")[shares > 0]) == 1:
                self.victims[_shocks(self.model.applied)] = label_of(
                    self.model, sector.kind, hit[0]
                )

    def _replay_from(self, snapshot: Economy | None) -> Moment:
        source = snapshot or self.origin
        model = source.fork() if source else self.start.build()
        model.datacollector.adopt(self.head.model.datacollector.model_vars, model.period)
        # A run may have been saved just after an intervention.
        done = max(sum(each.period <= model.period for each in self.interventions), self._settled)
        own = [each for each in model.pending if each.own]
        model.pending = list(in_order([*self.interventions[done:], *own]))
        return Moment(model)

    def _run_to(self, period: int) -> None:
        model = self.model
        while model.period < period and model.running:
            scheduler.give_way(model.period)
            if self.labels:
                self.apply_due()
            model.step()
            if model.running:
                self.snapshots.offer(model)
            if period - model.period < TRAIL:
                self.now.note()


def _shocks(interventions: Iterable[Intervention]) -> int:
    return sum(each.shock is not None for each in from_outside(interventions))
