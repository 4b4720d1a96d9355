"""Which agent methods may run once for a whole sector."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple, TypeVar

from .agent import Agent
from .columns import Column
from .draws import Draw
from .replaceable import replaceable_property

Method = TypeVar("Method", bound=Callable[..., Any])


def rule(method: Method) -> Method:
    """Mark a method, or a property's getter, to run once for all agents, which is quicker.

    The mark changes no result. Write `np.where` in place of `if`, keep state in columns and take
    random numbers from a `Draw`; otherwise the rule runs agent by agent, with a warning.
    """
    method.array_safe = True  # pyright: ignore[reportFunctionMemberAccess]
    return method


class Reliance(NamedTuple):
    """All that a method or property of a class relies on, going by the names in its code."""

    names: frozenset[str]
    own_rules: tuple[FunctionType, ...]
    """The marked functions among them that a user wrote."""
    is_marked: bool
    """Whether it is a rule, and relies on no plain method of a user's."""
    needs_one_agent: bool
    """Whether it names something that only a single agent has, such as `rng` or `lenders`."""


class ClassFacts:
    """What has been worked out about a class. It holds until someone assigns to the class."""

    def __init__(self, cls: type) -> None:
        self.cls = cls
        self.members = {
            name: each for base in cls.__mro__[::-1] for name, each in vars(base).items()
        }
        bases = [base for base in cls.__mro__ if _may_change(base)]
        self._bodies = [(vars(base), dict(vars(base))) for base in bases]
        self._users_bodies = [
            body for base, body in zip(bases, self._bodies, strict=True) if not is_stock(base)
        ]
        self._reliances: dict[str, Reliance] = {}

    def are_current(self, users_only: bool = False) -> bool:
        """Whether the class and its bases are as they were, but for the values of plain numbers."""
        for now, then in self._users_bodies if users_only else self._bodies:
            try:
                if now == then:
                    continue
            except ValueError:  # one array has replaced another
                return False
            if now.keys() != then.keys() or any(
                new is not then[name] and not (_is_number(new) and _is_number(then[name]))
                for name, new in now.items()
            ):
                return False
        return True

    def reliance(self, name: str) -> Reliance:
        """A stock rule that reads a property which a user rewrote with `if` is no rule either."""
        if name not in self._reliances:
            self._reliances[name] = self._follow(name)
        return self._reliances[name]

    def _follow(self, name: str) -> Reliance:
        seen, waiting, own_rules = {name}, [name], []
        is_marked, needs_one_agent = is_rule(self.members.get(name)), False
        while waiting:
            for member in _definitions(self.cls, waiting.pop()):
                function = function_of(member)
                if function and (is_rule(member) or _is_helper(member, self.cls)):
                    own_rules += [] if is_stock(function) else [function]
                    mentioned = set(_names(function)) - seen
                    seen |= mentioned
                    waiting += sorted(mentioned)
                elif function and is_stock(function):
                    needs_one_agent = True
                else:
                    is_marked = False
        return Reliance(frozenset(seen), tuple(own_rules), is_marked, needs_one_agent)


def facts_of(cls: type) -> ClassFacts:
    """The facts of a class as it is now."""
    latest = _latest_facts(cls)
    if not latest or not latest[0].are_current():
        latest[:] = [ClassFacts(cls)]
    return latest[0]


@lru_cache(maxsize=256)
def _latest_facts(cls: type) -> list[ClassFacts]:
    return []


def runs_by_column(cls: type, name: str) -> bool:
    """Whether `name` is a rule, as is every method and property of the user's that it relies on."""
    reliance = facts_of(cls).reliance(name)
    return reliance.is_marked and (bool(reliance.own_rules) or not reliance.needs_one_agent)


def is_rule(member: object) -> bool:
    """Whether a member of a class is a marked method or property."""
    return getattr(function_of(member), "array_safe", False)


def is_stock(code: Any) -> bool:
    """Whether a function or class is creditnet's or Mesa's, and not a user's."""
    module = code.__globals__.get("__name__") if type(code) is FunctionType else code.__module__
    return str(module).startswith(("creditnet.", "mesa."))


def is_code(member: object) -> bool:
    """Whether using this member of a class runs code, as a method or a `cached_property` does."""
    if isinstance(member, Column | Draw) or member is vars(Agent)["params"]:
        return False
    return hasattr(type(member), "__get__")


def function_of(member: object) -> FunctionType | None:
    """The Python function behind a method or a property."""
    if isinstance(member, property | replaceable_property):
        member = member.fget
    elif isinstance(member, staticmethod | classmethod):
        member = member.__func__
    return member if isinstance(member, FunctionType) else None


def code_within(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_within(constant)


def _may_change(base: type) -> bool:
    return base is not object and not base.__module__.startswith(("mesa.", "typing"))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)


def _is_helper(member: object, cls: type) -> bool:
    """A static method that overrides nothing is like any function that a rule calls."""
    if not isinstance(member, staticmethod | classmethod):
        return False
    name = getattr(member, "__name__", "")
    return not any(name in vars(base) for base in cls.__mro__ if is_stock(base))


def _definitions(cls: type, name: str) -> Iterator[object]:
    """The code that runs when `name` is used: the nearest, and any it reaches by super()."""
    for base in cls.__mro__[:-1]:
        if name in vars(base):
            member = vars(base)[name]
            if not is_code(member):
                return
            yield member
            function = function_of(member)
            if not function or name not in _names(function):
                return


def _names(function: Any) -> Iterator[str]:
    while isinstance(function, FunctionType):
        for code in code_within(function.__code__):
            yield from code.co_names
        function = getattr(function, "__wrapped__", None)
