"""Agent attributes that live in a sector's NumPy columns."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ...support.errors import InputError, whole_number

Shape = tuple[int, ...] | Callable[[Any], tuple[int, ...]]


T = TypeVar("T")


class Column(Generic[T]):
    """An attribute stored as one entry of a column: `table[name][agent.row]`.

    One agent reads a Python number, and a user's marked rule something that behaves like one.
    Stock rules read the column itself.

    `shape` gives each agent an array, and may be a function of the parameters. `between` bounds a
    whole number that compiled code uses as an index. An entrant starts from `start`.

    Annotate it with one agent's value, as `Column[float]`: rules are written for one agent.
    """

    def __init__(
        self,
        meaning: str = "",
        dtype: DTypeLike = np.float64,
        *,
        start: float = 0,
        shape: Shape = (),
        between: tuple[int, int] | None = None,
    ) -> None:
        self.__doc__ = meaning
        self.dtype = np.dtype(dtype)
        self.start = start
        self.shape = shape
        self.between = between

    def __set_name__(self, owner: type, name: str) -> None:
        self.owner, self.name = owner, name

    def __reduce__(self) -> tuple[Any, ...]:
        """A column belongs to its class, so copies of a model refer to the same one."""
        return getattr, (self.owner, self.name)

    @overload
    def __get__(self, agent: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, agent: object, owner: type | None = None) -> T: ...
    def __get__(self, agent: Any, owner: type | None = None) -> Any:
        if agent is None:
            return self
        row = agent.row
        if type(row) is int and not self.shape:
            return agent.table[self.name].item(row)
        if self.shape and type(row) is np.ndarray:
            return _copy_for(agent, self.name)
        return agent.table[self.name][row]

    def __set__(self, agent: Any, value: ArrayLike) -> None:
        if self.between and type(agent.row) is int:
            value = whole_number(self.name, value, *self.between)
        if self.shape and type(agent.row) is np.ndarray:
            _copy_for(agent, self.name)[...] = value
        else:
            agent.table[self.name][agent.row] = value


def _copy_for(agent: Any, name: str) -> NDArray[Any]:
    """The one copy of a column's scattered rows on which a rule works; see `run_at`."""
    if name not in agent.copies:
        agent.copies[name] = agent.table[name][agent.row]
    return agent.copies[name]


class ColumnStore(dict[str, NDArray[Any]]):
    """A sector's columns by name. Write into a column; never put another array in its place.

    Plain numbers share one block, so that one assignment clears an entrant's row in all of them.
    Any other column is allocated when first used. `starts` gives each row's starting value, for
    a column on which the sector's classes differ.
    """

    def __init__(
        self,
        size: int,
        declared: Mapping[str, Column[Any]],
        params: Any,
        starts: Mapping[str, NDArray[Any]] | None = None,
    ) -> None:
        super().__init__()
        self._row_starts = dict(starts or {})
        self._own_names: dict[type, frozenset[str]] = {}

        self.size = size
        self.declared = dict(declared)
        self.shapes = {
            name: (size, *(column.shape(params) if callable(column.shape) else column.shape))
            for name, column in declared.items()
        }
        self._in_block = [
            name
            for name, column in declared.items()
            if column.dtype in (np.float64, np.int64)
            and not column.shape
            and not column.start
            and name not in self._row_starts
        ]
        self._block = np.zeros((len(self._in_block), size))
        self._apart: dict[str, NDArray[Any]] = {}
        self._starts = {name: float(column.start) for name, column in declared.items()}
        self._index()

    def _index(self) -> None:
        # How the sector runs each rule. That depends on these arrays and on `own_names`.
        self.actors: dict[str, Any] = {}
        self.runners: dict[str, Any] = {}
        rows = zip(self._in_block, self._block, strict=True)  # 0 and 0.0 have the same bits
        self.update(
            {name: row.view(self.declared[name].dtype) for name, row in rows}, **self._apart
        )

    def __missing__(self, name: str) -> NDArray[Any]:
        column = self.declared[name]
        values = self[name] = self._apart[name] = np.zeros(self.shapes[name], column.dtype)
        if name in self._row_starts:
            values.T[...] = self._row_starts[name]
        elif column.start:
            values.fill(column.start)
        return values

    def release(self, name: str) -> None:
        """Go back to before a column of arrays was first used."""
        del self[name], self._apart[name]

    def clear_rows(self, rows: NDArray[np.intp]) -> None:
        """Put these rows back to every column's starting value."""
        _clear(self._block.T, rows, 0.0)
        for name, values in self._apart.items():
            _clear(values, rows, self._starts[name])
            if name in self._row_starts:
                values.T[..., rows] = self._row_starts[name][rows]

    def own_names(self, cls: type) -> frozenset[str]:
        """The ordinary attributes that any agent of this class has been given."""
        return self._own_names.get(cls, frozenset())

    def note_own_name(self, cls: type, name: str) -> None:
        """Add to `own_names`. Copies of the table share the old dictionary, so it is replaced."""
        if name not in self._own_names.get(cls, ()):
            self._own_names = {**self._own_names, cls: self.own_names(cls) | {name}}
            self.actors.clear()
            self.runners.clear()

    def restore(self, name: str, values: NDArray[Any]) -> None:
        """Take a column from a file, refusing one that does not fit its declaration."""
        column = self.declared.get(name)
        if column is None or values.shape != self.shapes[name] or values.dtype != column.dtype:
            raise InputError(f"its column {name!r} does not fit the economy")
        if column.between and (np.clip(values, *column.between) != values).any():
            raise InputError(f"its column {name!r} holds a value out of range")
        self[name][:] = values

    # A copied view would no longer look into the copied block, so copies are indexed afresh.

    def __reduce__(self) -> tuple[Any, ...]:
        return dict.__new__, (type(self),), {**vars(self), "actors": {}, "runners": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._index()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = dict.__new__(type(self))
        apart = {name: values.copy() for name, values in self._apart.items()}
        twin.__setstate__({**vars(self), "_block": self._block.copy(), "_apart": apart})
        return twin


@njit(cache=True, boundscheck=True)
def _clear(values: NDArray[Any], rows: NDArray[np.intp], start: float) -> None:
    """At a few rows, several times quicker than NumPy's indexed assignment."""
    for row in rows:
        values[row] = start


def columns_of(cls: type) -> dict[str, Column[Any]]:
    """Every column that a class declares or inherits."""
    return {
        name: member
        for base in reversed(cls.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, Column)
    }
