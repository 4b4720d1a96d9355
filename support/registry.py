"""Names for classes, such as economies and agents. Files store these names and never code."""

from collections.abc import Callable
from typing import TypeVar

from .errors import InputError, unknown

T = TypeVar("T")

_CLASSES: dict[str, type] = {}


def register(name: str) -> Callable[[type[T]], type[T]]:
    """Decorate a class to give it the name by which scenarios and saved runs refer to it."""
    if not isinstance(name, str) or not name:
        raise InputError('register needs a name, as in @register("cautious-firm").')

    def add(cls: type[T]) -> type[T]:
        taken = _CLASSES.get(name, cls)
        # Running a notebook cell again makes a new class under the same title; that is no clash.
        if (taken.__module__, taken.__qualname__) != (cls.__module__, cls.__qualname__):
            raise InputError(f"The name {name!r} is already registered for {taken.__qualname__}.")
        _CLASSES[name] = cls
        return cls

    return add


def registered(base: type[T]) -> dict[str, type[T]]:
    """The registered subclasses of `base`, by name."""
    return {name: cls for name, cls in _CLASSES.items() if issubclass(cls, base)}


def lookup(what: str, name: str, base: type[T]) -> type[T]:
    """The subclass of `base` registered as `name`; `what` words the error if there is none."""
    classes = registered(base)
    if name not in classes:
        refusal = unknown(what, name, classes)
        raise InputError(f"{refusal} Your own must be registered first.")
    return classes[name]


def name_of(cls: type) -> str:
    """The name under which exactly this class is registered."""
    for name, each in _CLASSES.items():
        if each is cls:
            return name
    raise InputError(
        f"{cls.__qualname__} is not registered, so no file can refer to it; "
        'decorate the class with @register("a-name").'
    )
