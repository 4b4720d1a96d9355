"""Noticing that a run was edited between two periods, which its scenario cannot repeat."""

from typing import Any, TypeVar
from zlib import crc32

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ...agents import Agent, Sector
from ...agents.core.rules import is_stock
from .sector_model import SectorModel

A = TypeVar("A", bound=Agent, covariant=True)

_SIMPLE = (int, float, str, bool, np.float64)


class HandEdits:
    """Checksums of the state as the model left it, to compare before it next acts.

    They cost a part of a period, so they are kept only once the state is within a user's reach.
    """

    def __init__(self, model: Any) -> None:
        self.model = model
        self.period: int | None = None
        """The first period after which an edit was found."""
        self.in_reach = not is_stock(type(model))
        self._left: dict[Any, Any] | None = None

    def hand_over(self) -> None:
        """The model has done acting, and whatever changes from now on is an edit."""
        if self.in_reach and self.period is None:
            self._left = _state(self.model)

    def take_back(self) -> None:
        """The model is about to act."""
        if self._left is not None:
            self.look()
            self._left = None

    def expose(self) -> None:
        """Call it before agents or columns are handed out."""
        if not self.in_reach:
            self.in_reach = True
            if not self.model._acting:
                self.hand_over()

    def look(self) -> int | None:
        """`period`, brought up to date."""
        if self._left is not None and self.period is None:
            now = _state(self.model)
            changed = any(now.get(key, was) != was for key, was in self._left.items())
            if changed or any(
                _is_filled(self.model, key) for key in now.keys() - self._left.keys()
            ):
                self.period = self.model.period
        return self.period


def _state(model: Any) -> dict[Any, Any]:
    state: dict[Any, Any] = {"parameters": model.params}
    for kind, sector in model.sectors.items():
        blocks = set()
        for name, column in sector.table.items():
            whole = column.base if isinstance(column.base, np.ndarray) else column
            if id(whole) not in blocks:  # most columns share one
                blocks.add(id(whole))
                state["column", kind, name] = _checksum(whole)
        state["agents", kind] = _own_values(sector)
    for at, ledger in enumerate(model.ledgers):
        state["ledger", at] = _checksum(ledger.loans)
    for name in vars(model).keys() - model._core_attributes:
        state["attribute", name] = _comparable(vars(model)[name])
    return state


def _own_values(sector: Sector[Agent]) -> dict[str, list[Any]]:
    """By ordinary attribute, what each agent has."""
    names = {name for cls in sector.blocks for name in sector.table.own_names(cls)}
    return {
        name: [_comparable(vars(agent).get(name)) for agent in sector.members]
        for name in (names if sector.has_members else ())
    }


def _comparable(value: Any) -> Any:
    """None for a list, which may be long, and for NaN, which differs from itself."""
    return value if type(value) in _SIMPLE and value == value else None


def _is_filled(model: SectorModel, key: Any) -> bool:
    """A column comes into being when it is first read, which is no edit."""
    if key[0] != "column":
        return False
    table = model.sectors[key[1]].table
    return bool((table[key[2]] != table.declared[key[2]].start).any())


def _checksum(values: NDArray[Any]) -> int:
    if values.dtype.hasobject:
        return 0
    flat = np.ascontiguousarray(values).reshape(-1).view(np.uint8)
    return crc32(flat.data) if len(flat) % 8 else _mixed(flat.view(np.uint64))


@njit(cache=True)
def _mixed(words: NDArray[np.uint64]) -> Any:
    """Each word has its own odd weight, so one change always shows, and a swap nearly always."""
    total = np.uint64(0)
    for at in range(len(words)):
        total += (words[at] ^ (words[at] >> np.uint64(32))) * np.uint64(2 * at + 1)
    return total


class WatchedSector(Sector[A]):
    """A sector that says when it hands out a column."""

    def values(self, name: str) -> NDArray[Any]:
        if not self.model._acting:
            self.model._hand_edits.expose()
        return super().values(name)
