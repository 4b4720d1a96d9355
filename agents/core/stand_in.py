"""The agent that stands for many, so that a rule written for one runs once for all of them."""

from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .agent import Agent
from .columns import Column, ColumnStore, columns_of

A = TypeVar("A", bound=Agent)

EVERYONE = slice(None)


def stand_in(cls: type[A], model: Any, table: ColumnStore, rows: slice | NDArray[np.intp]) -> A:
    """An agent of this class whose `row` is many rows. Mesa never hears of it."""
    agent: Any = object.__new__(_reading_directly(cls) if rows is EVERYONE else cls)
    if rows is EVERYONE:
        vars(agent).update({name: table[name] for name in _always_allocated(cls)})
    agent.model, agent.table, agent.row = model, table, rows
    return agent


def run_at(
    cls: type,
    model: Any,
    table: ColumnStore,
    rows: NDArray[np.intp],
    method: str,
    args: tuple[Any, ...],
) -> None:
    """Run a rule once for scattered rows.

    NumPy hands out copies of such rows, so arrays that the rule changed in place are written back.
    """
    agent = stand_in(cls, model, table, rows)
    copies = agent.copies = {}
    getattr(agent, method)(*args)
    for name, values in copies.items():
        table[name][rows] = values


@cache
def _reading_directly(cls: type[A]) -> type[A]:
    """The same class, for an agent that holds whole columns as ordinary attributes."""
    writers = {name: _WriteInto(name) for name in _always_allocated(cls)}
    return type(cls.__name__, (cls,), writers)  # pyright: ignore[reportReturnType]


@cache
def _always_allocated(cls: type) -> list[str]:
    columns = columns_of(cls).items()
    return [name for name, each in columns if not each.shape and type(getattr(cls, name)) is Column]


class _WriteInto:
    """With no `__get__`, reading finds the instance's own attribute and runs no Python code."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __set__(self, agent: Any, value: Any) -> None:
        column = agent.table[self.name]
        if value is not column:  # `+=` has already written it
            column[...] = value
