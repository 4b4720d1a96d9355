"""A Mesa AgentSet that runs a rule once for all its agents."""

from collections.abc import Callable, Mapping
from functools import cached_property
from numbers import Real
from typing import Any, Self, TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ...support.errors import InputError, shown
from ...support.mesa_patches import FixedAgentSet, release_model
from .agent import Agent
from .columns import Column, ColumnStore, columns_of
from .rules import runs_by_column
from .stand_in import EVERYONE, run_at, stand_in

A = TypeVar("A", bound=Agent, covariant=True)
Mix = type[Agent] | Mapping[Any, float]

EXIT = np.dtype([("row", np.int64), ("unique_id", np.int64), ("opening_equity", np.float64)])


class Sector(FixedAgentSet[A]):
    """All the agents of one kind, their state in `table`.

    `mix` is one subclass of `stock` for everyone, or subclasses with their shares; the rest of the
    sector is then of the stock class. The agent objects are made when first asked for, so that a
    run which never looks at a single agent does not pay for them.
    """

    def __init__(self, model: Any, stock: type[A], size: int, mix: Mix | None = None) -> None:
        self.model = model
        self.random = model.random
        self.stock = stock
        self.kind = stock.kind
        self.shares = shares_of(stock, mix)
        self.blocks = _blocks(stock, self.shares, size)
        declared = {
            name: column
            for cls in (stock, *self.blocks)
            for name, column in columns_of(cls).items()
        }
        self.table = ColumnStore(size, declared, model.params)
        self.table["serial"][:] = model.new_ids(size) + np.arange(size)
        self.exits = np.empty(0, EXIT)
        self._actors: dict[str, list[A]] = {}

    def do(self, method: str | Callable[..., Any], *args: Any, **kwargs: Any) -> Self:
        """As Mesa's `do`, but a rule runs once per class of agent instead of once per agent."""
        if not isinstance(method, str):
            super().do(method, *args, **kwargs)
            return self
        for actor in self._actors.get(method) or self._find_actors(method):
            getattr(actor, method)(*args, **kwargs)
        return self

    def values(self, name: str) -> NDArray[Any]:
        """An attribute of every agent, in row order. For a column this is the column itself."""
        if name in self.table.declared:
            return self.table[name]
        actors = self._actors.get(name) or self._find_actors(name)
        if len(actors) == 1:
            return np.asarray(_per_row(actors[0], name))
        return np.concatenate([_per_row(each, name) for each in actors])

    def ask(self, method: str, *args: Any) -> NDArray[Any]:
        """What a method returns for each agent, along the last axis.

        Give each argument the shape (n, 1) to put n questions at once.
        """
        actors = self._actors.get(method) or self._find_actors(method)
        answers = [np.atleast_1d(getattr(actor, method)(*args)) for actor in actors]
        return answers[0] if len(answers) == 1 else np.concatenate(answers, axis=-1)

    def total(self, name: str) -> float:
        """The sum of an attribute over the sector."""
        table = self.table
        return _total(table[name] if name in table else self.values(name))

    def note_exits(self, rows: NDArray[np.intp]) -> None:
        """Make these the latest failures, also where their places stay empty for a while."""
        self.exits = _exits(rows, self.table["serial"], self.table["opening_equity"])

    def replace(self, rows: NDArray[np.intp]) -> None:
        """Give these places to blank entrants, and note in `exits` who left."""
        table, model = self.table, self.model
        self.note_exits(rows)
        table.clear_rows(rows)
        _enrol(rows, table["serial"], table["born"], model.new_ids(len(rows)), model.period)
        if self.has_members:
            for row in rows.tolist():
                agent: Any = self.members[row]
                for name in agent.own_attributes():
                    delattr(agent, name)
                agent.__init__(model, table, row)

    def do_at(self, rows: NDArray[np.intp], method: str, *args: Any) -> None:
        """As `do`, for the agents in these rows only."""
        for cls, block in self.blocks.items():
            own = rows
            if len(self.blocks) > 1:
                own = rows[(rows >= block.start) & (rows < block.stop)]
            if len(own) and runs_by_column(cls, method):
                run_at(cls, self.model, self.table, own, method, args)
            else:
                for row in own.tolist():
                    getattr(self.members[row], method)(*args)

    @cached_property
    def members(self) -> list[A]:
        """The agent objects, in row order."""
        # All sectors at once, or the order of `model.agents` would depend on who was seen first.
        self.model._make_agents()
        if self.has_members:
            return self.members
        try:
            return [
                cls(self.model, self.table, row)
                for cls, rows in self.blocks.items()
                for row in range(rows.start, rows.stop)
            ]
        finally:
            release_model(self.model)

    def has_mix(self, mix: Mix | None) -> bool:
        """Whether `mix` would give the classes and shares that this sector has."""
        return list(self.shares.items()) == list(shares_of(self.stock, mix).items())

    @property
    def has_own_init(self) -> bool:
        """Whether making an agent runs a subclass's code, which may set state or draw numbers."""
        return any(cls.__init__ is not Agent.__init__ for cls in self.blocks)

    @property
    def has_members(self) -> bool:
        """Whether the agent objects have been made."""
        return "members" in self.__dict__

    def _find_actors(self, name: str) -> list[A]:
        """Who uses `name` for the sector: a stand-in where it is array-safe, else each agent."""
        actors = []
        for cls, rows in self.blocks.items():
            if runs_by_column(cls, name):
                block = rows if len(self.blocks) > 1 else EVERYONE
                actors.append(stand_in(cls, self.model, self.table, block))
            else:
                actors += self.members[rows]
        self._actors[name] = actors
        return actors

    def __len__(self) -> int:
        return self.table.size

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_actors": {}}


def _per_row(actor: Agent, name: str) -> Any:
    """An attribute with one entry per row of `actor`, also where a rule returns a constant."""
    value = getattr(actor, name)
    if type(actor.row) is int:
        return [value]
    if isinstance(value, np.ndarray) and value.ndim:
        return value
    return np.array([value] * len(range(actor.table.size)[actor.row]))


def shares_of(stock: type[A], mix: Mix | None) -> dict[Any, float]:
    """The share of each class other than the stock one. Raises `InputError`."""
    keyword = f"{stock.kind}_class"
    shares = list(mix.items()) if isinstance(mix, Mapping) else [(stock if mix is None else mix, 1)]
    for cls, share in shares:
        if not (isinstance(cls, type) and issubclass(cls, stock)):
            raise InputError(f"{keyword} takes subclasses of {stock.__name__}, not {shown(cls)}.")
        if isinstance(share, bool) or not (isinstance(share, Real) and 0 <= share <= 1):  # pyright: ignore[reportOperatorIssue]
            raise InputError(f"A share in {keyword} must be from 0 to 1, not {shown(share)}.")
        for name, column in columns_of(stock).items():
            if getattr(stock, name) is column and not isinstance(getattr(cls, name), Column):
                raise InputError(
                    f"{cls.__name__}.{name} hides a column that markets and series read; "
                    "override the rule that sets it instead."
                )
    if sum(share for _, share in shares) > 1 + 1e-9:
        raise InputError(f"The shares in {keyword} add up to more than 1.")
    return {cls: float(share) for cls, share in shares if cls is not stock}


def _blocks(stock: type[A], shares: dict[type[A], float], size: int) -> dict[type[A], slice]:
    """Consecutive rows for each class that has any."""
    blocks, start, filled = {}, 0, 0.0
    for cls, share in {**shares, stock: 1.0}.items():
        filled += share
        stop = min(round(filled * size), size)
        if stop > start:
            blocks[cls] = slice(start, stop)
        start = stop
    return blocks


@njit(cache=True)
def _total(values: NDArray[Any]) -> float:
    """Several times quicker than `ndarray.sum` at a few hundred agents."""
    return values.sum()


@njit(cache=True, boundscheck=True)
def _exits(rows: NDArray[np.intp], ids: NDArray[np.int64], equity: NDArray[Any]) -> NDArray[Any]:
    exits = np.empty(len(rows), EXIT)
    for at, row in enumerate(rows):
        exits[at].row = row
        exits[at].unique_id = ids[row]
        exits[at].opening_equity = equity[row]
    return exits


@njit(cache=True, boundscheck=True)
def _enrol(
    rows: NDArray[np.intp], ids: NDArray[Any], born: NDArray[Any], first_id: int, period: int
) -> None:
    for at, row in enumerate(rows):
        ids[row], born[row] = first_id + at, period
