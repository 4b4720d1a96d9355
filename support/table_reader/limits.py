"""The largest table that is read. Each limit is checked before the work that it guards."""

from ..errors import InputError

MAX_BYTES = 250_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 10_000
MAX_CELLS = 30_000_000
MAX_PACKING = 200
"""How many times its own size a workbook may unpack to. Real ones reach a few dozen."""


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


class Allowance:
    """What one packed file has unpacked to so far. A text counts for each cell that repeats it."""

    def __init__(self) -> None:
        self.cells = self.size = 0

    def spend(self, cells: int = 0, size: int = 0) -> None:
        """Call this before making the cells. Raises `InputError` beyond the limits."""
        self.cells, self.size = self.cells + cells, self.size + size
        require_bytes(self.size, "unpacked, it")
        if self.cells > MAX_CELLS:
            raise InputError(f"it spans more than the limit of {MAX_CELLS:,} cells.")
