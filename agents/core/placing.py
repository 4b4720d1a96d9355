"""Which rows of a sector each class of agent gets."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...support.errors import warn_user
from .stand_in import EVERYONE, Rows


def rows_by_class(
    model: Any, stock: Any, shares: Mapping[Any, float], size: int
) -> dict[Any, Rows]:
    """The rows of each class that has any. The stock class gets what the shares leave."""
    blocks = _first_rows(stock, shares, size)
    for cls, share in shares.items():
        if share and size and cls not in blocks:
            warn_user(
                f"{cls.__name__} has a share of {share:g} in {stock.kind}_class, which among "
                f"{size} agents rounds to nobody. Raise the share or the number of agents."
            )
    if len(blocks) == 1:
        return dict.fromkeys(blocks, EVERYONE)
    if not blocks or getattr(model, "class_placing", "first") == "first":
        return {**blocks}
    return _spread(blocks, size, model.streams.dated(f"{stock.kind} placing", 0))


def _first_rows(stock: Any, shares: Mapping[Any, float], size: int) -> dict[Any, slice]:
    blocks, start, filled = {}, 0, 0.0
    for cls, share in {**shares, stock: 1.0}.items():
        filled += share
        stop = min(round(filled * size), size)
        if stop > start:
            blocks[cls] = slice(start, stop)
        start = stop
    return blocks


def _spread(blocks: dict[Any, slice], size: int, stream: np.random.Generator) -> dict[Any, Rows]:
    """A class of k agents gets a random place in each k-th of the sector.

    So every tier gets close to its share in every run. The random turn gives each row the same
    chance, the first and last included.
    """
    counts = [block.stop - block.start for block in blocks.values()]
    places = np.concatenate([(np.arange(k) + stream.random(k)) / k for k in counts])
    rows = (places.argsort().argsort() + stream.integers(size)) % size
    return {cls: np.sort(rows[block]) for cls, block in blocks.items()}
