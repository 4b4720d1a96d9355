"""What a user's code can change outside its agent: generators, containers and variables."""

import dis
import random
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from operator import is_
from types import BuiltinMethodType, CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from .column_limits import RANDOM_DRAW, SHARED_STATE, Limit
from .rules import code_within, function_of, is_stock

GENERATORS = (np.random.Generator, np.random.BitGenerator, np.random.RandomState, random.Random)
LONGEST_COPIED = 200  # of a longer list or array, copying would cost more than the rule
DEEPEST = 8
WAYS_TO_CHANCE = frozenset({"random", "default_rng", "Random", "secrets", "urandom"})


class Watch(NamedTuple):
    """One thing that may change, and how to put it back."""

    read: Callable[[], Any]
    restore: Callable[[Any], object]
    same: Callable[[Any, Any], bool]
    limit: Limit


class OutsideState:
    """Everything changeable that some functions or objects lead to, going by the names in code."""

    def __init__(self, roots: Iterable[Any], names: Iterable[str] = ()) -> None:
        self.watches: list[Watch] = []
        self.functions: list[FunctionType] = []
        self.mentions_chance = False
        """Whether the code may draw from a generator that it makes itself, or from numba's."""
        self._variables: list[tuple[Callable[[], Any], Any]] = []
        self._seen: dict[Any, Any] = {}
        for root in roots:
            self._visit(root, "an attribute of its class", frozenset(names), DEEPEST)

    def is_current(self) -> bool:
        """Whether the code's variables still lead to the same things."""
        for read, then in self._variables:
            if (now := read()) is not then and not isinstance(now, int | float | str):
                return False
        # A generator is often replaced by a newly seeded one, wherever it is kept.
        return not any(watch.limit is RANDOM_DRAW for watch in self.watches)

    def note(self) -> list[Any]:
        """How it all stands."""
        return [watch.read() for watch in self.watches]

    def put_back(self, noted: list[Any]) -> Limit | None:
        """Undo any change since `note`, and say what it was."""
        limit = None
        for watch, before in zip(self.watches, noted, strict=True):
            if not watch.same(watch.read(), before):
                watch.restore(before)
                limit = limit or watch.limit
        return limit

    def _visit(self, value: Any, label: str, names: frozenset[str], depth: int) -> None:
        key = (id(value), names) if isinstance(value, ModuleType | type) else id(value)
        if not depth or key in self._seen or isinstance(value, str | int | float | None):
            return
        self._seen[key] = value
        if isinstance(value, FunctionType):
            if is_stock(value) or _is_library(value.__globals__):
                return
            self.functions.append(value)
            self.watches += _variables_set_by(value)
            own = {name for code in code_within(value.__code__) for name in code.co_names}
            self.mentions_chance |= bool(own & WAYS_TO_CHANCE)
            for name, read in _variables_read_by(value):
                self._variables.append((read, read()))
                self._visit(read(), name, names | own, depth - 1)
        elif watch := watch_of(value, label):
            self.watches.append(watch)
        for name, part in _parts(value, label, names):
            self._visit(part, name, names, depth - 1)


def watch_of(value: Any, label: str) -> Watch | None:
    """A watch on a generator, a container, or the attributes of a user's object or class."""
    if isinstance(value, GENERATORS):
        return _generator_watch(value)
    changed = SHARED_STATE.naming(label)
    if isinstance(value, list | deque):
        return Watch(partial(_tail, value), partial(_restore_tail, value), _same_tail, changed)
    if isinstance(value, dict) and len(value) <= LONGEST_COPIED:
        return Watch(value.copy, partial(_refill, value), _same_entries, changed)
    if isinstance(value, set) and len(value) <= LONGEST_COPIED:
        return Watch(value.copy, partial(_refill, value), set.__eq__, changed)
    if type(value) is np.ndarray and value.size <= LONGEST_COPIED and value.flags.writeable:
        return Watch(value.copy, partial(np.copyto, value), _same_bytes, changed)
    if isinstance(value, type) and _is_users(value):
        return Watch(vars(value).copy, partial(_restore_class, value), _same_entries, changed)
    if not callable(value) and _is_users(type(value)) and hasattr(value, "__dict__"):
        return watch_of(vars(value), label)
    return None


def _parts(value: Any, label: str, names: frozenset[str]) -> Iterator[tuple[str, Any]]:
    """What code that uses these names can get from `value`."""
    if isinstance(value, FunctionType):
        defaults = (*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values())
        yield from (("a default argument", default) for default in defaults)
    elif isinstance(value, MethodType | BuiltinMethodType) or _is_compiled_method(value):
        yield from ((label, getattr(value, part, None)) for part in ("__self__", "__func__"))
    elif isinstance(value, partial):
        yield from ((label, part) for part in (value.func, value.args, value.keywords))
    elif isinstance(value, dict | list | tuple | deque):
        parts = value.values() if isinstance(value, dict) else value
        yield from ((label, part) for part, _ in zip(parts, range(LONGEST_COPIED), strict=False))
    elif isinstance(value, ModuleType):
        if value is np and "random" in names:  # NumPy imports it only when asked
            yield "random", np.random
        yield from ((name, vars(value)[name]) for name in sorted(names & vars(value).keys()))
    elif isinstance(value, type):
        for base in filter(_is_users, value.__mro__):
            for name in sorted({*names, "__init__", "__call__"} & vars(base).keys()):
                yield name, function_of(vars(base)[name]) or vars(base)[name]
    elif not isinstance(value, GENERATORS) and not is_stock(type(value)):
        yield label, type(value)
        for name, part in getattr(value, "__dict__", {}).items():
            if name in (*names, "__wrapped__", "_dist", "dist") or isinstance(part, GENERATORS):
                yield name, part


def _variables_read_by(function: FunctionType) -> Iterator[tuple[str, Callable[[], Any]]]:
    for operation, name in names_in(function.__code__):
        if operation == "LOAD_GLOBAL":
            yield name, partial(function.__globals__.get, name)
        elif operation == "IMPORT_NAME":
            yield name, partial(sys.modules.get, name)
    for name, cell in _cells(function).items():
        yield name, partial(_contents, cell)


def _variables_set_by(function: FunctionType) -> Iterator[Watch]:
    """Those that it declares `global` or `nonlocal`."""
    module, cells = function.__globals__, _cells(function)
    for operation, name in names_in(function.__code__):
        if operation == "STORE_GLOBAL":
            read, write = partial(module.get, name), partial(module.__setitem__, name)
        elif operation == "STORE_DEREF" and name in cells:
            read = partial(_contents, cells[name])
            write = partial(setattr, cells[name], "cell_contents")
        else:
            continue
        yield Watch(read, write, is_, SHARED_STATE.naming(name))


@lru_cache(maxsize=1024)
def names_in(outer: CodeType) -> list[tuple[str, str]]:
    """Each operation on a name, once."""
    steps = (step for code in code_within(outer) for step in dis.get_instructions(code))
    return sorted({(step.opname, step.argval) for step in steps if isinstance(step.argval, str)})


def _cells(function: FunctionType) -> dict[str, CellType]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return {name: cell for name, cell in cells if name != "__class__"}


def _contents(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet
        return None


def _generator_watch(generator: Any) -> Watch | None:
    if isinstance(generator, random.SystemRandom):
        return None
    if isinstance(generator, random.Random):
        return Watch(generator.getstate, generator.setstate, _same_state, RANDOM_DRAW)
    if isinstance(generator, np.random.RandomState):
        read = partial(generator.get_state, legacy=False)
        return Watch(read, generator.set_state, _same_state, RANDOM_DRAW)
    place = getattr(generator, "bit_generator", generator), "state"
    return Watch(partial(getattr, *place), partial(setattr, *place), _same_state, RANDOM_DRAW)


def _is_compiled_method(value: Any) -> bool:
    return callable(value) and isinstance(getattr(value, "__self__", None), GENERATORS)


def _is_users(cls: type) -> bool:
    module = sys.modules.get(cls.__module__)
    return not is_stock(cls) and not (module and _is_library(vars(module)))


def _is_library(module: dict[str, Any]) -> bool:
    package = str(module.get("__name__")).partition(".")[0]
    return package in sys.stdlib_module_names or package in ("numpy", "scipy", "numba", "pandas")


def _same_state(one: Any, other: Any) -> bool:
    if isinstance(one, dict):
        return all(_same_state(part, other[name]) for name, part in one.items())
    return _same_bytes(one, other) if isinstance(one, np.ndarray) else one == other


def _same_bytes(one: Any, other: Any) -> bool:
    return one.tobytes() == other.tobytes()


def _same_entries(one: dict[Any, Any], other: dict[Any, Any]) -> bool:
    return len(one) == len(other) and all(map(is_, one.values(), other.values()))


def _refill(container: Any, before: Any) -> None:
    container.clear()
    container.update(before)


def _restore_class(cls: type, before: dict[str, Any]) -> None:
    for name, value in list(vars(cls).items()):
        if name not in before:
            delattr(cls, name)
        elif value is not before[name]:
            setattr(cls, name, before[name])


def _tail(values: Any) -> tuple[int, list[Any]]:
    start = max(len(values) - LONGEST_COPIED, 0) if isinstance(values, list) else 0
    return start, values[start:] if start else list(values)


def _same_tail(one: tuple[int, list[Any]], other: tuple[int, list[Any]]) -> bool:
    return (one[0], len(one[1])) == (other[0], len(other[1])) and all(map(is_, one[1], other[1]))


def _restore_tail(values: Any, before: tuple[int, list[Any]]) -> None:
    start, tail = before
    while len(values) > start:
        values.pop()
    values.extend(tail)
