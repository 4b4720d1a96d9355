"""What a batch costs beyond its runs, and what a second worker brings.

Every case is a whole command: imports, starting workers, tables and figures all count.
"""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import mesa

from .plain_mesa import PlainEarlyWarning
from .processes import Cost, cost
from .report import Result, show

RUNS = 400
PERIODS = 500
PLAIN_RUNS = 3

BARE = """
from creditnet.experiments import run_seeds
from creditnet.model import EarlyWarningModel
for seed in run_seeds(1, {runs}):
    EarlyWarningModel(seed=seed).run({periods}).series()
"""


def batch(runs: int, workers: int = 1) -> Cost:
    """`creditnet batch` on the published economy."""
    flags = f"--runs {runs} --periods {PERIODS} --seed 1 --workers {workers}".split()
    with tempfile.TemporaryDirectory() as folder:
        return cost("-m", "creditnet.cli", "batch", "early-warning", *flags, "--out", folder)


def bare_seconds(processes: int) -> float:
    """The same number of runs with no batch around them, shared by separate processes."""
    script = BARE.format(runs=RUNS // processes, periods=PERIODS)
    with ThreadPoolExecutor(processes) as threads:
        return max(threads.map(lambda _: cost("-c", script).seconds, range(processes)))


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
    bare, one = bare_seconds(1), batch(RUNS)
    two, bare_two = batch(RUNS, workers=2), bare_seconds(2)
    results = [
        Result("One worker", RUNS / one.seconds, "runs/s"),
        Result("  its time over that of bare runs", one.seconds / bare, "×", at_most=1.15),
        Result("  against Mesa's batch_run", plain_seconds_per_run() * RUNS / one.processor, "×"),
        Result("Two workers", RUNS / two.seconds, "runs/s"),
        Result("  against one", one.seconds / two.seconds, "×", at_least=1.7),
        Result("Two bare processes against one", bare / bare_two, "×"),
    ]
    show(f"A batch of {RUNS:,} runs of {PERIODS} periods", results)
