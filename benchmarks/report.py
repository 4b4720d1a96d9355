"""What the benchmarks share: interleaved timing, and the table of results against targets."""

import platform
import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.metadata import version

import psutil
from rich.console import Console
from rich.table import Table

from .plain_mesa import PlainEarlyWarning


@dataclass(frozen=True)
class Result:
    """A measured figure and, if it has one, the bound it should meet."""

    what: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    def cells(self) -> tuple[str, ...]:
        digits = ",.0f" if abs(self.value) >= 1000 else ".3g"
        measured = f"{self.value:{digits}} {self.unit}".strip()
        if self.at_least is not None:
            return self.what, measured, f"≥ {self.at_least:g}", _met(self.value >= self.at_least)
        if self.at_most is not None:
            return self.what, measured, f"≤ {self.at_most:g}", _met(self.value <= self.at_most)
        return self.what, measured, "", ""


def _met(met: bool) -> str:
    return "met" if met else "MISSED"


def show(title: str, results: list[Result]) -> None:
    """Print the results, and what they were measured on."""
    machine = (
        f"Python {platform.python_version()}, Mesa {version('mesa')}, "
        f"{psutil.cpu_count()} cores, {platform.machine()}"
    )
    table = Table("What", "Measured", "Target", "", title=title, caption=machine)
    for result in results:
        table.add_row(*result.cells())
    Console().print(table)


def seconds_per_call(
    calls: Mapping[str, Callable[[], object]], rounds: int = 7, spell: float = 0.3
) -> dict[str, float]:
    """The median processor time of each call. They take turns, so a slow spell hits them all."""
    samples: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            start, count = time.process_time(), 0
            while (elapsed := time.process_time() - start) < spell or not count:
                call()
                count += 1
            samples[name].append(elapsed / count)
    return {name: statistics.median(values) for name, values in samples.items()}


def yardstick() -> Callable[[], None]:
    """One period of the plain Mesa economy, past its burn-in."""
    model = PlainEarlyWarning()
    for _ in range(100):
        model.step()
    return model.step
