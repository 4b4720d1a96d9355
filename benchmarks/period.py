"""What a period of the early-warning economy costs, against plain Mesa, BAM Engine and its size.

Run with `python -m benchmarks.period`. BAM Engine comes with the `bench` extra.
"""

import logging
import sys
import tracemalloc
from collections.abc import Callable
from importlib.util import find_spec

import psutil

from creditnet.model import EarlyWarningModel

from .report import Result, seconds_per_call, show, yardstick

BATCH = 400  # the periods of a published run that follow its burn-in


def economy(scale: int = 1) -> EarlyWarningModel:
    """Past its burn-in, with `scale` times the firms and banks."""
    model = EarlyWarningModel(seed=1, n_firms=500 * scale, n_banks=50 * scale)
    return model.run(model.burn_in)


def periods_of(model: EarlyWarningModel) -> Callable[[], object]:
    """Each call repeats the same periods, so that a quick model does not drift further."""
    return lambda: model.fork().run(BATCH)


def peak_memory(scale: int) -> int:
    """Bytes allocated at the peak of building an economy and running it, libraries aside."""
    tracemalloc.start()
    economy(scale)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth_over_models() -> float:
    """The process's peak memory over models 101 to 200, against that over the first hundred."""
    sizes = []
    for seed in range(200):
        _ = EarlyWarningModel(seed=seed).run(10).graph  # which makes the agent objects too
        sizes.append(psutil.Process().memory_info().rss)
    return max(sizes[100:]) / max(sizes[:100])


def bam_engine() -> tuple[Callable[[], object], int]:
    """A period at its default size, logging off and past its first periods; and its agents."""
    import bamengine

    logging.disable(logging.INFO)  # the import turns it on for everyone, and Mesa logs each step

    simulation = bamengine.Simulation.init(seed=1, log_level="ERROR")
    for _ in range(20):
        simulation.step()
    return simulation.step, simulation.n_firms + simulation.n_households + simulation.n_banks


def main() -> None:
    growth = growth_over_models()  # first, while no larger model has left room to grow into
    model = economy()
    long_run = economy().run(1900)
    looked_at = long_run.fork()
    agents = len(looked_at.agents)
    calls = {
        "default": periods_of(model),
        "large": periods_of(economy(10)),
        "plain": yardstick(),
        "fork": long_run.fork,
        "fork with agents": looked_at.fork,
    }
    bam_agents = 0
    if find_spec("bamengine"):
        calls["bam"], bam_agents = bam_engine()
    else:
        print('BAM Engine is left out; pip install ".[bench]" adds it.', file=sys.stderr)

    seconds = seconds_per_call(calls, rounds=5)
    period = seconds["default"] / BATCH
    results = [
        Result("A period, collection included", period * 1000, "ms"),
        Result("A period in plain Mesa", seconds["plain"] * 1000, "ms"),
        Result("Speed against plain Mesa", seconds["plain"] / period, "×", at_least=30),
        Result("Agent-steps per second", agents / period),
    ]
    if bam_agents:
        lead = (agents / period) / (bam_agents / seconds["bam"])
        results.append(Result("Agent-steps against BAM Engine", lead, "×", at_least=1))
    results += [
        Result(f"{what} at ten times the size", ratio, "×", at_most=12)
        for what, ratio in (
            ("Time", seconds["large"] / seconds["default"]),
            ("Memory", peak_memory(10) / peak_memory(1)),
        )
    ]
    results += [
        Result(what, seconds[call] / period, "periods", at_most=20)
        for what, call in (
            ("A fork at period 2,000", "fork"),
            ("The same with agent objects made", "fork with agents"),
        )
    ]
    results.append(Result("Memory over 200 models / 100", growth, "×", at_most=1.05))
    show("The early-warning period", results)


if __name__ == "__main__":
    main()
