"""The `UsageWarning`s of a task, carried back from its worker and given once."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...support.errors import UsageWarning, warn_user


class Warned(NamedTuple):
    """The outcome of a task, with the messages of its warnings."""

    outcome: Any
    messages: list[str]


@contextmanager
def usage_warnings_kept() -> Iterator[list[str]]:
    """Each different message is kept, and not shown. Other warnings show as usual."""
    messages: list[str] = []
    with warnings.catch_warnings():
        show = warnings.showwarning

        def keep(message: Warning | str, *where: Any, **more: Any) -> None:
            if not isinstance(message, UsageWarning):
                show(message, *where, **more)
            elif str(message) not in messages:
                messages.append(str(message))

        warnings.simplefilter("always", UsageWarning)
        warnings.showwarning = keep
        yield messages


def warn_once(messages: Iterable[str], told: set[str]) -> None:
    """Give the warnings that are not yet in `told`, and add them to it."""
    for message in messages:
        if message and message not in told:
            told.add(message)
            warn_user(message)
