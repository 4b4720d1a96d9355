"""A period under other policies, scenarios and switches; a fork; and memory over many models."""

import psutil

from creditnet.model import EarlyWarningModel

from .report import Result, seconds_per_call, show
from .sizes import LEAST_SPEED_UP
from .steps import settled, stepping, yardstick

POLICY_FROM_THE_START = {"policy_start": 368}  # the end of the burn-in
VARIANTS = {
    "early-warning, risk-averse": ("early-warning", {"risk_aversion": 0.3}),
    **{
        f"policy, {policy}": ("policy", {"policy": policy, **POLICY_FROM_THE_START})
        for policy in ("permanent", "credit+degree", "size")
    },
    "accelerator, random matching": ("accelerator", {"matching": "random"}),
    "supply-chain, scenario 2": ("supply-chain", {"paper_scenario": 2}),
    "supply-chain, scenario 3": ("supply-chain", {"paper_scenario": 3}),
    "interbank, liquidation": ("interbank", {"liquidation": True}),
}
WITH_A_TARGET = ("policy", "accelerator", "supply-chain")


def growth_over_models() -> float:
    """The process's peak memory over models 101 to 200, against that over the first hundred."""
    sizes = []
    for seed in range(200):
        _ = EarlyWarningModel(seed=seed).run(10).graph  # which makes the agent objects too
        sizes.append(psutil.Process().memory_info().rss)
    return max(sizes[100:]) / max(sizes[:100])


def main() -> None:
    growth = growth_over_models()
    long_run = EarlyWarningModel(seed=1).run(2000)
    looked_at = long_run.fork()
    _ = looked_at.agents
    forks = {"A fork at period 2,000": long_run.fork, "  with agent objects made": looked_at.fork}
    steps = {what: stepping(settled(name, **given)) for what, (name, given) in VARIANTS.items()}
    seconds = seconds_per_call(
        {"plain": yardstick(), "period": stepping(settled("early-warning")), **steps, **forks}
    )
    results = [
        Result(
            f"Against plain Mesa: {what}",
            seconds["plain"] / seconds[what],
            "×",
            at_least=LEAST_SPEED_UP[name] if name in WITH_A_TARGET else None,
        )
        for what, (name, _) in VARIANTS.items()
    ]
    results += [
        Result(what, seconds[what] / seconds["period"], "periods", at_most=20) for what in forks
    ]
    results.append(Result("Memory over 200 models / 100", growth, "×", at_most=1.05))
    show("Variants and forks", results)
