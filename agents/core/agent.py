"""The Mesa agent on which every economy's agents are built."""

from copy import deepcopy
from operator import attrgetter
from typing import Any, ClassVar, Self

import mesa
import numpy as np
from mesa.agent import AgentSet

from ...support.registry import registered
from .columns import Column, ColumnStore
from .replaceable import replaceable_property

INHERITED = frozenset({"model", "table", "row", "pos"})


class Agent(mesa.Agent):
    """A Mesa agent whose state is one row of its sector's table.

    The object is a place in the sector. When its holder fails, an entrant with a new `unique_id`
    takes the place over: the columns start afresh and `__init__` runs again.
    """

    kind: ClassVar[str] = "agent"
    noun: ClassVar[str] = ""
    """What one is called in a sentence, where `kind` alone will not do."""
    can_fail: ClassVar[bool] = True
    """Whether a shock may hit it; a government, say, cannot fail."""

    model: Any
    params: Any = property(attrgetter("model.params"), doc="The economy's current parameters.")
    serial: Column[int] = Column("The number behind `unique_id`", np.int64)
    born: Column[int] = Column("The period at whose end it entered; 0 for a founder", np.int64)
    equity: Column[float] = Column("Net worth")
    opening_equity: Column[float] = Column("Net worth at the start of the period")
    failed: Column[bool] = Column("True from its failure until it is replaced", np.bool_)

    def __init__(self, model: Any, table: ColumnStore, row: int) -> None:
        if "row" not in vars(self):
            self.table = table
            self.row: Any = row
            super().__init__(model)

    @property
    def unique_id(self) -> int:
        """Never reused within a run, so an entrant is told from its predecessor."""
        return self.serial

    @unique_id.setter
    def unique_id(self, _: int | None) -> None:  # pyright: ignore[reportIncompatibleVariableOverride]
        """Mesa offers a number from its own counter, which would not survive a fork or a save."""

    @replaceable_property
    def name(self) -> str:
        """Its id in the network that the economy started from, or else such as "firm 12"."""
        return self.model.name_of(self.kind, self.unique_id)

    @replaceable_property
    def debts(self) -> dict[Any, float]:
        """What it owes to each of its lenders."""
        return self.model.link_index.debts_of(self)

    @replaceable_property
    def claims(self) -> dict[Any, float]:
        """What each of its borrowers owes it."""
        return self.model.link_index.claims_of(self)

    @property
    def lenders(self) -> AgentSet:
        """The agents it owes."""
        return self.model.lenders_of(self)

    @property
    def borrowers(self) -> AgentSet:
        """The agents that owe it."""
        return self.model.borrowers_of(self)

    def own_attributes(self) -> dict[str, Any]:
        """What a subclass keeps on the object rather than in columns."""
        return {name: value for name, value in vars(self).items() if name not in INHERITED}

    def __setattr__(self, name: str, value: Any) -> None:
        """A rule that runs for all agents at once must learn of what one keeps for itself."""
        super().__setattr__(name, value)
        state = self.__dict__
        if name in state and name not in INHERITED and "table" in state:
            state["table"].note_own_name(type(self), name)

    def remove(self) -> None:
        """Not allowed: a sector keeps its size."""
        raise TypeError(f"{self} cannot be removed: failed agents are replaced in place.")

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """The general route through `__reduce_ex__` would be most of the cost of a fork."""
        twin = memo[id(self)] = object.__new__(type(self))
        state = vars(twin)
        for name, value in vars(self).items():
            if value is None or type(value) is int:
                state[name] = value
            else:  # the model and the table have mostly been copied already
                state[name] = memo[id(value)] if id(value) in memo else deepcopy(value, memo)
        return twin

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.unique_id}>"


def noun_for(kind: str) -> str:
    """What an agent of this kind is called in a sentence."""
    classes = registered(Agent).values()
    return next((cls.noun for cls in classes if cls.kind == kind and cls.noun), kind)
