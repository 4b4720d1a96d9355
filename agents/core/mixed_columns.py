"""One table for the columns of all the classes in a sector."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...support.errors import warn_user
from .columns import ColumnStore, columns_of
from .stand_in import Rows


def table_for(stock: type, blocks: Mapping[Any, Rows], size: int, params: Any) -> ColumnStore:
    """Classes that declare the same column share it, and each keeps its own `start`."""
    by_class = {cls: columns_of(cls) for cls in (stock, *blocks)}
    declared = {name: column for columns in by_class.values() for name, column in columns.items()}
    starts = {}
    for cls, rows in blocks.items():
        for name, own in by_class[cls].items():
            used = declared[name]
            if own is used:
                continue
            if own.start != used.start:
                starts.setdefault(name, np.full(size, float(used.start)))[rows] = own.start
            if not np.can_cast(own.dtype, used.dtype):
                warn_user(
                    f"{cls.__name__}.{name} holds {own.dtype}, but shares its column with "
                    f"{used.owner.__name__}.{name}, which holds only {used.dtype}. Give them the "
                    "same type, or different names."
                )
    return ColumnStore(size, declared, params, starts)
