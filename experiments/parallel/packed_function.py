"""A function on its way to a worker."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from importlib.metadata import version
from typing import Any

from ...support.errors import InputError
from ...support.registry import register, registered
from .carried_warnings import usage_warnings_kept
from .run_error import Numbered, attempt


class PackedFunction:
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
        with usage_warnings_kept():  # the user had these when the classes were first defined
            function = _unpack(*self.packed)
        return attempt(function, numbered)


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
