"""What each capital rule adds to an interbank run."""

from functools import partial
from typing import Any

from creditnet.agents.interbank.capital import CAPITAL_RULES
from creditnet.model import InterbankModel

from .report import Result, seconds_per_call, show


def whole_run(periods: int = InterbankModel.default_periods, **settings: Any) -> None:
    InterbankModel(seed=1, **settings).run(periods)


def main() -> None:
    whole_run(60, measure_risk=True, liquidation=True)  # compiles, and imports what is needed
    results = []
    for liquidation, note in ((False, ""), (True, ", with liquidation")):
        runs = {
            rule: partial(whole_run, capital_rule=rule, liquidation=liquidation)
            for rule in CAPITAL_RULES
        }
        seconds = seconds_per_call(runs, rounds=3)
        baseline = seconds.pop("baseline")
        results.append(Result(f"1,000 periods under baseline{note}", baseline, "s"))
        results += [
            Result(f"{rule}{note}", each / baseline, "×", at_most=5)
            for rule, each in seconds.items()
        ]
    show("A run under each capital rule", results)
