"""A parameter whose value is an object, such as a policy: by registered name, or the user's own."""

import inspect
import pickle
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np

from ...support.errors import InputError, shown, unknown
from ...support.registry import lookup, name_of


class OwnChoice:
    """A user's object as it was when handed over. Runs work on copies, so it never changes."""

    def __init__(self, original: object) -> None:
        self.cls = type(original)
        title = self.cls.__qualname__
        if any(vars(base).get("__slots__") for base in self.cls.__mro__):
            raise InputError(f"{title} must keep its state in ordinary attributes, not __slots__.")
        try:
            self.original = deepcopy(original)
        except TypeError as error:
            raise InputError(f"Each run needs its own copy of {title}, but: {error}.") from None

    def stored(self) -> str | dict[str, Any]:
        """Its registered name, with any constructor arguments that are not the defaults."""
        name, state = name_of(self.cls), vars(self.original)
        settings = {
            key: state[key].item() if isinstance(state[key], np.generic) else state[key]
            for key, argument in _arguments(self.cls).items()
            if key in state and not _same(state[key], argument.default)
        }
        for key, value in settings.items():
            if key == "name" or not _fits_a_file(value):
                raise InputError(
                    f"No file can hold {self.cls.__qualname__}'s setting {key}: use numbers, text "
                    "and lists of them, under any title but 'name'."
                )
        rebuilt = vars(_build(self.cls, settings))
        for key in {**state, **rebuilt}:
            if not _same(state.get(key, ...), rebuilt.get(key, ...)):
                raise InputError(
                    f"A file would lose {self.cls.__qualname__}.{key}: make it an argument of "
                    "the constructor, kept under the same name."
                )
        return {"name": name, **settings} if settings else name

    def __eq__(self, other: object) -> bool:
        if isinstance(other, OwnChoice):
            alike = other.cls is self.cls and _same(vars(self.original), vars(other.original))
            return other is self or alike
        try:
            return isinstance(other, str | dict) and other == self.stored()
        except InputError:
            return False

    def __hash__(self) -> int:
        return hash(self._title)

    @property
    def _title(self) -> str:
        try:
            return name_of(self.cls)
        except InputError:
            return self.cls.__name__

    def __repr__(self) -> str:
        state = vars(self.original)
        settings = [f"{key}={shown(state[key])}" for key in _arguments(self.cls) if key in state]
        return f"{self._title}({', '.join(settings)})" if settings else self._title


def checked_choice(what: str, family: type, value: object) -> str | OwnChoice:
    """A name, an object of `family`, or a file's table of a name and settings, validated."""
    if isinstance(value, str):
        _build(lookup(what, value, family), {})
        return value
    if isinstance(value, Mapping) and isinstance(value.get("name"), str):
        settings = {key: each for key, each in value.items() if key != "name"}
        value = _build(lookup(what, value["name"], family), settings)
    if isinstance(value, family):
        return OwnChoice(value)
    if isinstance(value, OwnChoice) and issubclass(value.cls, family):
        return value
    raise InputError(
        f"{what} must be a name or an instance of a {family.__name__} subclass, not {shown(value)}."
    )


def chosen_class(choice: str | OwnChoice, family: type) -> type:
    """The class that a checked value stands for."""
    if isinstance(choice, OwnChoice):
        return choice.cls
    return lookup(family.__name__.lower(), choice, family)


def new_object(choice: str | OwnChoice, family: type) -> Any:
    """The object that a checked value stands for, in its first state."""
    if isinstance(choice, OwnChoice):
        return deepcopy(choice.original)
    return OwnChoice(chosen_class(choice, family)()).original


def stored_choice(value: object) -> Any:
    """Any value of such a parameter, as files hold it."""
    if isinstance(value, str | Mapping):
        return value
    return (value if isinstance(value, OwnChoice) else OwnChoice(value)).stored()


def _arguments(cls: type) -> Mapping[str, inspect.Parameter]:
    return {} if cls.__init__ is object.__init__ else inspect.signature(cls).parameters


def _build(cls: type, settings: Mapping[str, Any]) -> Any:
    for key in settings.keys() - _arguments(cls).keys():
        raise unknown(f"setting of {name_of(cls)}", key, _arguments(cls))
    try:
        return cls(**deepcopy(dict(settings)))
    except (TypeError, ValueError) as error:
        reason = str(error).removesuffix(".")
        raise InputError(f"Cannot make {name_of(cls)!r} from its settings: {reason}.") from None


def _fits_a_file(value: object) -> bool:
    if isinstance(value, list):
        return all(map(_fits_a_file, value))
    return isinstance(value, int | float | str)


def _same(first: Any, second: Any) -> bool:
    """Equal, for certain. Pickle only compares here: it copes with NaN, arrays and generators."""
    with suppress(ValueError):  # arrays have no single truth value
        if first == second:
            return True
    try:
        return pickle.dumps(first) == pickle.dumps(second)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
