"""The error raised for anything a user got wrong, and the wording that messages share."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches

LIBRARIES = ("creditnet.", "mesa.", "numpy.")  # NumPy wraps each period, to quieten overflows


class InputError(ValueError):
    """A name, value or file was refused. The message is one line, fit to show as it is."""


class UsageWarning(UserWarning):
    """Your code runs, but probably not as you meant it. The message says what to write instead."""


_listener: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)


@contextmanager
def on_warning(listener: Callable[[str], object]) -> Iterator[None]:
    """Within the block, also pass each `warn_user` message of this thread to `listener`.

    `warnings.catch_warnings` would take those of other threads too.
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def warn_user(message: str) -> None:
    """Give a `UsageWarning` at the nearest line of the user's own code."""
    if listener := _listener.get():
        listener(message)
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith(LIBRARIES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UsageWarning, stacklevel=level)


def shown(value: object, limit: int = 60) -> str:
    """A user's value as it may appear in a message: quoted, on one line and short."""
    try:
        text = " ".join(repr(value).split())
    except ValueError:  # Python refuses to print very long integers
        return "a number that large"
    return text if len(text) <= limit else f"{text[: limit - 1]}…"


def nearest(name: object, valid: Iterable[str], aliases: Mapping[str, str] | None = None) -> str:
    """The valid name most like `name`. `aliases` maps other spellings, such as ψ, to names."""
    spellings = {**(aliases or {}), **{each: each for each in valid}}
    typed = str(name)[:60]
    if typed in spellings:
        return spellings[typed]
    return spellings[get_close_matches(typed.lower(), spellings, n=1, cutoff=0)[0]]


def unknown(
    what: str, name: object, valid: Iterable[str], aliases: Mapping[str, str] | None = None
) -> InputError:
    """An error that gives the wrong name, the nearest valid one and all that are allowed."""
    names = list(valid)
    if not names:
        return InputError(f"Unknown {what} {shown(name)}; there is none to choose from.")
    return InputError(
        f"Unknown {what} {shown(name)}; did you mean {nearest(name, names, aliases)!r}? "
        f"Allowed: {', '.join(names)}."
    )


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """`value` as an int in [low, high]. Digits typed as text count; True and 2.5 do not."""
    try:
        number = int(value)  # pyright: ignore[reportArgumentType]
        exact = isinstance(value, str) or (number == value and not isinstance(value, bool))
    except (TypeError, ValueError, OverflowError):
        number, exact = low, False
    if not exact or not low <= number <= high:
        raise InputError(
            f"{name} must be a whole number from {low:,} to {high:,}, not {shown(value)}."
        )
    return number


def cause(error: OSError) -> str:
    """Why a file could not be used, to follow a colon."""
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]
