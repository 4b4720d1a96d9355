"""Where the nodes go, in a square from −1 to 1. A place depends on the row, so survivors stay."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...agents import Agent, Sector
from ...model import Economy

Points = NDArray[np.float64]
Layout = Callable[[Economy], dict[str, Points]]

GOLDEN_TURN = (3 - math.sqrt(5)) * math.pi


def drawn_sectors(model: Economy) -> dict[str, Sector[Agent]]:
    """The sectors on the network, borrowers first."""
    return {kind: model.sectors[kind] for kind in model.view.nodes or model.sectors}


def layouts_of(economy: type[Economy]) -> dict[str, Layout]:
    """An economy's own layouts, or else fresh general ones."""
    return dict(economy.view.layouts) or {"Rings": rings, "Clusters": Clusters(), "Rows": rows}


def rings(model: Economy) -> dict[str, Points]:
    """Lenders in the middle, and each tier of borrowers in a band around them."""
    sectors = drawn_sectors(model)
    inwards = zip(sectors.items(), _bands(len(sectors)), strict=True)
    return {kind: _sunflower(len(sector), *band) for (kind, sector), band in inwards}


def rows(model: Economy) -> dict[str, Points]:
    """Lenders along the top, and borrowers below them."""
    sectors = drawn_sectors(model)
    depths = np.sqrt([len(sector) for sector in sectors.values()])
    gap = 0.6 / max(len(sectors) - 1, 1)
    depths *= (2 - gap * (len(sectors) - 1)) / depths.sum()
    places, bottom = {}, 1.0
    for (kind, sector), depth in zip(sectors.items(), depths.tolist(), strict=True):
        lines = max(1, round(math.sqrt(len(sector) * depth / 2.4)))
        row = np.arange(len(sector))
        across, down = (row + 0.5) / len(sector), (row % lines + 0.5) / lines
        if lines > 1:  # upright columns, every other line shifted by half
            across = (row // lines + 0.25 + row % lines % 2 / 2) / math.ceil(len(sector) / lines)
        places[kind] = np.column_stack([2 * across - 1, bottom - depth * down])
        bottom -= depth + gap
    return places


class Clusters:
    """Borrowers gather round their main lender; those with none wait on the rim.

    They sit on a lattice so that none overlap, and one moves only when its main lender changes.
    """

    def __init__(self) -> None:
        self._seats: dict[int, tuple[int, int]] = {}  # borrower: its hub, and its cell
        self._sizes: tuple[int, ...] = ()

    def __call__(self, model: Economy) -> dict[str, Points]:
        *borrowers, hubs = drawn_sectors(model).values()
        sizes = tuple(len(sector) for sector in (*borrowers, hubs))
        if not borrowers:
            return rings(model)
        if sizes != self._sizes:
            self._seats, self._sizes = {}, sizes
        lattice = _lattice(sum(sizes[:-1]), len(hubs))
        main = np.concatenate([_main_lenders(model, hubs, sector) for sector in borrowers])
        self._seat(main.tolist(), lattice)
        points = _sunflower(len(main), 0.9, 1.0).copy()
        points[list(self._seats)] = lattice.points[[cell for _, cell in self._seats.values()]]
        parts = [*np.split(points, np.cumsum(sizes[:-2], dtype=int)), lattice.points[lattice.hubs]]
        return dict(zip(drawn_sectors(model), parts, strict=True))

    def _seat(self, main: list[int], lattice: "_Lattice") -> None:
        seats = self._seats = {at: seat for at, seat in self._seats.items() if main[at] == seat[0]}
        taken = bytearray(lattice.closed)
        for _, cell in seats.values():
            taken[cell] = True
        tried = [0] * len(lattice.hubs)
        for at, hub in enumerate(main):
            if hub >= 0 and at not in seats:
                while taken[
                    cell := (lattice.hubs[hub] + lattice.outwards[tried[hub]]) % len(taken)
                ]:
                    tried[hub] += 1
                taken[cell], seats[at] = True, (hub, cell)


class _Lattice:
    """A triangular lattice in a disc. One step in a cell's number is the same move everywhere."""

    def __init__(self, borrowers: int, hubs: int) -> None:
        radius = math.sqrt((2.2 * borrowers + 20 * hubs + 20) * math.sqrt(3) / 2 / math.pi)
        half = math.ceil(2.4 * radius)
        down, along = np.indices((2 * half + 1, 2 * half + 1)).reshape(2, -1) - half
        self.points = np.column_stack([along + down / 2, down * math.sqrt(3) / 2]) * 0.84 / radius
        distance = np.hypot(*self.points.T)
        nearest_first = np.argsort(distance, kind="stable")
        self.outwards: list[int] = (nearest_first - nearest_first[0]).tolist()
        x, y = (_sunflower(hubs, 0.0, 0.74) * radius / 0.84).T
        line = np.rint(y * 2 / math.sqrt(3))
        cells = nearest_first[0] + line * (2 * half + 1) + np.rint(x - line / 2)
        self.hubs: list[int] = cells.astype(int).tolist()
        closed = distance > 0.84
        closed[np.add.outer(self.hubs, self.outwards[:13]).ravel()] = True  # room for the hub
        self.closed = closed.tobytes()


_lattice = lru_cache(maxsize=8)(_Lattice)


def _main_lenders(
    model: Economy, lenders: Sector[Agent], borrowers: Sector[Agent]
) -> NDArray[np.intp]:
    """For each borrower, the row of the lender that it owes most, or −1."""
    main = np.full(len(borrowers), -1)
    for ledger in model.ledgers:
        if ledger.creditors is lenders and ledger.debtors is borrowers:
            for links in (ledger.links, ledger.write_offs):  # a failure is shown where it happened
                rising = np.argsort(links["amount"], kind="stable")
                main[links["debtor"][rising]] = links["creditor"][rising]
    return main


@cache
def _bands(tiers: int) -> list[tuple[float, float]]:
    if tiers < 3:
        return [[(0.0, 1.0)], [(0.68, 1.0), (0.0, 0.46)]][tiers - 1]
    edges = np.linspace(1, 0.4, tiers).tolist()
    return [*((inner + 0.1, outer) for outer, inner in pairwise(edges)), (0, 0.38)]


@lru_cache(maxsize=32)
def _sunflower(count: int, inner: float, outer: float) -> Points:
    """Points spread evenly over a ring."""
    row = np.arange(count)
    radius = np.sqrt(inner**2 + (outer**2 - inner**2) * (row + 0.5) / count)
    return np.column_stack([radius * np.cos(row * GOLDEN_TURN), radius * np.sin(row * GOLDEN_TURN)])
