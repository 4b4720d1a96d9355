"""Telling a user's own `choose_lenders` or `offer` from the stock one, which markets compile."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from ...support.errors import warn_user
from .agent import Agent
from .sector import Sector

Method = TypeVar("Method", bound=Callable[..., Any])

HOOKS: set[str] = set()
"""The names of all economies' hooks."""


class AsPublished(list[Any]):
    """What a stock `choose_lenders` returns. Left unchanged, it stands for the paper's market."""


def stock_hook(method: Method) -> Method:
    """Mark a method that a market need not call, unless a subclass overrides it."""
    HOOKS.add(method.__name__)
    method.is_stock_hook = True  # pyright: ignore[reportFunctionMemberAccess]
    return method


def rows_overriding(sector: Sector[Agent], hook: str) -> list[int]:
    """The rows of the agents whose class has its own version of `hook`."""
    rows: list[int] = []
    sector.hooks_asked.add(hook)
    for cls in sector.blocks:
        own = getattr(cls, hook)
        if not hasattr(own, "is_stock_hook") and callable(own) and _fits(cls, hook, own):
            rows += sector.rows_of(cls)
        elif sector.has_members and hook in sector.table.own_names(cls):  # set on single agents
            rows += [row for row in sector.rows_of(cls) if callable(vars(sector[row]).get(hook))]
    return rows


@cache
def _fits(cls: type, hook: str, own: Callable[..., Any]) -> bool:
    """An older program may use the name for something else, and must go on running."""
    every = (vars(base).get(hook) for base in cls.__mro__)
    stock: Any = next(each for each in every if hasattr(each, "is_stock_hook"))
    arguments = list(inspect.signature(stock).parameters)
    takes_no_self = isinstance(inspect.getattr_static(cls, hook), staticmethod | classmethod)
    try:
        inspect.signature(own).bind(*arguments[takes_no_self:])
    except TypeError:
        warn_user(
            f"The market does not use {cls.__name__}.{hook}: for that, write it as "
            f"{hook}({', '.join(arguments)})."
        )
        return False
    return True
