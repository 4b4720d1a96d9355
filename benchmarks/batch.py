"""What a batch costs beyond its runs, what a second worker brings, and whether memory grows.

Every case is a fresh process, timed by the clock from start to end, as a user meets it: imports,
starting workers, tables and figures all count. Run it on an idle machine. It takes several minutes;
`--runs 40` gives a rough look, in which the fixed costs weigh ten times as much.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import mesa
import psutil

from .plain_mesa import PlainEarlyWarning
from .report import Result, show

PERIODS = 500
PLAIN_RUNS = 3

BARE = """
from creditnet.experiments import run_seeds
from creditnet.model import EarlyWarningModel
for seed in run_seeds(1, {runs}):
    EarlyWarningModel(seed=seed).run({periods}).series()
"""


@dataclass(frozen=True)
class Cost:
    """`processor` and `megabytes` are those of the main process, without its workers."""

    seconds: float
    processor: float
    megabytes: float


def cost(*arguments: str) -> Cost:
    """Run Python with these arguments, and watch it."""
    start, processor, peak = time.perf_counter(), 0.0, 0
    process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            processor = sum(process.cpu_times()[:2])
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed.")
    return Cost(time.perf_counter() - start, processor, peak / 1e6)


def batch(runs: int, workers: int = 1) -> Cost:
    """`creditnet batch` on the published economy."""
    flags = f"--runs {runs} --periods {PERIODS} --seed 1 --workers {workers}".split()
    with tempfile.TemporaryDirectory() as folder:
        return cost("-m", "creditnet.cli", "batch", "early-warning", *flags, "--out", folder)


def plain_seconds_per_run() -> float:
    """Mesa's own `batch_run`, on the plain Mesa economy, in this process."""
    start = time.process_time()
    mesa.batch_run(
        PlainEarlyWarning,
        {"run_seed": range(PLAIN_RUNS)},
        number_processes=1,
        max_steps=PERIODS,
        data_collection_period=1,
        display_progress=False,
    )
    return (time.process_time() - start) / PLAIN_RUNS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    runs = parser.parse_args().runs
    few, many = runs // 2, runs * 5

    cost("-c", BARE.format(runs=1, periods=PERIODS))  # fills numba's cache
    bare = cost("-c", BARE.format(runs=runs, periods=PERIODS))
    one, two = batch(runs), batch(runs, workers=2)
    small, large = batch(few), batch(many)
    results = [
        Result("One worker / bare runs", one.seconds / bare.seconds, "×", at_most=1.15),
        Result("The same, in processor time", one.processor / bare.processor, "×", at_most=1.15),
        Result("Throughput, two workers / one", one.seconds / two.seconds, "×", at_least=1.7),
        Result(
            f"Peak memory, {many:,} runs / {few:,}",
            large.megabytes / small.megabytes,
            "×",
            at_most=1.2,
        ),
        Result(f"Peak memory at {many:,} runs", large.megabytes, "MB"),
        Result("Runs per second, one worker", runs / one.seconds),
        Result("Mesa's batch_run / batch", plain_seconds_per_run() * runs / one.processor, "×"),
    ]
    show(f"A batch of {runs:,} runs of {PERIODS} periods", results)


if __name__ == "__main__":
    main()
