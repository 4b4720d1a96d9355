"""What a batch costs beyond its runs, and what a second worker brings.

Every case is a whole command: imports, starting workers, tables and figures all count.
"""

import tempfile
import time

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
    bare = cost("-c", BARE.format(runs=RUNS, periods=PERIODS))
    one, two = batch(RUNS), batch(RUNS, workers=2)
    results = [
        Result("One worker", RUNS / one.seconds, "runs/s"),
        Result("  its time over that of bare runs", one.seconds / bare.seconds, "×", at_most=1.15),
        Result("  against Mesa's batch_run", plain_seconds_per_run() * RUNS / one.processor, "×"),
        Result("Two workers", RUNS / two.seconds, "runs/s"),
        Result("  against one", one.seconds / two.seconds, "×", at_least=1.7),
    ]
    show(f"A batch of {RUNS:,} runs of {PERIODS} periods", results)
