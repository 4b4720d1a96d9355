"""A `UsageWarning` as one plain line, in place of Python's two with a file and a line number."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .terminal import note


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Each message is printed once. Other warnings show as usual."""
    show, told = warnings.showwarning, set()

    def show_plainly(message: Warning | str, *where: Any, **more: Any) -> None:
        from ..support.errors import UsageWarning  # brings Mesa, so not before it is needed

        if not isinstance(message, UsageWarning):
            show(message, *where, **more)
        elif (line := " ".join(str(message).split())) not in told:
            told.add(line)
            note(f"Warning: {line}")

    warnings.showwarning = show_plainly
    try:
        yield
    finally:
        warnings.showwarning = show
