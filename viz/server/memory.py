"""Keep the server's garbage collections short, and give closed tabs' memory back to the system."""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import solara.lab

SETTLE_SECONDS = 1.5  # a class closes its tabs together


@contextmanager
def loading_libraries() -> Iterator[None]:
    """Keep what the block imports out of garbage collections, during it and ever after.

    A full collection would stop every tab while it walked the libraries' million objects.
    """
    gc.disable()
    try:
        yield
        from numba.core.registry import cpu_target

        # The first period would load as many again.
        cpu_target.target_context.refresh()  # pyright: ignore[reportAttributeAccessIssue]
        gc.freeze()
    finally:
        gc.enable()


def sweep_after_closed_tabs() -> None:
    """Call it once, before the first tab opens."""
    closed = threading.Event()

    def on_open() -> Callable[[], None]:
        return closed.set

    solara.lab.on_kernel_start(on_open)
    threading.Thread(target=_sweep_after, args=(closed,), daemon=True).start()


def _sweep_after(closed: threading.Event) -> None:
    """Runs and widgets refer to themselves, and an idle server would never collect them."""
    while closed.wait():
        time.sleep(SETTLE_SECONDS)
        closed.clear()
        gc.collect()
        if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
            trim(0)  # glibc keeps what is freed
