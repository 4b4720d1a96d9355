"""Tasks on a Dask cluster, whose workers share no disk with this machine."""

import asyncio
import logging
import site
import sys
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from ...support.errors import InputError, shown
from ...support.optional_libraries import optional
from .packed_function import PackedFunction
from .run_error import Numbered, RunError

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 60


def import_dask() -> Any:
    """Dask's `distributed`. Raises `InputError`."""
    return optional("distributed", "cluster", "A Dask cluster")


def on_cluster(
    function: Callable[[Any], Any], tasks: Iterator[Numbered], address: str
) -> Generator[Numbered, None, None]:
    """The outcome of each task, as it finishes. Dask gives a lost worker's tasks to the others."""
    dask = import_dask()
    logging.getLogger("distributed.client").addFilter(_is_no_reconnection)
    # It notes, with a traceback, any message that a lost scheduler cut off.
    logging.getLogger("distributed.batched").setLevel(logging.WARNING)
    with _connected(dask, address) as client:
        try:
            yield from _outcomes(dask, client, function, tasks)
        except (CancelledError, OSError) as error:
            raise InputError(f"The Dask scheduler at {address} went away.") from error


def _is_no_reconnection(record: logging.LogRecord) -> bool:
    """Dask logs a traceback when closing ends its attempt to reach a lost scheduler."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


@contextmanager
def _connected(dask: Any, address: str) -> Iterator[Any]:
    try:
        if not isinstance(address, str) or not address.strip():
            raise ValueError  # given no address, Dask would start a cluster of its own
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise InputError(
            f"No Dask scheduler answers at {shown(address)}; an address reads tcp://HOST:PORT."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler has no workers; start one with: dask worker {address}"
            ) from None
        yield client


def _outcomes(
    dask: Any, client: Any, function: Callable[[Any], Any], tasks: Iterator[Numbered]
) -> Iterator[Numbered]:
    # Nested, so it is pickled whole; with only bytes besides, the scheduler needs no creditnet.
    def creditnet_run(job: bytes, task: bytes) -> Any:
        import pickle

        return pickle.loads(job)(pickle.loads(task))

    pickle = _Pickler()
    job = pickle(lambda: PackedFunction(function))
    running: dict[Any, Numbered] = {}
    finished = dask.as_completed(loop=client.loop)
    threads, counted = 1, -float("inf")
    while True:
        if time.monotonic() > counted + 1:  # workers come and go
            threads, counted = max(1, sum(client.nthreads().values())), time.monotonic()
        for task in islice(tasks, max(0, 3 * threads - len(running))):
            future = client.submit(creditnet_run, job, pickle(lambda t=task: t), pure=False)
            running[future] = task
            finished.add(future)
        if not running:
            return
        future = next(finished)
        yield _result(dask, future, running.pop(future))


def _result(dask: Any, future: Any, numbered: Numbered) -> Numbered:
    try:
        return future.result()
    except dask.KilledWorker:
        return numbered[0], RunError.of(numbered[1], "every worker that tried it died")
    except ImportError as error:
        raise InputError(f"A Dask worker lacks a package: {error}.") from error


class _Pickler:
    """Pickles with the code of the user's own modules included, since workers cannot read them."""

    def __init__(self) -> None:
        installed = [Path(each) for each in (sys.prefix, sys.base_prefix, *_site_folders())]
        self.own = [
            module
            for name, module in list(sys.modules.items())
            if name.partition(".")[0] not in ("creditnet", "__main__", "__mp_main__")
            and getattr(module, "__dict__", {}).get("__name__") == name
            and str(file := vars(module).get("__file__")).endswith(".py")
            and not any(Path(str(file)).is_relative_to(folder) for folder in installed)
        ]

    def __call__(self, make: Callable[[], object]) -> bytes:
        import cloudpickle

        by_value = cloudpickle.list_registry_pickle_by_value()
        with suppress(Exception), ExitStack() as undo:
            for module in self.own:
                if module.__name__ not in by_value:
                    cloudpickle.register_pickle_by_value(module)
                    undo.callback(cloudpickle.unregister_pickle_by_value, module)
            return cloudpickle.dumps(make())
        return cloudpickle.dumps(make())  # by name, for workers that have the module installed


def _site_folders() -> list[str]:
    return [*site.getsitepackages(), site.getusersitepackages()]
