"""The error that comes back from a worker in place of a result."""

import traceback
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any, Self

from ...support.errors import InputError, shown
from .carried_warnings import Warned, usage_warnings_kept

Numbered = tuple[int, Any]
"""A task, or its outcome, with the task's position among all."""


class RunError(RuntimeError):
    """A run failed. The message is one line that names its seed; `trace` is the traceback."""

    def __init__(self, message: str, seed: int | None = None, trace: str = "") -> None:
        super().__init__(message)
        self.seed, self.trace = seed, trace
        if trace:
            self.add_note(trace)

    @classmethod
    def of(cls, task: object, cause: BaseException | str) -> Self:
        """The failure of `task`. It keeps text only, since not every exception can be pickled."""
        seed = task.get("seed") if isinstance(task, Mapping) else getattr(task, "seed", task)
        seed = int(seed) if isinstance(seed, Integral) else None
        which = f"The task {shown(task)}" if seed is None else f"The run with seed {seed}"
        trace = ""
        if isinstance(cause, BaseException):
            trace = "".join(traceback.format_exception(cause)).rstrip()
            kind = "" if isinstance(cause, InputError) else f"{type(cause).__name__}: "
            cause = " ".join(f"{kind}{cause}".split()).removesuffix(":")
        return cls(f"{which} failed: {cause}", seed, trace)


def attempt(function: Callable[[Any], Any], numbered: Numbered) -> Numbered:
    """The result of a task, or else its `RunError`; inside a `Warned`, if it gave warnings."""
    position, task = numbered
    with usage_warnings_kept() as messages:
        try:
            outcome = function(task)
        except Exception as error:
            outcome = RunError.of(task, error)
    return position, Warned(outcome, messages) if messages else outcome
