"""What the benchmarks share: interleaved timing, and the table of results against targets."""

import platform
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import TypeVar

import psutil
from rich.console import Console
from rich.table import Table

Key = TypeVar("Key")


@dataclass(frozen=True)
class Result:
    """A measured figure and, if it has one, the bound it should meet."""

    what: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    def cells(self) -> tuple[str, ...]:
        measured = f"{_text(self.value)} {self.unit}".strip()
        if self.at_least is not None:
            return self.what, measured, f"≥ {self.at_least:g}", _met(self.value >= self.at_least)
        if self.at_most is not None:
            return self.what, measured, f"≤ {self.at_most:g}", _met(self.value <= self.at_most)
        return self.what, measured, "", ""


def _met(met: bool) -> str:
    return "met" if met else "MISSED"


def _text(cell: str | float | None) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return format(cell, ",.0f" if abs(cell) >= 100 else ".3g")


def show(title: str, results: list[Result]) -> None:
    """Print the results beside their targets."""
    show_table(title, ("What", "Measured", "Target", ""), [each.cells() for each in results])


def show_table(
    title: str, columns: Sequence[str], rows: Iterable[Sequence[str | float | None]]
) -> None:
    """Print a table, and what it was measured on."""
    machine = (
        f"Python {platform.python_version()}, Mesa {version('mesa')}, "
        f"{psutil.cpu_count()} cores, {platform.machine()}"
    )
    table = Table(*columns, title=title, caption=machine)
    for row in rows:
        table.add_row(*map(_text, row))
    Console().print(table)


def seconds_per_call(
    calls: Mapping[Key, Callable[[], object]], rounds: int = 7, spell: float = 0.3
) -> dict[Key, float]:
    """The median processor time of each call. They take turns, so a slow spell hits them all."""
    samples: dict[Key, list[float]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            start, count = time.process_time(), 0
            while (elapsed := time.process_time() - start) < spell or not count:
                call()
                count += 1
            samples[name].append(elapsed / count)
    return {name: statistics.median(values) for name, values in samples.items()}
