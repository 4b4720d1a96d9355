"""What is run: the economy left alone, and one history forked under every policy."""

from typing import Any

from ....model import PolicyModel
from ..experiment import Experiment, Run

BASELINE, FORKS = "Published parameters", "Every policy, from one history"
PAPER_RUNS = 35
START = PolicyModel.parameter_class.declared()["policy_start"].default

TRIGGERS = ("degree", "credit", "credit+degree")
GROWTH_RATES = (0.05, 0.075, 0.1, 0.125)
# The paper's text names only some points of Figs. 5-8; the others are ours.
CAPS = (9, 7, 4, 3, 2)
CHANCES = (0.165, 0.28, 0.35)
SHARES = {"size": (0.05, 0.1, 0.2, 0.3), "connectivity": (0.05, 0.1, 0.2, 0.3, 0.5)}

NONE, PERMANENT, EWP, RANDOM = "no policy", "permanent", "credit+degree 0.125", "random 0.165"


def capped(cap: float) -> str:
    """The name of the permanent policy at this cap."""
    return PERMANENT if cap == 5 else f"permanent, cap {cap}"


ARMS: dict[str, dict[str, Any]] = {
    NONE: {"policy": "none"},
    PERMANENT: {"policy": "permanent"},
    **{
        f"{policy} {level}": {"policy": policy, "policy_threshold": level}
        for policy, levels in {**dict.fromkeys(TRIGGERS, GROWTH_RATES), **SHARES}.items()
        for level in levels
    },
    **{f"random {chance}": {"policy": "random", "policy_chance": chance} for chance in CHANCES},
    **{capped(cap): {"policy": "permanent", "leverage_cap": cap} for cap in CAPS},
}


def fork_under_every_policy(run: Run[PolicyModel]) -> dict[str, dict[str, Any]]:
    """Each policy's series, from the year before it starts."""
    run.advance(START)
    branches = {}
    for arm, settings in ARMS.items():
        branch, flagged = run.model.fork(), run.flag
        branch.set(**settings)
        run.advance(model=branch)
        if run.flag and not flagged:
            run.flag += f" Policy: {arm}."
        columns = branch.datacollector.columns()
        branches[arm] = {
            name: columns[name][START - branch.periods_per_year :].copy()
            for name in ("output", "share_restricted", "collapsed")
        }
    return branches


EXPERIMENTS = (
    Experiment(BASELINE, runs=10 * PAPER_RUNS, quick_runs=PAPER_RUNS),
    Experiment(FORKS, runs=3 * PAPER_RUNS, quick_runs=10, conduct=fork_under_every_policy),
)
