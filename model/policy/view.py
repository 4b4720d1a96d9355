"""What the dashboard and the plots show of the policy economy."""

from dataclasses import replace
from typing import Any

from ...agents.core.object_parameters import chosen_class
from ...agents.policy.parameters import PolicyParameters
from ...agents.policy.policies import NoPolicy
from ...agents.policy.policy_base import Policy
from ..early_warning.view import BANKS, BANKS_IN_K, FIRMS, starting_network_remark
from ..view import Chart, Mark, PolicyTiming, View
from .state import PolicyState


def _restricted(model: PolicyState) -> Any:
    return model.banks.values("restricted")


def _barred(model: PolicyState) -> Any:
    return model.firms.values("barred")


def _waiting(model: PolicyState) -> str | None:
    start = model.params.policy_start
    if model.params.policy == "none" or model.period >= start:
        return None
    return f"The policy waits until period {start + 1:,}. Lower policy_start for it to act sooner."


def _remark(model: PolicyState) -> str | None:
    return " ".join(filter(None, [_waiting(model), starting_network_remark(model)])) or None


def _first_period_of_policy(params: PolicyParameters) -> int | None:
    return None if chosen_class(params.policy, Policy) is NoPolicy else params.policy_start + 1


VIEW = View(
    charts=(
        Chart("Output", ("output",), crises=True),
        Chart("Concentration k", ("k",)),
        Chart("Credit", ("credit",)),
        Chart("Degree", ("degree",)),
        Chart("Firm leverage", ("firm_leverage",)),
        Chart("Policy", ("share_restricted", "share_barred")),
        Chart("Failures", ("firm_failures", "bank_failures")),
    ),
    nodes={
        "firm": replace(FIRMS, colour_range=(0.0, 9.0), facts={**FIRMS.facts, "Links": "n_links"}),
        "bank": replace(
            BANKS, colour_range=(0.0, 100.0), facts={**BANKS.facts, "Links": "n_links"}
        ),
    },
    marks=(
        BANKS_IN_K,
        Mark("Restricted banks", "bank", _restricted, "bar"),
        Mark("Barred firms", "firm", _barred, "dashed"),
    ),
    output="output",
    policy=PolicyTiming(
        _first_period_of_policy,
        ("policy", "policy_start", "leverage_cap", "policy_threshold", "policy_chance"),
    ),
    active="share_restricted",
    remark=_remark,
    # The last quarter that all policies share, so that one chosen in the page acts at once.
    opening_period=PolicyParameters.declared()["policy_start"].default,
)
