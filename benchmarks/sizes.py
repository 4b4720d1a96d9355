"""Each economy's period at 1, 10 and 100 times its size, beside plain Mesa and BAM Engine."""

import logging
import sys
import tracemalloc
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from creditnet.model import Economy, economy_class

from .processes import cost
from .report import Result, seconds_per_call, show, show_table
from .steps import settled, stepping, yardstick

SCALES = (1, 10, 100)
SIZES = {
    "early-warning": ("n_firms", "n_banks"),
    "policy": ("n_firms", "n_banks"),
    "accelerator": ("n_downstream", "n_upstream", "n_banks"),
    "supply-chain": ("firms_per_level",),
    "interbank": ("n_households", "n_firms"),
}
LEAST_SPEED_UP = {
    "early-warning": 60,
    "policy": 12,
    "accelerator": 30,
    "supply-chain": 30,
    "interbank": 5,
}
MILLION = """
from creditnet.model import EarlyWarningModel
EarlyWarningModel(seed=1, n_firms=1_000_000, n_banks=100_000).run(100).check()
"""


def scaled(name: str, scale: int) -> dict[str, Any]:
    """The parameters for `scale` times the agents. A household still sees as many shops."""
    defaults = dict(economy_class(name).parameter_class())
    sizes = {size: defaults[size] * scale for size in SIZES[name]}
    return sizes | ({"shops_seen": defaults["shops_seen"] / scale} if name == "interbank" else {})


def peak_bytes(name: str, scale: int) -> int:
    """The most that is allocated while an economy is built and runs 50 periods, libraries aside."""
    tracemalloc.start()
    economy_class(name)(seed=1, **scaled(name, scale)).run(50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def agents(model: Economy) -> int:
    return sum(map(len, model.sectors.values()))


def bam_engine() -> tuple[Callable[[], object], int] | None:
    """A period at its default size, logging off and past its first periods; and its agents."""
    if not find_spec("bamengine"):
        print('BAM Engine is left out; pip install ".[bench]" adds it.', file=sys.stderr)
        return None
    import bamengine

    logging.disable(logging.INFO)  # the import turns it on for everyone, and Mesa logs each step
    simulation = bamengine.Simulation.init(seed=1, log_level="ERROR")
    for _ in range(20):
        simulation.step()
    return simulation.step, simulation.n_firms + simulation.n_households + simulation.n_banks


def main() -> None:
    models = {(name, by): settled(name, **scaled(name, by)) for name in SIZES for by in SCALES}
    calls: dict[Any, Callable[[], object]] = {"plain Mesa": yardstick()}
    counts: dict[Any, int] = {key: agents(model) for key, model in models.items()}
    counts["plain Mesa"] = counts["early-warning", 1]
    if bam := bam_engine():
        calls["BAM Engine"], counts["BAM Engine"] = bam
    seconds = seconds_per_call(calls | {key: stepping(model) for key, model in models.items()})
    megabytes = {key: peak_bytes(*key) / 1e6 for key in models}
    plain = seconds["plain Mesa"]
    pace = {key: counts[key] / each for key, each in seconds.items()}
    show_table(
        "A period, collection included",
        ("Economy", "Agents", "ms", "Plain Mesa periods", "Agent-steps/s", "Peak MB"),
        [
            (
                key if isinstance(key, str) else "{} ×{}".format(*key),
                *(counts[key], 1000 * each, each / plain, pace[key], megabytes.get(key)),
            )
            for key, each in seconds.items()
        ],
    )

    results = [
        Result(f"Speed against plain Mesa, {name}", plain / seconds[name, 1], "×", at_least=least)
        for name, least in LEAST_SPEED_UP.items()
    ]
    if bam:
        lead = pace["early-warning", 1] / pace["BAM Engine"]
        results.append(Result("Agent-steps against BAM Engine", lead, "×", at_least=2))
    hundredfold = seconds["early-warning", 100] / plain
    results.append(Result("Early warning ×100", hundredfold, "plain periods", at_most=1.8))
    for what, figures in (("time", seconds), ("memory", megabytes)):
        most = max(figures[name, 10] / figures[name, 1] for name in SIZES)
        results.append(Result(f"Ten times the size: {what}, at worst", most, "×", at_most=12))
    million = cost("-c", MILLION)
    results += [
        Result("A million firms, the whole process", million.megabytes, "MB", at_most=2000),
        Result("  100 periods, from the start of Python", million.seconds, "s"),
    ]
    show("Periods against their targets", results)
