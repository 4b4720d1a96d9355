"""Keep the server's garbage collections short, and give closed tabs' memory back to the system."""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable

import solara.lab
from numba.core.registry import cpu_target

SETTLE_SECONDS = 1.5  # a class closes its tabs together


def look_after_memory() -> None:
    """Call it once, before the first tab opens."""
    # A full collection stops every tab while it walks the libraries' million objects. Frozen ones
    # are left out, so numba's, which the first period would load, are loaded now.
    cpu_target.target_context.refresh()  # pyright: ignore[reportAttributeAccessIssue]
    gc.freeze()
    gc.enable()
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
