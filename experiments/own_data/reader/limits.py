"""The largest table that is read. Each limit is checked before the work that it guards."""

from ....agents.errors import InputError

MAX_BYTES = 250_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 30_000_000


def require_bytes(size: int, what: str = "it") -> None:
    """Refuse a file, or what a packed one unpacks to, that is too large."""
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB.")


def require_shape(rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    sizes = (rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")
    for size, limit, what in (*sizes, (rows * columns, MAX_CELLS, "cells")):
        if size > limit:
            raise InputError(f"it has more than the limit of {limit:,} {what}.")
