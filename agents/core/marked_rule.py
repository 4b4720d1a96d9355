"""Running a user's marked rule, so that the mark changes only its speed.

It is tried on a guarded stand-in. If it does something that cannot mean the same for a column,
nothing has changed yet, and it runs agent by agent. This is decided anew at every call, so a fork
or a loaded run decides alike.
"""

import dis
from collections.abc import Callable
from copy import deepcopy
from functools import cached_property
from traceback import walk_tb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.errors import InputError
from .column_limits import OTHER_NUMBERS, UNFOLLOWED, UNKNOWN, Limit, NeedsOneAgent
from .guarded_stand_in import Draft, guarded_class
from .outside_state import OutsideState, names_in, watch_of
from .per_agent import MIXING, PYTHON_NUMBER, PerAgent
from .rules import ClassFacts
from .runners import ByAgent, Runner, questions_in
from .stand_in import Rows, count_of, stand_in
from .unguarded_stand_in import Unguarded

CHECKED_AGENTS = 16
Call = Callable[[Any, Callable[[Any], Any]], Any]
"""Uses the rule on an agent, with each argument passed through a function."""


class MarkedRule:
    """A `Runner` for a rule that is, or relies on, a marked rule of the user's."""

    def __init__(self, sector: Any, facts: ClassFacts, name: str) -> None:
        self.sector, self.cls, self.name = sector, facts.cls, name
        self.reliance = facts.reliance(name)
        self.guarded = guarded_class(facts, sector.table.own_names(self.cls))
        self.outside = self._find_outside()
        self.by_agent = ByAgent(sector, name)
        self.by_column = Unguarded(sector, facts, name)

    def do(self, rows: Rows, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        def call(agent: Any, seen: Callable[[Any], Any]) -> None:
            named = {key: seen(value) for key, value in kwargs.items()}
            getattr(agent, self.name)(*map(seen, args), **named)

        self._run(rows, call, lambda runner: runner.do(rows, args, kwargs))

    def values(self, rows: Rows) -> NDArray[Any]:
        def read(agent: Any, _: object) -> Any:
            return getattr(agent, self.name)

        return self._run(rows, read, lambda runner: runner.values(rows), answers=True)

    def ask(self, rows: Rows, args: tuple[Any, ...]) -> NDArray[Any]:
        shape, columns = questions_in(args)
        agents = np.arange(len(self.sector))[rows]
        pairs = np.tile(agents, int(np.prod(shape)))  # a row for each question to each agent
        if not len(pairs):
            return np.empty((*shape, len(agents)))
        asked = [PerAgent(np.repeat(each, len(agents)), PYTHON_NUMBER) for each in columns]

        def call(agent: Any, seen: Callable[[Any], Any]) -> Any:
            return getattr(agent, self.name)(*map(seen, asked))

        answers = self._run(pairs, call, lambda runner: runner.ask(rows, args), answers=True)
        return answers.reshape(*shape, len(agents))

    def _find_outside(self) -> OutsideState:
        return OutsideState([*self.reliance.own_rules, self.cls], self.reliance.names)

    def _run(
        self, rows: Rows, call: Call, otherwise: Callable[[Runner], Any], answers: bool = False
    ) -> Any:
        if not self.outside.is_current():
            self.outside = self._find_outside()
        noted, trace = self.outside.note(), None
        draft = Draft(self.sector, rows, count_of(rows, len(self.sector)))
        try:
            result = self._on_columns(draft, call, answers, noted)
        except NeedsOneAgent as broken_off:
            limit, trace = broken_off.limit, broken_off.__traceback__
        except Exception:  # if it is a true error, one agent will meet it too
            limit = UNKNOWN
        else:
            draft.commit()
            return result
        changed = self.outside.put_back(noted)
        limit = changed if changed and limit == UNKNOWN else limit
        return self._without_guard(limit, self._culprit(trace), otherwise)

    def _on_columns(self, draft: Draft, call: Call, answers: bool, noted: list[Any]) -> Any:
        def seen(value: Any) -> Any:
            return value if type(value) is PerAgent else draft.seen(value, "an argument")

        verdicts, key = self.sector.verdicts, (self.cls, self.name)
        if limit := verdicts.get(key):
            raise NeedsOneAgent(limit)
        result = call(draft.stand_in(self.guarded), seen)
        if limit := self.outside.put_back(noted):
            raise NeedsOneAgent(limit)
        draft.require_no_feedback()
        if answers:
            if draft.changed.keys() - self._arrays_unchanged(draft):
                UNKNOWN.reached()
            is_per_agent = type(result) is PerAgent
            result = result.every.copy() if is_per_agent else np.array([result] * draft.count)
        if key not in verdicts or self.outside.mentions_chance:
            verdicts[key] = limit = self._check_both_ways(draft, call, result)
            self.outside.put_back(noted)
            if limit:
                raise NeedsOneAgent(limit)
        return result

    def _arrays_unchanged(self, draft: Draft) -> set[str]:
        table = self.sector.table
        return {
            name
            for name, values in draft.changed.items()
            if np.array_equal(values, table[name][draft.rows], equal_nan=True)
        }

    def _check_both_ways(self, draft: Draft, call: Call, result: Any) -> Limit | None:
        """Run some agents one by one, each on a copy, and compare with what the columns gave."""
        real, rows = self.sector.table, np.arange(len(self.sector))[draft.rows]
        table = deepcopy(real)
        for at in np.unique(np.linspace(0, draft.count - 1, CHECKED_AGENTS).astype(int)).tolist():
            row = int(rows[at])

            def own(value: Any, at: int = at) -> Any:
                return value.every.item(at) if type(value) is PerAgent else value

            try:
                answer = call(stand_in(self.cls, self.sector.model, table, row), own)
            except Exception:  # such as a division by 0 that np.where would discard
                continue
            if result is not None and not _close(answer, result[at]):
                return OTHER_NUMBERS.naming("result")
            for name in table.keys() & real.keys():
                wanted = draft.changed[name][at] if name in draft.changed else real[name][row]
                if not _close(table[name][row], wanted):
                    return OTHER_NUMBERS.naming(name)
        return None

    def _without_guard(self, limit: Limit, culprit: str, run: Callable[[Runner], Any]) -> Any:
        """Agent by agent. A rule that works only on columns has always run, so it still does."""
        may_use_columns = not self.reliance.needs_one_agent
        if limit.keeps_columns and may_use_columns:
            self._warn(culprit, f"{limit.deed}. {limit.remedy}.")
            return self._unguarded(run, culprit)
        undo = self._undo()
        try:
            result = run(self.by_agent)
        except Exception as error:
            failure = f"{type(error).__name__}: {str(error).rstrip('.')}"
            if not may_use_columns:
                if not isinstance(error, TypeError | AttributeError | IndexError):
                    raise
                raise InputError(
                    f"{culprit} {limit.deed}. So it runs agent by agent, where it fails "
                    f"({failure}). {limit.remedy}."
                ) from error
            undo()
            try:
                result = self._unguarded(run, culprit)
            except Exception:
                error.add_note(f"This was in {culprit}, run for one agent. {limit.remedy}.")
                raise error from None
            deed = "" if limit == UNKNOWN else f"There it {limit.deed}. "
            self._warn(
                culprit,
                f"fails for a single agent ({failure}), so it runs on whole columns, unchecked. "
                f"{deed}{limit.remedy}.",
            )
            return result
        limit = self._doubt if limit == UNKNOWN else limit
        if limit != UNKNOWN and len(self.sector) > 1:
            self._warn(
                culprit,
                f"{limit.deed}. So it runs agent by agent, as if it had no mark. "
                f"{limit.remedy}, or remove @rule.",
            )
        return result

    @cached_property
    def _doubt(self) -> Limit:
        """The guard has not seen the rest of a rule that it broke off, so go by its code."""
        for function in self.outside.functions:
            code = function.__code__
            for operation, name in names_in(code):
                if operation in ("LOAD_ATTR", "LOAD_METHOD") and name in MIXING:
                    return UNFOLLOWED.naming(f"`{name}`")
            if any(step.opname == "UNARY_INVERT" for step in dis.get_instructions(code)):
                return UNFOLLOWED.naming("~")
        return UNKNOWN

    def _unguarded(self, run: Callable[[Runner], Any], culprit: str) -> Any:
        """Compiled code uses some columns as an index, so those are bounded."""
        result, table = run(self.by_column), self.sector.table
        for name, column in table.declared.items():
            if column.between and (np.clip(table[name], *column.between) != table[name]).any():
                low, high = column.between
                np.clip(table[name], low, high, out=table[name])
                self._warn(
                    culprit,
                    f"sets {name} outside {low} to {high}, so the nearest allowed value is used. "
                    f"Write np.clip(..., {max(low, 0)}, {high}).",
                )
        return result

    def _undo(self) -> Callable[[], None]:
        """What puts back all that a run which fails halfway is likely to have changed."""
        model, table = self.sector.model, self.sector.table
        members = self.sector.members
        columns = {name: table[name].copy() for name in table.keys() & self.reliance.names}
        streams, noted = model.streams.states(), self.outside.note()
        owned = [vars(model), *(vars(model).get(name) for name in self.reliance.names)]
        if table.own_names(self.cls):
            owned += map(vars, members)
        watches = [
            watch for each in owned if (watch := watch_of(each, "")) and each is not model.streams
        ]
        before = [watch.read() for watch in watches]

        def undo() -> None:
            for name, values in columns.items():
                table[name][...] = values
            for name in model.streams.keys() - streams.keys():
                del model.streams[name]
            for name, state in streams.items():
                model.streams[name].bit_generator.state = state
            for watch, state in zip(watches, before, strict=True):
                watch.restore(state)
            self.outside.put_back(noted)

        return undo

    def _culprit(self, trace: Any) -> str:
        """The user's rule that was under way when the run was broken off."""
        rules = {each.__code__: each for each in self.reliance.own_rules}
        under_way = [rules[frame.f_code] for frame, _ in walk_tb(trace) if frame.f_code in rules]
        name = (under_way[-1] if under_way else self.reliance.own_rules[0]).__name__
        return f"{self.cls.__name__}.{name if hasattr(self.cls, name) else self.name}"

    def _warn(self, culprit: str, message: str) -> None:
        self.sector.warn_once(culprit, f"{culprit} is marked @rule, but {message}")


def _close(one: Any, other: Any) -> bool:
    """Equal but for rounding: some NumPy functions round arrays differently."""
    one, other = np.asarray(one), np.asarray(other)
    if one.shape != other.shape:
        return False
    if one.dtype.kind != "f":
        return bool((one == other).all())
    return one.tobytes() == other.tobytes() or np.allclose(one, other, 1e-9, 1e-12, equal_nan=True)
