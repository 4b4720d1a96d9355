"""A period of the policy economy against the plain Mesa baseline: python -m benchmarks.policy"""

from collections.abc import Callable

from creditnet.model import PolicyModel

from .report import Result, seconds_per_call, show, yardstick

POLICIES = ("none", "permanent", "credit+degree", "size")


def last_years(start: PolicyModel, policy: str) -> Callable[[], object]:
    """The paper's 68 quarters under a policy. The fork keeps every timing on the same quarters."""

    def run() -> None:
        model = start.fork()
        model.set(policy=policy)
        model.run(model.default_periods - model.period)

    return run


def main() -> None:
    start = PolicyModel(seed=1)
    start.run(start.params.policy_start)
    periods = start.default_periods - start.period
    calls = {policy: last_years(start, policy) for policy in POLICIES}
    seconds = seconds_per_call({"plain Mesa": yardstick(), "fork": start.fork, **calls})
    period = {policy: (seconds[policy] - seconds["fork"]) / periods for policy in POLICIES}
    results = [
        Result("A plain Mesa period", seconds["plain Mesa"] * 1000, "ms"),
        Result("A policy period", period["none"] * 1000, "ms"),
        *(
            Result(f"Speed-up, policy {policy}", seconds["plain Mesa"] / each, "×", at_least=12)
            for policy, each in period.items()
        ),
        Result("A fork", seconds["fork"] / period["none"], "periods", at_most=20),
    ]
    show("The policy economy", results)


if __name__ == "__main__":
    main()
