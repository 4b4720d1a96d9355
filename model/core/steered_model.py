"""Changing a run between periods, by hand or by the model's own code, so that a replay is exact."""

import inspect
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from math import isfinite
from typing import Any

import numpy as np

from ...support.errors import InputError, shown, warn_user
from .hand_edits import HandEdits
from .history_keeper import HistoryKeeper
from .interventions import Intervention, foreseen, in_order
from .sector_model import SectorModel
from .shocks import Shock, require_fallible
from .streams import Streams, resolve_seed, seed_from


class EconomyStopped(RuntimeWarning):
    """An economy exploded or died, and runs no further. The reason is in `model.stop_reason`."""


def as_constructor(init: Any) -> Any:
    """Wrap an `__init__`, so that the model knows when the outermost one has ended."""

    @wraps(init)
    def constructor(self: "SteeredModel", *args: Any, **kwargs: Any) -> None:
        self._constructing += 1
        try:
            init(self, *args, **kwargs)
        finally:
            self._constructing -= 1
        if not self._constructing:
            del self._constructing
            self._own_arguments = _own_arguments(self, init, args, kwargs)
            self._acting = False
            self._hand_edits.hand_over()

    constructor.is_constructor = True  # pyright: ignore[reportAttributeAccessIssue]
    return constructor


def _own_arguments(model: Any, init: Any, args: Any, kwargs: Any) -> list[str]:
    """Those that a subclass's constructor was given, and that no scenario can hold."""
    if str(init.__module__).startswith("creditnet."):
        return []
    signature = inspect.signature(init)
    held = {"seed", "rng", *dict(model.params), *(f"{kind}_class" for kind in model.sectors)}
    given = list(signature.bind(model, *args, **kwargs).arguments.items())[1:]
    return [
        name
        for name, value in given
        if (own := signature.parameters[name]).kind not in (own.VAR_KEYWORD, own.VAR_POSITIONAL)
        and name not in held
        and shown(value) != shown(own.default)
    ]


class SteeredModel(SectorModel):
    """It keeps apart what was done to it from outside, and what its own code did.

    A scenario holds the first kind only, since the code does the rest again. On one date, what
    comes from outside acts first.
    """

    _constructing = 0
    """How many of its constructors are under way."""

    def __init__(self, seed: int, params: Any) -> None:
        self._acting = True
        """Whether the model is changing its own state, so that no change is an edit by hand."""
        self._absorbing = False
        self._own_arguments: list[str] = []
        self._hand_edits = HandEdits(self)
        super().__init__(seed)
        self.seed = seed
        self.params: Any = params
        self.initial_params = params
        self.stop_reason: str | None = None
        self.streams = Streams(seed)
        self.applied: list[Intervention] = []
        self.pending: list[Intervention] = []
        self.history_keeper = HistoryKeeper(self)

    def absorb_shock(self) -> None:
        """Settle the failures and losses of a shock that has just lowered some agents' equity."""
        raise InputError(f"{type(self).__name__} takes no shocks.")

    def stop(self, reason: str) -> None:
        """End the run for good, and say why."""
        self.running, self.stop_reason = False, reason
        warnings.warn(reason, EconomyStopped, stacklevel=2)

    def set(self, **changes: Any) -> None:
        """Change parameters from the next period on. Nothing changes if any value is refused."""
        params = self.params.changed_mid_run(changes)
        for each in self.pending:
            try:
                params = params.changed(each.set)
            except InputError as error:
                raise InputError(
                    f"That clashes with the change planned for period {each.period}: {error}"
                ) from None
        self._change(changes, self._is_own_code())

    def shock(self, shock: Shock) -> None:
        """Deal a blow now. Its failures and losses count in the next period's row."""
        self._strike(Intervention(self.period + 1, shock=shock, own=self._is_own_code()))

    def plan(self, *interventions: Intervention) -> None:
        """Arrange interventions for later periods. They are checked now."""
        own = self._is_own_code()
        self._plan(*(replace(each, own=own, early=False) for each in in_order(interventions)))

    def apply_due(self) -> None:
        """Carry out now what you have planned for the next period; `step` does so anyway."""
        self._apply_due(own_too=False)

    def reset_rng(self, rng: Any = None) -> None:
        """As Mesa's. Called from outside with a seed, it gives the whole economy other chance."""
        if not self._reseeds(rng, "reset_rng"):
            super().reset_rng(rng)

    def reset_randomizer(self, seed: int | None = None) -> None:
        """As `reset_rng`, for Mesa's other generator."""
        if not self._reseeds(seed, "reset_randomizer"):
            super().reset_randomizer(seed)

    def _reseeds(self, given: Any, method: str) -> bool:
        if self._is_own_code():
            return False
        try:
            seed = None if given is None else resolve_seed(None, given)
        except InputError:
            seed = None
        if seed is None:
            warn_user(
                f"{method} needs a whole number to change the economy's own shocks. To run again "
                "from the start, use model.to_scenario().build()."
            )
            return False
        self._reseed(Intervention(self.period + 1, seed=seed))
        return True

    def _plan(self, *interventions: Intervention) -> None:
        pending = in_order([*self.pending, *interventions])
        params = self.params
        for each in pending:
            if each.period <= self.period:
                raise InputError(f"Period {each.period} has run; no intervention can precede it.")
            params = foreseen(params, each.set, type(self))
            if each.shock:
                with self._own_turn():
                    each.shock.validate(self)
        self.pending = list(pending)

    def _apply_due(self, own_too: bool = True) -> None:
        while self.pending and self.pending[0].period <= self.period + 1:
            if self.pending[0].own and not own_too:
                return
            due = self.pending.pop(0)
            if due.shock:
                self._strike(due)
            elif due.set:
                self._change(due.set, due.own)
            else:
                self._reseed(due)

    def _change(self, changes: Mapping[str, Any], own: bool) -> None:
        with self._own_turn():
            before, self.params = self.params, self.params.changed_mid_run(changes)
        changed = self.params.changes_from(before)
        if not changed:
            return
        change = Intervention(self.period + 1, changed, own=own, early=self._is_before_record())
        last = self.applied[-1] if self.applied else None
        if last and last.set and _occasion(last) == _occasion(change):
            # A dragged slider is one change.
            change = replace(change, set=before.overlaid(self.applied.pop().set, changed))
        self.applied.append(change)

    def _strike(self, intervention: Any) -> None:
        self._require_whole_period()
        if self.stop_reason:
            raise InputError(f"A stopped economy takes no shock. {self.stop_reason}")
        with self._own_turn():
            sector, shares = intervention.shock.losses(self)
            require_fallible(sector)
            watch = self.history_keeper.before_shock(sector, shares)
            if type(self).absorb_shock is not SteeredModel.absorb_shock:
                for each in self.sectors.values():
                    each.values("opening_equity")[:] = each.values("equity")
                sector.values("equity")[:] *= 1 - shares
            absorbing, self._absorbing = self._absorbing, True
            try:
                with np.errstate(all="ignore"):
                    self.absorb_shock()
            finally:
                self._absorbing = absorbing
            self.history_keeper.after_shock(watch)
        self.applied.append(intervention)
        if name := self._first_non_finite_equity():
            self._explode(name)

    def _reseed(self, intervention: Any) -> None:
        """The run's seed and the date count too, so that no earlier draws come round again."""
        seed = seed_from(self.seed, intervention.seed, intervention.period)
        self.streams.reseed(seed)
        self.rng.bit_generator.state = np.random.default_rng(seed).bit_generator.state
        self.random.seed(seed)
        self.applied.append(intervention)

    def _is_before_record(self) -> bool:
        """Whether a period is under way and has yet to record its row."""
        raise NotImplementedError

    def _is_own_code(self) -> bool:
        return self._scheduled_by() != "outside"

    def _scheduled_by(self) -> str:
        if self._constructing:
            return "constructor"
        if self._mid_period or self._absorbing:
            return "model"
        return "outside" if self._running_event_author() in (None, "outside") else "model"

    @contextmanager
    def _own_turn(self) -> Iterator[None]:
        """What changes within the block is no edit by hand."""
        acting, self._acting = self._acting, True
        if not acting:
            self._hand_edits.take_back()
        try:
            yield
        finally:
            self._acting = acting
            if not acting:
                self._hand_edits.hand_over()

    def _make_agents(self) -> None:
        self._hand_edits.expose()
        super()._make_agents()

    def _explode(self, name: str) -> None:
        self.stop(
            f"The economy exploded in period {self.period + 1}: "
            f"{name} is no longer a finite number."
        )

    def _first_non_finite_equity(self) -> str | None:
        """Series may hold opening equity, and would show its overflow a period late."""
        for kind, sector in self.sectors.items():
            if not isfinite(sector.total("equity")):
                return f"{kind} equity"
        return None

    def _require_whole_period(self) -> None:
        if self._mid_period:
            raise RuntimeError(
                f"Period {self.period} is under way, or was broken off halfway. Step, shock, fork "
                "and save between periods; after an error inside one, build a new model."
            )


def _occasion(intervention: Intervention) -> tuple[int, bool, bool]:
    return intervention.period, intervention.own, intervention.early
