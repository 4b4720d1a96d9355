"""How many workers a user asked for, and whether they can start."""

from ...support.errors import whole_number
from .dask_cluster import import_dask

MAX_WORKERS = 1024


def worker_count(workers: object) -> int:
    """The number of processes meant by `workers`; -1 means one per core. Raises `InputError`."""
    if workers in (-1, "-1"):
        from joblib import cpu_count

        return cpu_count()
    return whole_number("workers", workers, 1, MAX_WORKERS)


def require_workers(workers: object, scheduler: str | None) -> None:
    """Refuse, before any file is made, work that could never start. Raises `InputError`."""
    worker_count(workers)
    if scheduler is not None:
        import_dask()
