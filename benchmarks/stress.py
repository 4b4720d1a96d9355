"""Stress tests on users' networks, in time and memory."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from creditnet.analysis.contagion import METHODS
from creditnet.experiments import stress

from .processes import cost
from .report import Result, seconds_per_call, show

SAMPLED = 40
"""The dense loop fails this many banks, and its time is scaled up to all of them."""


def network(banks: int, links_each: int = 10) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Random loans. A bank lends about 80% of its equity, so distress takes many rounds to fade."""
    rng = np.random.default_rng(1)
    ids = np.array([f"bank {at}" for at in range(banks)], object)
    lenders = np.repeat(np.arange(banks), links_each)
    borrowers = (lenders + rng.integers(1, banks, len(lenders))) % banks
    amounts = rng.lognormal(0, 1, len(lenders))
    lent, borrowed = (np.bincount(side, amounts, banks) for side in (lenders, borrowers))
    equity = lent / rng.uniform(0.4, 1.2, banks)
    assets = 10 * equity + borrowed
    sheets = {"external_assets": assets, "external_liabilities": assets + lent - borrowed - equity}
    return (
        pd.DataFrame({"lender": ids[lenders], "borrower": ids[borrowers], "amount": amounts}),
        pd.DataFrame({"id": ids, "equity": equity, **sheets}),
    )


def dense_loop(loans: pd.DataFrame, banks: pd.DataFrame, method: str) -> Callable[[], list[float]]:
    """The papers' rounds as products with a full matrix, for the first `SAMPLED` banks."""
    ids, equity = pd.Index(banks["id"]), banks["equity"].to_numpy()
    impact = np.zeros((len(ids), len(ids)))
    places = ids.get_indexer(loans["lender"]), ids.get_indexer(loans["borrower"])
    np.add.at(impact, places, loans["amount"] / equity[places[0]])
    if method == "debtrank-single-hit":
        impact = np.minimum(impact, 1)

    def score(bank: int) -> float:
        first = np.zeros(len(ids))
        first[bank] = 1
        before, now = np.zeros(len(ids)), first
        while np.abs(now - before).max() > 1e-12:
            if method == "debtrank-single-hit":
                after = now + impact @ np.where(before == 0, now, 0)
            else:
                after = first + impact @ (now if method == "debtrank" else np.floor(now))
            before, now = now, np.minimum(1, after)
        return equity @ (now - first) / equity.sum()

    return lambda: [score(bank) for bank in range(SAMPLED)]


def speed(method: str, size: int = 2_000) -> list[Result]:
    loans, banks = network(size)
    ours, dense = partial(stress, loans, banks, method), dense_loop(loans, banks, method)
    np.testing.assert_allclose(ours().table["score"][:SAMPLED], dense(), atol=1e-9)
    seconds = seconds_per_call({"ours": ours, "dense": dense}, rounds=3)
    ratio = seconds["dense"] * size / SAMPLED / seconds["ours"]
    return [
        Result(f"{size:,} banks in turn, {method}", seconds["ours"], "s"),
        Result("  against a dense NumPy loop", ratio, "×", at_least=20),
    ]


def memory(size: int = 100_000) -> list[Result]:
    """The whole command, from CSV files to its output, in a process of its own."""
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for name, table in zip(("loans", "banks"), network(size), strict=True):
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        for method, shock in (("debtrank", "bank 0"), ("clearing", "all=0.1")):
            options = ["--banks", "banks.csv", "--method", method, "--shock", shock]
            command = ["-m", "creditnet.cli", "stress", "loans.csv", *options, "--out", "out.csv"]
            spent = cost(*command, folder=folder)
            results += [
                Result(f"One shock, {size:,} banks, {method}", spent.megabytes, "MB", at_most=1000),
                Result("  the whole command", spent.processor, "s"),
            ]
    return results


def main() -> None:
    show("Stress tests", [*(row for method in METHODS for row in speed(method)), *memory()])
