"""The agent that stands for many, so that a rule written for one runs once for all of them."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .agent import Agent
from .columns import Column, ColumnStore
from .rules import ClassFacts, facts_of

A = TypeVar("A", bound=Agent)

Rows = slice | NDArray[np.intp]

EVERYONE = slice(None)


def count_of(rows: Rows, size: int) -> int:
    """How many rows these are, in a sector of this size."""
    return len(range(size)[rows] if isinstance(rows, slice) else rows)


def stand_in(cls: type[A], model: Any, table: ColumnStore, rows: Rows | int) -> A:
    """An agent of this class whose `row` is many rows. Mesa never hears of it."""
    if type(rows) is slice and rows == EVERYONE:
        direct, names = _reading_directly(facts_of(cls))
        agent: Any = object.__new__(direct)
        vars(agent).update({name: table[name] for name in names})
    else:
        agent = object.__new__(_keeping_no_notes(cls))
    agent.model, agent.table, agent.row = model, table, rows
    return agent


def run_at(
    cls: type, model: Any, table: ColumnStore, rows: NDArray[np.intp], use: Callable[[Any], Any]
) -> Any:
    """Use a rule once for scattered rows.

    NumPy hands out copies of such rows, so arrays that the rule changed in place are written back.
    """
    agent = stand_in(cls, model, table, rows)
    copies = agent.copies = {}
    result = use(agent)
    for name, values in copies.items():
        table[name][rows] = values
    return result


@lru_cache(maxsize=256)
def _keeping_no_notes(cls: type[A]) -> type[A]:
    """The same class, without the time that `Agent.__setattr__` takes."""
    quick = {"__setattr__": object.__setattr__} if cls.__setattr__ is Agent.__setattr__ else {}
    return type(cls.__name__, (cls,), quick)  # pyright: ignore[reportReturnType]


@lru_cache(maxsize=256)
def _reading_directly(facts: ClassFacts) -> tuple[type, list[str]]:
    """The same class, for an agent that holds these whole columns as ordinary attributes."""
    members = facts.members.items()
    names = [name for name, each in members if type(each) is Column and not each.shape]
    writers = {name: _WriteInto(name) for name in names}
    return type(facts.cls.__name__, (_keeping_no_notes(facts.cls),), writers), names


class _WriteInto:
    """With no `__get__`, reading finds the instance's own attribute and runs no Python code."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __set__(self, agent: Any, value: Any) -> None:
        column = agent.table[self.name]
        if value is not column:  # `+=` has already written it
            column[...] = value
