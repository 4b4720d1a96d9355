"""A value that behaves as one agent's number does, and holds that of every agent.

It allows only what is known to keep agents apart. Anything else breaks the rule off.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .column_limits import ACROSS_AGENTS, INVERTED_TRUTH, LENGTH, ONE_VALUE, SHARED_STATE, UNKNOWN

# What one agent would hold. Python's True + True is 2 and NumPy's is True; an array, even the
# single number that np.where returns, is changed in place by `*=`.
PYTHON_NUMBER, NUMPY_NUMBER, ARRAY = range(3)
TRUTH = np.dtype(bool)
PYTHON_TYPES = frozenset({float, int, bool})


class PerAgent:
    """`every[i]` is what agent i would have."""

    __slots__ = ("every", "form")

    def __init__(self, every: NDArray[Any], form: int = NUMPY_NUMBER) -> None:
        self.every = every
        self.form = ARRAY if every.ndim > 1 else form

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__":
            return _along_axis(getattr(ufunc, method), *inputs, **options)
        if ufunc.signature or ufunc.nout > 1 or (options and options.keys() != {"dtype"}):
            UNKNOWN.reached()
        return PerAgent(ufunc(*aligned(inputs), **options))

    def __array_function__(self, function: Any, _: Any, args: Any, options: Any) -> Any:
        if function in ELEMENTWISE and len(args) >= ELEMENTWISE[function][0]:
            return _elementwise(function, args, options)
        if function in ALONG_AN_AXIS:
            return _along_axis(function, *args, **options)
        if function.__name__ in MIXING and "axis" not in options:
            ACROSS_AGENTS.reached(f"`{function.__name__}`")
        if function in LOOK_UP:
            return _look_up(function, args, options)
        if function in (np.ndim, np.shape):
            return function(self.every[0])
        UNKNOWN.reached()

    def __getitem__(self, index: Any) -> "PerAgent":
        picked = self.every[self._index(index)]
        return PerAgent(picked.copy() if picked.ndim == 1 else picked)

    def __setitem__(self, index: Any, value: Any) -> None:
        if self.form != ARRAY:
            LENGTH.reached()
        at = self._index(index)
        self.every[at] = fitted(value, self.every[at])

    def _index(self, index: Any) -> tuple[Any, ...]:
        parts = index if isinstance(index, tuple) else (index,)
        if all(isinstance(part, int | np.integer | slice | None) or part is ... for part in parts):
            return slice(None), *parts
        *before, last = parts
        if self.ndim != 1 or any(part is not ... for part in before):
            UNKNOWN.reached()
        return np.arange(len(self.every)), _positions(last)

    def __len__(self) -> int:
        return self.shape[0] if self.ndim else LENGTH.reached()

    def __iter__(self) -> Iterator["PerAgent"]:
        return (self[at] for at in range(len(self)))

    @property
    def ndim(self) -> int:
        return self.every.ndim - 1

    @property
    def shape(self) -> tuple[int, ...]:
        return self.every.shape[1:] or LENGTH.reached()

    def astype(self, dtype: Any) -> "PerAgent":
        return PerAgent(self.every.astype(dtype), self.form)

    def copy(self) -> "PerAgent":
        return PerAgent(self.every.copy(), self.form)

    def __neg__(self) -> "PerAgent":
        return PerAgent(-_counted(self), min(self.form, NUMPY_NUMBER))

    def __abs__(self) -> "PerAgent":
        return PerAgent(abs(_counted(self)), min(self.form, NUMPY_NUMBER))

    def __invert__(self) -> "PerAgent":
        if self.form == PYTHON_NUMBER and self.every.dtype == bool:
            INVERTED_TRUTH.reached()
        return PerAgent(~self.every, min(self.form, NUMPY_NUMBER))

    def _one_value(self, *_: Any) -> NoReturn:
        ONE_VALUE.reached()

    def _unknown(self, *_: Any, **__: Any) -> NoReturn:
        UNKNOWN.reached()

    __bool__ = __float__ = __int__ = __index__ = __round__ = _one_value
    __array__ = __repr__ = __format__ = __hash__ = _unknown  # pyright: ignore[reportAssignmentType]


class SharedArray(np.ndarray):
    """An array that is the same for all agents, in which each may look up its own entry."""

    original: NDArray[Any] | None = None

    def __getitem__(self, index: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        if type(index) is PerAgent:
            return PerAgent(np.asarray(self)[_positions(index)])
        return super().__getitem__(index)

    def __setitem__(self, index: Any, value: Any) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        self._require_own()
        super().__setitem__(index, value)

    def _require_own(self) -> None:
        if not self.flags.writeable:
            SHARED_STATE.reached("an array outside the agent")

    def searchsorted(self, *args: Any, **options: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return np.searchsorted(np.asarray(self), *args, **options)

    def __array_wrap__(self, array: Any, *_: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        return array.view(SharedArray) if array.ndim else array[()]


def shared(array: NDArray[Any]) -> SharedArray:
    """A view of `array` that cannot be changed."""
    view = array.view(SharedArray)
    view.flags.writeable, view.original = False, array
    return view


def at_once(function: Callable[..., Any], *args: Any) -> Any:
    """Call a function that takes one agent's values or a sector's, and keeps agents apart."""
    result = function(*map(_unwrapped, args))
    return result if result is None else PerAgent(result, PYTHON_NUMBER)


def aligned(values: Sequence[Any]) -> list[Any]:
    """Arrays that broadcast for all agents as `values` would for one."""
    arrays = []
    for value in values:
        if type(value) is PerAgent and value.every.ndim == 1:
            arrays.append(value.every)
        elif type(value) in PYTHON_TYPES or value is None or isinstance(value, np.generic):
            arrays.append(value)
        else:
            return _aligned_arrays(values)
    return arrays


def fitted(value: Any, target: NDArray[Any]) -> Any:
    """`value`, ready to be assigned to an array with a row for each agent."""
    if type(value) in PYTHON_TYPES:
        return value
    array = aligned((value, PerAgent(target)))[0]
    if np.ndim(array) > target.ndim - (type(value) is not PerAgent):
        UNKNOWN.reached()
    return array


def _aligned_arrays(values: Sequence[Any]) -> list[Any]:
    own = [each if type(each) is PerAgent else np.asarray(each) for each in values]
    depth = max(each.ndim for each in own)
    if depth > max(each.ndim for each in own if type(each) is PerAgent):
        # An array from elsewhere may be meant as one entry for each agent.
        agents = next(len(each.every) for each in own if type(each) is PerAgent)
        if any(type(each) is not PerAgent and agents in each.shape for each in own):
            UNKNOWN.reached()
    return [
        each.every[(slice(None), *[None] * (depth - each.ndim))]
        if type(each) is PerAgent
        else _unwrapped(each)
        for each in values
    ]


def _unwrapped(value: Any) -> Any:
    if type(value) is PerAgent:
        return value.every
    return np.asarray(value) if type(value) is SharedArray else value


def _positions(index: Any) -> NDArray[Any]:
    if type(index) is not PerAgent or index.ndim or index.every.dtype.kind != "i":
        UNKNOWN.reached()
    return index.every


def _counted(value: PerAgent) -> NDArray[Any]:
    """Python counts True as 1 in arithmetic."""
    if value.every.dtype.kind == "b" and value.form == PYTHON_NUMBER:
        return value.every.astype(np.int64)
    return value.every


# NumPy's functions

ELEMENTWISE: dict[Any, tuple[int, int]] = {
    np.where: (3, ARRAY),
    **dict.fromkeys((np.zeros_like, np.ones_like, np.full_like, np.copy), (1, ARRAY)),
    **dict.fromkeys((np.clip, np.round, np.around, np.isclose, np.nan_to_num), (1, NUMPY_NUMBER)),
}
"""The fewest arguments with which each is elementwise, and the form of its result."""

METHODS = "sum prod mean std var max min any all argmax argmin cumsum cumprod argsort"
FUNCTIONS = f"{METHODS} amax amin median sort ptp average count_nonzero nanmean nansum"
ALONG_AN_AXIS = frozenset(getattr(np, name) for name in FUNCTIONS.split())
OTHER_STATISTICS = (
    "percentile quantile nanmax nanmin nanstd nanmedian unique corrcoef cov histogram"
)
MIXING = frozenset([*FUNCTIONS.split(), *OTHER_STATISTICS.split()])
"""The names of the functions that, given a whole column, would mix the agents."""
LOOK_UP = {np.interp: 0, np.digitize: 0, np.searchsorted: 1}
"""The place of the argument that is looked up in the others."""


def _elementwise(function: Any, args: Sequence[Any], options: dict[str, Any]) -> PerAgent:
    if options and ({"out", "shape", "copy"} & options.keys() or _any_per_agent(options.values())):
        UNKNOWN.reached()
    return PerAgent(function(*aligned(args), **options), ELEMENTWISE[function][1])


def _along_axis(function: Any, value: Any, axis: Any = None, **options: Any) -> PerAgent:
    if type(value) is not PerAgent or "out" in options or _any_per_agent(options.values()):
        UNKNOWN.reached()
    if axis is None and function in (np.sort, np.argsort):
        axis = -1
    if not (isinstance(axis, int) and -value.ndim <= axis < 0):
        ACROSS_AGENTS.reached(f"`{function.__name__}`")
    return PerAgent(function(value.every, axis=axis, **options))


def _look_up(function: Any, args: Sequence[Any], options: dict[str, Any]) -> PerAgent:
    others = [each for at, each in enumerate(args) if at != LOOK_UP[function]]
    if _any_per_agent([*others, *options.values()]):
        UNKNOWN.reached()
    return PerAgent(function(*map(_unwrapped, args), **options))


def _any_per_agent(values: Any) -> bool:
    return any(type(each) is PerAgent for each in values)


# Python's operators


def _operator(apply: Callable[[Any, Any], Any], is_arithmetic: bool, reflected: bool) -> Any:
    def method(self: PerAgent, other: Any) -> PerAgent:
        ours, theirs, form = self.every, other, self.form
        if type(other) is PerAgent:
            theirs = other.every
            form = other.form if other.form > form else form
        elif type(other) not in PYTHON_TYPES:
            form = max(form, NUMPY_NUMBER if isinstance(other, np.generic) else ARRAY)
        if form == ARRAY:
            ours, theirs = aligned((self, other))
            return PerAgent(apply(theirs, ours) if reflected else apply(ours, theirs))
        if is_arithmetic and form == PYTHON_NUMBER and ours.dtype is TRUTH:
            ours = _counted(self)
        result = object.__new__(PerAgent)  # quicker than going through `__init__`
        result.every = apply(theirs, ours) if reflected else apply(ours, theirs)
        result.form = form
        return result

    return method


def _in_place(name: str) -> Any:
    change, ordinary = getattr(operator, f"__i{name}__"), getattr(PerAgent, f"__{name}__")

    def method(self: PerAgent, other: Any) -> PerAgent:
        if self.form != ARRAY:
            return ordinary(self, other)
        change(self.every, fitted(other, self.every))
        return self

    return method


def _power(base: Any, exponent: Any) -> Any:
    """`float_power` rounds as Python's ** does; `power` does not on every processor."""
    is_number = max(np.ndim(base), np.ndim(exponent)) == 1
    if is_number and np.result_type(base, exponent).kind == "f":
        return np.float_power(base, exponent)
    return base**exponent


def _shared_in_place(name: str) -> Any:
    def method(self: SharedArray, other: Any) -> Any:
        self._require_own()
        return getattr(np.ndarray, f"__i{name}__")(self, other)

    return method


def _as_method(function: Any) -> Any:
    return lambda self, *args, **options: function(self, *args, **options)


def _add_methods() -> None:
    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
        apply = _power if name == "pow" else getattr(operator, f"__{name}__")
        is_arithmetic = name not in ("and", "or", "xor")
        setattr(PerAgent, f"__{name}__", _operator(apply, is_arithmetic, reflected=False))
        setattr(PerAgent, f"__r{name}__", _operator(apply, is_arithmetic, reflected=True))
        setattr(PerAgent, f"__i{name}__", _in_place(name))
        setattr(SharedArray, f"__i{name}__", _shared_in_place(name))
    for name in ("lt", "le", "gt", "ge", "eq", "ne"):
        setattr(PerAgent, f"__{name}__", _operator(getattr(operator, name), False, False))
    for name in (*METHODS.split(), "clip", "round"):
        setattr(PerAgent, name, _as_method(getattr(np, name)))


_add_methods()
