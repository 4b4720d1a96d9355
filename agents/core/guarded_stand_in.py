"""The stand-in on which a user's marked rule runs. It changes nothing until the rule has ended."""

from collections import deque
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .agent import Agent
from .column_limits import (
    ORDINARY_ATTRIBUTE,
    OWN_SECTOR,
    RANDOM_DRAW,
    SHARED_STATE,
    SINGLE_AGENT,
    UNKNOWN,
)
from .columns import Column
from .draws import Draw
from .outside_state import GENERATORS
from .parameters import Parameters
from .per_agent import PYTHON_NUMBER, PerAgent, fitted, shared
from .rules import ClassFacts, function_of, is_code, is_rule, is_stock
from .stand_in import Rows

UNCHANGING = (float, int, str, type(None), np.generic, Parameters)
CHANGING_METHODS = ("append", "extend", "insert", "add", "update", "pop", "remove", "clear")


class Draft:
    """What one run of a rule has changed so far, and what it has read of its whole sector."""

    def __init__(self, sector: Any, rows: Rows, count: int) -> None:
        self.sector, self.rows, self.count = sector, rows, count
        self.changed: dict[str, NDArray[Any]] = {}
        self.read_of_sector: set[str] = set()

    def stand_in(self, cls: type) -> Any:
        """An agent of a class from `guarded_class`, which writes to this draft."""
        agent = object.__new__(cls)
        vars(agent).update(_guarded_draft=self, params=self.sector.model.params)
        return agent

    def read(self, name: str) -> PerAgent:
        """A column. An agent's own array can be changed in place, so it counts as changed."""
        values = self.sector.table[name][self.rows]
        if values.ndim > 1:
            values = self.changed[name] = values.copy()
        return PerAgent(values, PYTHON_NUMBER)

    def write(self, agent: Any, name: str, column: Column[Any], value: Any) -> None:
        """As `Column.__set__`, for every agent."""
        if column.shape:
            values = getattr(agent, name).every
            values[...] = fitted(value, values)
            return
        values = self.changed[name] = np.empty(self.count, self.sector.table[name].dtype)
        is_number = type(value) is PerAgent and value.every.ndim == 1
        values[...] = given = value.every if is_number else fitted(value, values)
        if column.between and not _all_within(values, given, *column.between):
            UNKNOWN.reached()  # one agent refuses it, and says why
        vars(agent)[name] = PerAgent(values, PYTHON_NUMBER)

    def require_no_feedback(self) -> None:
        """One by one, later agents would read what earlier ones have written."""
        for name in self.read_of_sector:
            if name in self.changed:
                OWN_SECTOR.reached(name)

    def commit(self) -> None:
        """Make the changes real."""
        table = self.sector.table
        for name, values in self.changed.items():
            table[name][self.rows] = values

    def seen(self, value: Any, label: str) -> Any:
        """Something outside the agent, in a form that can be read but not changed."""
        if isinstance(value, UNCHANGING):
            return value
        if isinstance(value, GENERATORS) or value is self.sector.model.streams:
            RANDOM_DRAW.reached()
        if isinstance(value, np.ndarray):
            columns = self.sector.table.items()
            self.read_of_sector |= {
                name for name, each in columns if np.may_share_memory(each, value)
            }
            return shared(value)
        if isinstance(value, Agent):
            UNKNOWN.reached()
        is_sector = isinstance(value, type(self.sector))
        return (_ReadOnlySector if is_sector else _ReadOnly)(value, label, self)


def _all_within(values: NDArray[Any], given: Any, low: int, high: int) -> bool:
    is_whole = np.asarray(given).dtype.kind == "i" or (values == given).all()
    return bool(is_whole and values.min() >= low and values.max() <= high)


class _ReadOnly:
    __slots__ = ("_watched",)

    def __init__(self, target: Any, label: str, draft: Draft) -> None:
        object.__setattr__(self, "_watched", (target, label, draft))

    def __getattr__(self, name: str) -> Any:
        target, label, draft = self._watched
        if name in CHANGING_METHODS and isinstance(target, list | dict | set | deque):
            SHARED_STATE.reached(label)
        return draft.seen(getattr(target, name), f"{label}.{name}")

    def __getitem__(self, key: Any) -> Any:
        target, label, draft = self._watched
        return draft.seen(target[key], label)

    def __len__(self) -> int:
        return len(self._watched[0])

    def __setattr__(self, name: str, value: Any) -> None:
        SHARED_STATE.reached(f"{self._watched[1]}.{name}")

    def __setitem__(self, key: Any, value: Any) -> None:
        SHARED_STATE.reached(self._watched[1])

    def _unknown(self, *_: Any, **__: Any) -> NoReturn:
        UNKNOWN.reached()

    __call__ = __iter__ = __bool__ = __array__ = _unknown
    __eq__ = __hash__ = __repr__ = _unknown  # pyright: ignore[reportAssignmentType]


class _ReadOnlySector(_ReadOnly):
    __slots__ = ()

    def values(self, name: str) -> Any:
        return shared(self._reading(name).values(name))

    def total(self, name: str) -> float:
        return self._reading(name).total(name)

    def _reading(self, name: str) -> Any:
        sector, _, draft = self._watched
        names = sector.names_behind(name)
        if names is None:
            UNKNOWN.reached()
        if sector is draft.sector:
            draft.read_of_sector |= names
        return sector


class _OnFirstUse:
    """With no `__set__`, later reads find the instance's own attribute and run no Python code."""

    def __init__(self, name: str, fetch: Callable[[Draft, str], Any]) -> None:
        self.name, self.fetch = name, fetch

    def __get__(self, agent: Any, owner: type | None = None) -> Any:
        if agent is None:
            return getattr(owner.__mro__[1], self.name)  # pyright: ignore[reportOptionalMemberAccess]
        state = agent.__dict__
        value = state[self.name] = self.fetch(state["_guarded_draft"], self.name)
        return value


@lru_cache(maxsize=256)
def guarded_class(facts: ClassFacts, own_names: frozenset[str]) -> type:
    """The same class, for a stand-in. `own_names` are the attributes that agents have set."""
    fetchers = {name: _fetcher(member) for name, member in facts.members.items()}
    fetchers |= dict.fromkeys(own_names, _ordinary)
    fetchers |= {"model": _model, "row": _row, "unique_id": _unique_id, "table": _unknown}
    members: dict[str, Any] = {
        name: _OnFirstUse(name, fetch)
        for name, fetch in fetchers.items()
        if fetch and not name.startswith(("__", "_abc_"))
    }
    if facts.members["params"] is vars(Agent)["params"]:
        members["params"] = None  # makes way for the stand-in's own attribute
    columns = {name: each for name, each in facts.members.items() if type(each) is Column}

    def write(agent: Any, name: str, value: Any) -> None:
        if name in columns:
            agent._guarded_draft.write(agent, name, columns[name], value)
        elif hasattr(facts.members.get(name), "__set__"):
            UNKNOWN.reached()
        else:
            ORDINARY_ATTRIBUTE.reached(name)

    members |= {"__setattr__": write, "__module__": facts.cls.__module__}
    return type(facts.cls.__name__, (facts.cls,), members)


def _fetcher(member: Any) -> Callable[[Draft, str], Any] | None:
    """How a stand-in gets this member of its class; None where it can inherit it."""
    if isinstance(member, Column):
        return Draft.read if type(member) is Column else _unknown
    if isinstance(member, Draw):
        return lambda draft, _: _drawn(member, draft)
    if isinstance(member, np.ndarray):
        view = shared(member)
        return lambda *_: view
    if not is_code(member) or is_rule(member) or isinstance(member, staticmethod | classmethod):
        return None
    function = function_of(member)
    if function and is_stock(function):
        return _generator if function.__name__ in ("rng", "random") else _single
    return _unknown


def _drawn(draw: Draw, draft: Draft) -> PerAgent:
    sector = draft.sector
    numbers = draw.for_rows(sector.model, sector.kind, sector.table, draft.rows)
    return PerAgent(numbers, PYTHON_NUMBER)


def _model(draft: Draft, _: str) -> Any:
    return _ReadOnly(draft.sector.model, "self.model", draft)


def _row(draft: Draft, _: str) -> PerAgent:
    return PerAgent(np.arange(len(draft.sector))[draft.rows], PYTHON_NUMBER)


def _unique_id(draft: Draft, _: str) -> PerAgent:
    return draft.read("serial")


def _ordinary(_: Draft, name: str) -> NoReturn:
    ORDINARY_ATTRIBUTE.reached(name)


def _single(_: Draft, name: str) -> NoReturn:
    SINGLE_AGENT.reached(name)


def _generator(*_: Any) -> NoReturn:
    RANDOM_DRAW.reached()


def _unknown(*_: Any) -> NoReturn:
    UNKNOWN.reached()
