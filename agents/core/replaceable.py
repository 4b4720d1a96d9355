"""A property that gives way to a user's own attribute of the same name."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class replaceable_property(Generic[T]):
    """Subclasses had such names as `history` and `name` to themselves before creditnet used them.

    So these can be assigned to, and creditnet's own code never reads them.
    """

    def __init__(self, fget: Callable[[Any], T]) -> None:
        self.fget, self.__doc__ = fget, fget.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        return self if instance is None else self.fget(instance)  # pyright: ignore[reportReturnType]
