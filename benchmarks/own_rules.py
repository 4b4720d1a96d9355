"""What a user's marked rule costs beside the stock rule that it replaces."""

from functools import partial
from typing import Any

import numpy as np

from creditnet.agents import Draw, Firm, rule

from .report import Result, seconds_per_call, show
from .sizes import scaled
from .steps import settled, stepping


class Taxed(Firm):
    @rule
    def earn(self) -> None:
        super().earn()
        self.profit = np.where(self.profit > 0, 0.99 * self.profit, self.profit)


class Capped(Firm):
    @rule
    def choose_leverage(self) -> None:
        super().choose_leverage()
        self.strategy = np.minimum(self.strategy, 13)


class Noisy(Firm):
    noise = Draw("normal", 1, 0.01)

    @rule
    def plan_borrowing(self) -> None:
        super().plan_borrowing()
        self.demand *= self.noise


CASES: dict[str, tuple[str, Any]] = {
    "earn, with a tax": ("earn", Taxed),
    "earn, for 30% of firms": ("earn", {Taxed: 0.3}),
    "choose_leverage, with a cap": ("choose_leverage", Capped),
    "plan_borrowing, with a Draw": ("plan_borrowing", Noisy),
}


def main() -> None:
    results = []
    for by in (1, 10):
        size = scaled("early-warning", by)
        stock = settled("early-warning", **size)
        for title, (name, mix) in CASES.items():
            own = settled("early-warning", firm_class=mix, **size)
            calls = {
                ("period", "stock"): stepping(stock),
                ("period", "own"): stepping(own),
                ("rule", "stock"): partial(stock.fork().firms.do, name),
                ("rule", "own"): partial(own.fork().firms.do, name),
            }
            seconds = seconds_per_call(calls, spell=0.1)
            period, alone = (seconds[n, "own"] / seconds[n, "stock"] for n in ("period", "rule"))
            results += [
                Result(f"{title}, {len(own.firms):,} firms: a period", period, "×", at_most=2),
                Result("  the rule alone", alone, "×", at_most=2),
            ]
    show("A user's marked rule, over the stock one", results)
