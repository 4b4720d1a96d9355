"""A Mesa AgentSet that runs a rule once for all its agents."""

from collections.abc import Callable, Mapping
from functools import cached_property
from numbers import Real
from operator import methodcaller
from typing import Any, Self, TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ...support.errors import InputError, shown, warn_user
from ...support.mesa_patches import FixedAgentSet, release_model
from .agent import Agent
from .column_limits import Limit
from .columns import Column, columns_of
from .marked_rule import MarkedRule
from .mixed_columns import table_for
from .placing import rows_by_class
from .rules import ClassFacts, facts_of, is_stock, runs_by_column
from .runners import ByAgent, ByColumn, Runner, per_row
from .stand_in import EVERYONE, Rows, run_at, stand_in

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
        self.blocks: dict[type[A], Rows] = rows_by_class(model, stock, self.shares, size)
        self.table = table_for(stock, self.blocks, size, model.params)
        self.table["serial"][:] = model.new_ids(size) + np.arange(size)
        self.exits = np.empty(0, EXIT)
        self.verdicts: dict[tuple[type, str], Limit | None] = {}
        """For each marked rule that has been checked both ways, what was found."""
        self.hooks_asked: set[str] = set()
        self._warned: set[str] = set()
        self._has_users_class = not all(map(is_stock, self.blocks))
        self._facts: dict[type, ClassFacts] = {}

    def do(self, method: str | Callable[..., Any], *args: Any, **kwargs: Any) -> Self:
        """As Mesa's `do`, but a rule runs once per class of agent instead of once per agent."""
        if not isinstance(method, str):
            super().do(method, *args, **kwargs)
        elif (actor := self.table.actors.get(method) or self._find_actor(method)) is not None:
            getattr(actor, method)(*args, **kwargs)
        else:
            for runner, rows in self._runners(method):
                runner.do(rows, args, kwargs)
        return self

    def values(self, name: str) -> NDArray[Any]:
        """An attribute of every agent, in row order. For a column this is the column itself."""
        table = self.table
        if name in table.declared:
            return table[name]
        if (actor := table.actors.get(name) or self._find_actor(name)) is not None:
            return per_row(getattr(actor, name), table.size)
        return self._in_row_order([each.values(rows) for each, rows in self._runners(name)], 0)

    def ask(self, method: str, *args: Any) -> NDArray[Any]:
        """What a method returns for each agent, along the last axis.

        Give each argument the shape (n, 1) to put n questions at once.
        """
        if (actor := self.table.actors.get(method) or self._find_actor(method)) is not None:
            return np.atleast_1d(getattr(actor, method)(*args))
        return self._in_row_order(
            [each.ask(rows, args) for each, rows in self._runners(method)], -1
        )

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
        if not len(rows):
            return
        if (self.table.actors.get(method) or self._find_actor(method)) is not None:
            run_at(self.stock, self.model, self.table, rows, methodcaller(method, *args))
            return
        for runner, block in self._runners(method):
            is_own = np.zeros(len(self), bool)
            is_own[block] = True
            if len(own := rows[is_own[rows]]):
                runner.do(own, args, {})

    def rows_of(self, cls: type[Agent]) -> list[int]:
        """The rows of the agents of exactly this class."""
        return np.arange(len(self))[self.blocks.get(cls, slice(0))].tolist()  # pyright: ignore[reportCallIssue, reportArgumentType]

    @cached_property
    def members(self) -> list[A]:
        """The agent objects, in row order."""
        # All sectors at once, or the order of `model.agents` would depend on who was seen first.
        self.model._make_agents()
        if self.has_members:
            return self.members
        try:
            classes = {row: cls for cls in self.blocks for row in self.rows_of(cls)}
            return [classes[row](self.model, self.table, row) for row in range(len(self))]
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

    def warn_once(self, about: str, message: str) -> None:
        """Give a `UsageWarning`, unless this run has had one about the same thing."""
        if about not in self._warned:
            self._warned.add(about)
            warn_user(message)

    def review_classes(self, users_only: bool = False) -> None:
        """Take note of anything that has been assigned to a class since its rules last ran."""
        for facts in self._facts.values():
            if not facts.are_current(users_only):
                for known in (self._facts, self.table.actors, self.table.runners):
                    known.clear()
                self.verdicts = {key: limit for key, limit in self.verdicts.items() if limit}
                return

    def names_behind(self, name: str) -> frozenset[str] | None:
        """The attributes on which this one rests, or None if plain code works it out."""
        if name in self.table.declared:
            return frozenset([name])
        reliances = [self._facts_of(cls).reliance(name) for cls in self.blocks]
        if not all(each.is_marked and not each.needs_one_agent for each in reliances):
            return None
        return frozenset().union(*(each.names for each in reliances))

    def _find_actor(self, name: str) -> A | None:
        """One stand-in for the whole sector, if all its classes leave a stock rule as it is."""
        if self._has_users_class:
            self.review_classes(users_only=True)
        runners = self.table.runners
        if name not in runners:
            if all(self._has_stock_rule(cls, name) for cls in {self.stock, *self.blocks}):
                runners[name] = self._everyone(), []
            else:
                runners[name] = None, [(self._runner(c, name), at) for c, at in self.blocks.items()]
        actor = runners[name][0]
        if not self._has_users_class:  # a stock run need not look at its classes again
            self.table.actors[name] = actor
        return actor

    def _everyone(self) -> A:
        """The stand-in for the whole sector, which all stock rules share."""
        for actor, _ in self.table.runners.values():
            if actor is not None:
                return actor
        return stand_in(self.stock, self.model, self.table, EVERYONE)

    def _has_stock_rule(self, cls: type, name: str) -> bool:
        ours, stock = self._facts_of(cls), self._facts_of(self.stock)
        names = ours.reliance(name).names
        return self._way_of(cls, name) is ByColumn and (
            cls is self.stock or all(ours.members.get(n) is stock.members.get(n) for n in names)
        )

    def _way_of(self, cls: type, name: str) -> type:
        reliance, own_names = self._facts_of(cls).reliance(name), self.table.own_names(cls)
        if not runs_by_column(cls, name) or name in own_names:
            return ByAgent
        if reliance.own_rules:
            return MarkedRule
        return ByAgent if own_names & reliance.names else ByColumn

    def _runners(self, name: str) -> list[tuple[Runner, Rows]]:
        """What uses `name` for each class, and that class's rows."""
        return self.table.runners[name][1]

    def _runner(self, cls: type, name: str) -> Runner:
        way = self._way_of(cls, name)
        if way is MarkedRule:
            return MarkedRule(self, self._facts_of(cls), name)
        return ByColumn(self, cls, name) if way is ByColumn else ByAgent(self, name)

    def _facts_of(self, cls: type) -> ClassFacts:
        if cls not in self._facts:
            self._facts[cls] = facts_of(cls)
        return self._facts[cls]

    def _in_row_order(self, parts: list[NDArray[Any]], axis: int) -> NDArray[Any]:
        """Join what each class gave."""
        joined = np.concatenate(parts, axis)
        if len(parts) == 1:
            return joined
        rows = np.concatenate([np.arange(len(self))[each] for each in self.blocks.values()])
        return joined.take(rows.argsort(), axis)

    def __len__(self) -> int:
        return self.table.size

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_facts": {}}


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
