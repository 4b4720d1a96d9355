"""The stand-in for a user's marked rule that works only on real arrays, and fails for one agent."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .columns import Column
from .rules import ClassFacts
from .runners import ByColumn
from .stand_in import Rows


class Unguarded(ByColumn):
    """Hands out copies, so that a local variable is still no window on the agents' state."""

    def __init__(self, sector: Any, facts: ClassFacts, name: str) -> None:
        super().__init__(sector, facts.cls, name)
        self.facts, self._subclass = facts, None

    def _use(self, rows: Rows, use: Callable[[Any], Any]) -> Any:
        if self._subclass is None:
            members = self.facts.members.items()
            copied = {
                n: _Copied(n) for n, each in members if type(each) is Column and not each.shape
            }
            self._subclass = type(self.cls.__name__, (self.cls,), copied)
        table, rows = self.sector.table, np.arange(len(self.sector))[rows]
        agent: Any = object.__new__(self._subclass)
        vars(agent).update(model=self.sector.model, table=table, row=rows, copies={}, _handed={})
        result = use(agent)
        for name, values in agent.copies.items():
            table[name][rows] = values
        for name, (values, as_handed) in agent._handed.items():
            if values.tobytes() != as_handed:  # as by `self.rate[high] = 0`
                table[name][rows] = values
        return result


class _Copied:
    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, agent: Any, owner: type | None = None) -> Any:
        if agent is None:
            return self
        if self.name not in agent._handed:
            values = agent.table[self.name][agent.row].view(_Numbers)
            agent._handed[self.name] = values, values.tobytes()
        return agent._handed[self.name][0]

    def __set__(self, agent: Any, value: Any) -> None:
        agent.table[self.name][agent.row] = value
        agent._handed.pop(self.name, None)


class _Numbers(np.ndarray):
    """As with numbers, `x *= 2` gives a new value and leaves the old one alone."""

    def _not_in_place(self, _: Any) -> Any:
        return NotImplemented

    __iadd__ = __isub__ = __imul__ = __itruediv__ = __ifloordiv__ = __imod__ = _not_in_place  # pyright: ignore[reportAssignmentType]
    __ipow__ = __iand__ = __ior__ = __ixor__ = _not_in_place  # pyright: ignore[reportAssignmentType]

    def __array_wrap__(self, array: NDArray[Any], *_: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return np.asarray(array) if array.ndim else array[()]
