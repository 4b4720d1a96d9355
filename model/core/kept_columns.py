"""A column that a model keeps as an attribute must stay a view of that column in any copy."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...agents import Agent, Sector

MOST_ITEMS = 64  # of a container that is searched; a longer one is a log

KeptColumn = tuple[list[Any], str, str, int, list[int], list[int]]
"""The keys that lead to it; the kind of agent and the column; its offset, shape and strides."""


def kept_columns(holder: Any, sectors: Mapping[str, Sector[Agent]]) -> Iterator[KeptColumn]:
    """Each view of a column in these attributes, or in small containers among them."""
    waiting = [([name], value) for name, value in holder.items()]
    for path, value in waiting:
        if type(value) in (dict, list, tuple) and len(value) <= MOST_ITEMS and len(path) < 3:
            items = value.items() if isinstance(value, dict) else enumerate(value)
            waiting += [([*path, key], each) for key, each in items]
        elif isinstance(value, np.ndarray) and value.size:
            yield from _as_view(path, value, sectors)


def _as_view(
    path: list[Any], value: Any, sectors: Mapping[str, Sector[Agent]]
) -> Iterator[KeptColumn]:
    for kind, sector in sectors.items():
        for name, column in sector.table.items():
            related = value is column or (
                value.base is not None and np.shares_memory(value, column)
            )
            if related and value.dtype == column.dtype:
                offset = value.ctypes.data - column.ctypes.data
                yield path, kind, name, offset, list(value.shape), list(value.strides)


def keep_again(holder: Any, sectors: Mapping[str, Sector[Agent]], kept: KeptColumn) -> None:
    """Put a view of the copy's own column in the place of an array that has come loose."""
    path, kind, name, offset, shape, strides = kept
    column = sectors[kind].table[name]
    # NumPy checks that the view lies within the column, so a damaged file cannot reach beyond it.
    _with(holder, path, np.ndarray(shape, column.dtype, column, offset, strides))


def _with(holder: Any, path: list[Any], view: Any) -> Any:
    """The container with `view` at the end of the path; a tuple is made anew."""
    if not path:
        return view
    changed = list(holder) if type(holder) is tuple else holder
    changed[path[0]] = _with(holder[path[0]], path[1:], view)
    return tuple(changed) if type(holder) is tuple else holder
