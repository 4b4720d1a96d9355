"""Tell a user why the very first start is slow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core.event import Listener, install_listener

NOTICE = "Compiling for this machine. It takes a moment, and later starts skip it."


@contextmanager
def on_compiling(announce: Callable[[str], object]) -> Iterator[None]:
    """Call `announce(NOTICE)` once if, within the block, numba compiles any of creditnet.

    Loading from its cache does not count. The call comes from whichever thread is compiling.
    """
    with install_listener("numba:compile", _FirstCompilation(announce)):
        yield


class _FirstCompilation(Listener):
    def __init__(self, announce: Callable[[str], object]) -> None:
        self.announce = announce
        self.announced = False

    def on_start(self, event: Any) -> None:
        # numba's own helpers, and a user's functions, may be compiled at every start.
        ours = str(event.data["dispatcher"].py_func.__module__).startswith("creditnet.")
        if ours and not self.announced:
            self.announced = True
            self.announce(NOTICE)

    def on_end(self, event: Any) -> None:
        pass
