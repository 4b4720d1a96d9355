"""The two plain ways to use a method of one class in a sector: agent by agent, or by column."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .stand_in import Rows, count_of, run_at, stand_in

Use = Callable[[Any], Any]
"""Calls a method of the agent that it is given, or reads an attribute."""


class Runner(Protocol):
    """Uses one method or property for the agents of one class."""

    def do(self, rows: Rows, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        """Call it."""
        ...

    def values(self, rows: Rows) -> NDArray[Any]:
        """Its value for each agent."""
        ...

    def ask(self, rows: Rows, args: tuple[Any, ...]) -> NDArray[Any]:
        """Its answers, with agents along the last axis."""
        ...


class ByAgent:
    """Each agent in turn, with plain numbers."""

    def __init__(self, sector: Any, name: str) -> None:
        self.sector, self.name = sector, name

    def agents(self, rows: Rows) -> list[Any]:
        """The agent objects in these rows."""
        members = self.sector.members
        return members[rows] if isinstance(rows, slice) else [members[row] for row in rows.tolist()]

    def do(self, rows: Rows, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        for agent in self.agents(rows):
            getattr(agent, self.name)(*args, **kwargs)

    def values(self, rows: Rows) -> NDArray[Any]:
        return np.array([getattr(agent, self.name) for agent in self.agents(rows)])

    def ask(self, rows: Rows, args: tuple[Any, ...]) -> NDArray[Any]:
        methods = [getattr(agent, self.name) for agent in self.agents(rows)]
        shape, columns = questions_in(args)
        questions = list(zip(*(each.tolist() for each in columns), strict=True)) if args else [()]
        try:
            answers = [[method(*question) for method in methods] for question in questions]
        except Exception as error:
            # Older overrides were written for an array of questions.
            try:
                answers = [np.broadcast_to(method(*args), (*shape, 1)) for method in methods]
            except Exception:
                raise error from None
            return np.concatenate(answers, axis=-1)
        return np.array(answers).reshape(*shape, len(methods))


class ByColumn:
    """All at once, on the columns themselves. Stock rules are written for this."""

    def __init__(self, sector: Any, cls: type, name: str) -> None:
        self.sector, self.cls, self.name = sector, cls, name

    def do(self, rows: Rows, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self._use(rows, lambda agent: getattr(agent, self.name)(*args, **kwargs))

    def values(self, rows: Rows) -> NDArray[Any]:
        value = self._use(rows, lambda agent: getattr(agent, self.name))
        return per_row(value, count_of(rows, len(self.sector)))

    def ask(self, rows: Rows, args: tuple[Any, ...]) -> NDArray[Any]:
        answers = self._use(rows, lambda agent: getattr(agent, self.name)(*args))
        return np.broadcast_to(answers, (*questions_in(args)[0], count_of(rows, len(self.sector))))

    def _use(self, rows: Rows, use: Use) -> Any:
        model, table = self.sector.model, self.sector.table
        if isinstance(rows, slice):
            return use(stand_in(self.cls, model, table, rows))
        return run_at(self.cls, model, table, rows, use)


def per_row(value: Any, count: int) -> NDArray[Any]:
    """One entry for each agent, also where a rule returns a constant."""
    if isinstance(value, np.ndarray) and value.ndim:
        return value
    return np.array([value] * count)


def questions_in(args: tuple[Any, ...]) -> tuple[tuple[int, ...], list[NDArray[Any]]]:
    """The shape of the questions that `Sector.ask` puts, and each argument as a flat array."""
    arrays = np.broadcast_arrays(*args)
    return arrays[0].shape[:-1] if args else (), [each.ravel() for each in arrays]
