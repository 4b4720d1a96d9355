"""Which agent methods may run once for a whole sector."""

from collections.abc import Callable, Iterator
from functools import cache
from types import CodeType, FunctionType
from typing import Any, TypeVar

from .replaceable import replaceable_property

Method = TypeVar("Method", bound=Callable[..., Any])


def rule(method: Method) -> Method:
    """Mark a method, or a property's getter, as array-safe.

    Its body must give the same numbers whether `self.equity` is one float or a whole column:
    `np.where` in place of `if`, and random numbers read from a column dealt beforehand.
    """
    method.array_safe = True  # pyright: ignore[reportFunctionMemberAccess]
    return method


@cache
def runs_by_column(cls: type, name: str) -> bool:
    """Whether `name` is a rule, as is every method and property of `cls` that it relies on.

    A stock rule that reads a property which the user rewrote with a plain `if` has to run agent by
    agent too, so this follows the attribute names in each function's code.
    """
    seen, waiting = {name}, [name]
    while waiting:
        for function in _definitions(cls, waiting.pop()):
            if not getattr(function, "array_safe", False):
                return False
            mentioned = set(_names(function.__code__)) - seen
            seen |= mentioned
            waiting += mentioned
    return any(_definitions(cls, name))


def _definitions(cls: type, name: str) -> Iterator[FunctionType]:
    """The functions that run when `name` is used: the nearest, and any it reaches by super()."""
    for base in cls.__mro__:
        if name in vars(base):
            member = vars(base)[name]
            is_property = isinstance(member, property | replaceable_property)
            function = member.fget if is_property else member
            if not isinstance(function, FunctionType):
                return
            yield function
            if name not in function.__code__.co_names:
                return


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
