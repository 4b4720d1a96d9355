"""A function on its way to a worker, and the error that comes back when it fails."""

import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from importlib.metadata import version
from numbers import Integral
from typing import Any, Self

from ..agents.errors import InputError, shown
from ..agents.registry import register, registered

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
    """The result of a task, or else its `RunError`."""
    position, task = numbered
    try:
        return position, function(task)
    except Exception as error:
        return position, RunError.of(task, error)


class Job:
    """`function`, pickled once for all its tasks, with what a fresh process needs to call it.

    A worker starts with none of the user's registered classes, and a scenario holds only their
    names, so they travel too. `folders` are added to the worker's import path.
    """

    def __init__(self, function: Callable[[Any], Any], folders: tuple[str, ...] = ()) -> None:
        import cloudpickle

        classes = []
        for name, cls in registered(object).items():
            if not cls.__module__.startswith("creditnet."):
                with suppress(Exception):  # only a run that needs this class should fail for it
                    classes.append((name, cloudpickle.dumps(cls)))
        try:
            pickled = cloudpickle.dumps(function)
        except Exception as error:
            raise InputError(f"This work cannot be sent to other processes: {error}.") from error
        self.packed = version("creditnet"), folders, tuple(classes), pickled

    def __call__(self, numbered: Numbered) -> Numbered:
        return attempt(_unpack(*self.packed), numbered)


@lru_cache(maxsize=1)
def _unpack(
    release: str, folders: tuple[str, ...], classes: tuple[tuple[str, bytes], ...], function: bytes
) -> Callable[[Any], Any]:
    import cloudpickle

    if release != (here := version("creditnet")):
        raise InputError(f"A worker has creditnet {here}, but the work comes from {release}.")
    sys.path += [folder for folder in folders if folder not in sys.path]
    for name, cls in classes:
        with suppress(Exception):
            register(name)(cloudpickle.loads(cls))
    return cloudpickle.loads(function)
