"""What the live graph, users' lending rules, history and a starting network cost."""

import os
import statistics
import subprocess
import sys
import tarfile
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from creditnet.agents import Bank, Column, Firm
from creditnet.model import EarlyWarningModel

from .processes import cost
from .report import Result, seconds_per_call, show
from .sizes import scaled
from .steps import stepping, yardstick

RELEASE = "1e01efc"
ROOT = Path(__file__).parents[1]

TIMER = """
import sys, time
from creditnet.model import EarlyWarningModel
start = EarlyWarningModel(seed=1).run(100)
for _ in sys.stdin:
    model, before = start.fork(), time.process_time()
    model.run(200)
    print(time.process_time() - before, flush=True)
"""
LARGE_NETWORK = """
import numpy as np, pandas as pd
from creditnet.model import EarlyWarningModel
rng = np.random.default_rng(1)
firms, banks = (
    pd.DataFrame({"id": [f"{kind}{n}" for n in range(size)], "equity": rng.lognormal(log, 1, size)})
    for kind, size, log in (("F", 100_000, 0), ("B", 5_000, 3))
)
ends = {"bank": rng.choice(banks["id"], 300_000), "firm": rng.choice(firms["id"], 300_000)}
loans = pd.DataFrame({**ends, "amount": rng.lognormal(-1, 1, 300_000)})
loans = loans.groupby(["bank", "firm"], as_index=False).sum()
EarlyWarningModel.from_network(loans, firms, banks, seed=1).run(5).check()
"""


class ReadsNeighbours(Firm):
    lenders_equity: Column[float] = Column("The equity of all its lenders")

    def produce(self) -> None:
        network = self.model.network
        equities = [network.nodes[bank]["equity"] for bank in network[self.unique_id]]
        self.lenders_equity = sum(equities)
        super().produce()


class RichestOfFive(Firm):
    def choose_lenders(self, banks: list[Bank]) -> list[Bank]:
        return sorted(banks[:5], key=lambda bank: -bank.equity)


class RichestOfAll(Firm):
    def choose_lenders(self, banks: list[Bank]) -> list[Bank]:
        return sorted(banks, key=lambda bank: -bank.equity)


class Cautious(Bank):
    def offer(self, firm: Firm, asked: float) -> float:
        return min(asked, 2 * firm.equity)


CASES: dict[str, dict[str, Any]] = {
    "history": {"history": True},
    "every firm reads its neighbours": {"firm_class": ReadsNeighbours},
    "every firm ranks five banks": {"firm_class": RichestOfFive},
    "every firm ranks all banks": {"firm_class": RichestOfAll},
    "every bank has its own offer": {"bank_class": Cautious},
}


def against_release() -> float | None:
    """A stock period over the release's, in two processes that take turns. It needs a clone."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"Release {RELEASE} is left out: git does not have it.", file=sys.stderr)
        return None
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as tar:
            tar.extractall(folder / "creditnet", filter="data")
        (folder / "creditnet/namespace/__init__.py").rename(folder / "creditnet/__init__.py")
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        now, then = (
            stack.enter_context(subprocess.Popen([sys.executable, "-c", TIMER], env=env, **pipes))
            for env in (None, {**os.environ, "PYTHONPATH": str(folder)})
        )

        def seconds(process: Any) -> float:
            process.stdin.write(b"\n")
            return float(process.stdout.readline())

        return statistics.median(seconds(now) / seconds(then) for _ in range(101))


def main() -> None:
    models = {
        (name, by): EarlyWarningModel(seed=1, **scaled("early-warning", by), **keywords).run(20)
        for name, keywords in {"stock": {}, **CASES}.items()
        for by in (1, 10)
    }
    seconds = seconds_per_call(
        {"plain": yardstick(), **{k: stepping(m) for k, m in models.items()}}
    )
    results = []
    if ratio := against_release():
        results.append(Result(f"A stock period, over release {RELEASE}", ratio, "×", at_most=1))
    for name in CASES:
        if name == "history":
            ratio = seconds[name, 1] / seconds["stock", 1]
            results.append(Result("With history", ratio, "stock periods", at_most=1.5))
        else:
            ratio = seconds[name, 1] / seconds["plain"]
            results.append(Result(name.capitalize(), ratio, "plain Mesa periods", at_most=1))
        growth = seconds[name, 10] / seconds[name, 1]
        results.append(Result("  with ten times the agents", growth, "×", at_most=12))
    kept = models["history", 1]
    results.append(Result("History, a period", kept.history_keeper.size / kept.period / 1e3, "kB"))
    large = cost("-c", LARGE_NETWORK)
    results += [
        Result("100,000 firms and 300,000 loans from tables", large.megabytes, "MB", at_most=1000),
        Result("  and five periods, from the start of Python", large.seconds, "s"),
    ]
    show("The credit network", results)
