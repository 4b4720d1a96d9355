"""A function on its way to a worker, and the error that comes back when it fails."""

import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache
from numbers import Integral
from typing import Any, Self

from ..agents.errors import InputError, shown
from ..agents.registry import register, registered

Outcome = Any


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


class Job:
    """Calls a function and returns its failure instead of raising it.

    A worker starts with none of the user's registered classes, and a scenario holds only their
    names. So a pickled job carries them along.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def __call__(self, task: Any) -> Outcome:
        try:
            return self.function(task)
        except Exception as error:
            return RunError.of(task, error)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, self.packed

    @cached_property
    def packed(self) -> tuple[bytes, tuple[tuple[str, bytes], ...]]:
        """The function and the registered classes, pickled once for all tasks."""
        import cloudpickle

        classes = []
        for name, cls in registered(object).items():
            if not cls.__module__.startswith("creditnet."):
                with suppress(Exception):  # only a run that needs this class should fail for it
                    classes.append((name, cloudpickle.dumps(cls)))
        try:
            return cloudpickle.dumps(self.function), tuple(classes)
        except Exception as error:
            raise InputError(f"This work cannot be sent to other processes: {error}.") from error


@lru_cache(maxsize=1)
def _unpack(function: bytes, classes: tuple[tuple[str, bytes], ...]) -> Job:
    import cloudpickle

    for name, cls in classes:
        with suppress(Exception):
            register(name)(cloudpickle.loads(cls))
    return Job(cloudpickle.loads(function))
