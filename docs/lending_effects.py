"""Rewrite the tables on who lends to whom: python docs/lending_effects.py

Each stands between `<!-- lending: NAME -->` and `<!-- end -->` on its economy's page.
"""

import re
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from creditnet.experiments import RunWarning, summarise_runs
from creditnet.model import Economy, economy_class

PAGES = Path(__file__).with_name("economies")
RUNS, SEED = 100, 1
CHOICES = [("lender_choice", each) for each in ("best-connected", "largest", "safest")]
LIMITS = [("most_lenders", 1), ("most_lenders", 3)]
CHANGES = {
    "early-warning": [*CHOICES, *LIMITS, ("largest_share", 0.2), ("largest_share", 0.05)],
    "policy": [*CHOICES, *LIMITS, ("largest_share", 0.1), ("largest_share", 1)],
}
STATISTICS = {
    "mean_k": ("Mean k", 3),
    "growth_sd": ("Growth volatility", 3),
    "crisis_probability": ("Crisis probability", 3),
    "mean_output": ("Mean output", 0),
}


def with_firms_searching(economy: str) -> type[Economy]:
    """In the papers banks search, and the policy economy has no parameter for that."""
    stock = economy_class(economy)

    class FirmsSearch(stock):
        def populate(self) -> None:
            self.params = self.params.model_copy(update={"search": "firms"})
            super().populate()

    return FirmsSearch


def runs_of(economy: str | type[Economy], params: dict[str, Any]) -> pd.DataFrame:
    """A row per seed. Runs that collapse count like any other."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RunWarning)
        return summarise_runs(economy, runs=RUNS, seed=SEED, params=params, workers=-1)


def row(label: str, runs: pd.DataFrame, published: pd.DataFrame) -> str:
    """Means, in bold where they differ from the published setting's by over two standard errors."""
    cells = [label]
    for name, (_, digits) in STATISTICS.items():
        gaps = runs[name] - published[name]
        text = f"{runs[name].mean():,.{digits}f} ± {runs[name].sem():,.{digits}f}"
        cells.append(f"**{text}**" if abs(gaps.mean()) > 2 * gaps.sem() else text)
    return f"| {' | '.join(cells)} | {(runs['status'] != 'ok').sum()} |\n"


def table(economy: str) -> str:
    """One change at a time, on the same seeds."""
    header = ["Setting", *(label for label, _ in STATISTICS.values()), "Runs flagged or stopped"]
    published = runs_of(economy, {})
    rows = [row("As published", published, published)]
    control = runs_of(with_firms_searching(economy), {})
    rows.append(row("Firms search, at random", control, published))
    for name, value in CHANGES[economy]:
        rows.append(row(f"`{name}={value}`", runs_of(economy, {name: value}), published))
    return f"| {' | '.join(header)} |\n{'|---' * len(header)}|\n{''.join(rows)}"


def main() -> None:
    """It takes some minutes."""
    for economy in CHANGES:
        page, opening = PAGES / f"{economy}.md", f"<!-- lending: {economy} -->\n"
        made = opening + table(economy)
        text = re.sub(f"{opening}.*?(?=<!-- end -->)", made, page.read_text("utf-8"), flags=re.S)
        page.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
