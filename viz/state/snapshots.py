"""Copies of a model along its run, in bounded memory, from which any period can be replayed."""

from copy import copy
from typing import Self

from ...model import Economy
from ..server.limits import SNAPSHOT_BYTES

MOST = 64
OVERHEAD_BYTES = 60_000  # a model's Python objects and random streams
AGENT_BYTES = 700  # an agent object, where a user's class needs them


class Snapshots:
    """Evenly spaced, without their series. When there are too many, every other one goes."""

    def __init__(self) -> None:
        self.spacing = 25
        self.kept: list[Economy] = []

    def offer(self, model: Economy) -> None:
        """Keep a copy if one is due. Call it straight after a step, before any intervention."""
        if model.period % self.spacing or (self.kept and self.kept[-1].period >= model.period):
            return
        snapshot = model.fork()
        snapshot.datacollector.keep(0)
        self.kept.append(snapshot)
        while len(self.kept) > 2 and (len(self.kept) > MOST or self.size > SNAPSHOT_BYTES):
            self.spacing *= 2
            self.kept = [each for each in self.kept if each.period % self.spacing == 0]

    @property
    def size(self) -> int:
        """Roughly, in bytes."""
        return sum(map(_size, self.kept))

    def latest(self, period: int) -> Economy | None:
        """The last one taken at or before `period`. Fork it; never run it."""
        return next((each for each in reversed(self.kept) if each.period <= period), None)

    def until(self, period: int) -> Self:
        """Those that stay true when the run changes after `period`."""
        earlier = copy(self)
        earlier.kept = [each for each in self.kept if each.period <= period]
        while earlier.spacing > 25 and earlier.spacing * 8 > period:
            earlier.spacing //= 2
        return earlier


def _size(model: Economy) -> int:
    size = OVERHEAD_BYTES + sum(ledger.loans.nbytes for ledger in model.ledgers)
    for sector in model.sectors.values():
        size += sum(column.nbytes for column in sector.table.values())
        size += sector.has_members * len(sector) * AGENT_BYTES
    return size
