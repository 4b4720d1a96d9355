"""Telling a user's own `choose_lenders` or `offer` from the stock one, which markets compile."""

import inspect
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from .agent import Agent
from .sector import Sector

Method = TypeVar("Method", bound=Callable[..., Any])


class AsPublished(list[Any]):
    """What a stock `choose_lenders` returns. Left unchanged, it stands for the paper's market."""


def stock_hook(method: Method) -> Method:
    """Mark a method that a market need not call, unless a subclass overrides it."""
    method.is_stock_hook = True  # pyright: ignore[reportFunctionMemberAccess]
    return method


def rows_overriding(sector: Sector[Agent], hook: str) -> list[int]:
    """The rows of the agents whose class has its own version of `hook`."""
    rows: list[int] = []
    for cls, block in sector.blocks.items():
        own = getattr(cls, hook)
        if not hasattr(own, "is_stock_hook") and callable(own) and _fits(cls, hook, own):
            rows += range(block.start, block.stop)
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
        warnings.warn(
            f"The market does not use {cls.__name__}.{hook}: for that, write it as "
            f"{hook}({', '.join(arguments)}).",
            stacklevel=2,
        )
        return False
    return True
