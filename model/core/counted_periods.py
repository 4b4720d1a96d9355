"""The periods that statistics cover: those after the burn-in, or from a policy's start."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from typing import Self

from ...agents import Parameters
from ...support.errors import whole_number
from ..view import View
from .interventions import Intervention
from .simulation import Simulation


@dataclass(frozen=True)
class CountedPeriods:
    """From `since` to `last`; none at all if the runs end within their burn-in.

    `reason` says why they begin there, and `notice` is for a user whose policy never got to act.
    """

    since: int
    last: int
    reason: str = ""
    notice: str = ""
    from_policy: bool = False

    @classmethod
    def of(
        cls, last: int, burn_in: int, policy_starts: Iterable[int | None], since: object = None
    ) -> Self:
        """The same periods for every run of an experiment. Raises `InputError`.

        `policy_starts` has each run's `policy_start`. The earliest decides, since the runs may
        differ from then on. A `since` that the user gave overrides it.
        """
        starts = sorted({each for each in policy_starts if each is not None})
        notice = ""
        if late := [each for each in starts if each > last]:
            which = "The policy" if late == starts else "In some of the runs the policy"
            notice = (
                f"{which} never acts: it would start in period {late[0]:,}, but the last period "
                f"is {last:,}. Run more periods, or start the policy sooner."
            )
        if since is not None:
            return cls(whole_number("since", since, 1, last), last, "", notice)
        if starts and burn_in < starts[0] <= last:
            whose = "the policy's start" if len(starts) == 1 else "the earliest start of a policy"
            return cls(starts[0], last, f"from {whose}", notice, from_policy=True)
        return cls(burn_in + 1, last, "after the burn-in" if burn_in else "", notice)

    @classmethod
    def of_run(cls, model: Simulation, since: object = None) -> Self:
        """For one run, as far as it has got."""
        return cls.of(model.period, model.burn_in, [policy_start_of(model)], since)

    def __str__(self) -> str:
        if self.since > self.last:
            return f"No statistics: they leave out the first {self.since - 1} periods."
        reason = f", {self.reason}" if self.reason else ""
        return f"Statistics cover periods {self.since:,} to {self.last:,}{reason}."


def policy_start(
    view: View, params: Parameters, interventions: Iterable[Intervention]
) -> int | None:
    """The first period in which a run's policy can act; None if it never has one."""
    if not (timing := view.policy):
        return None
    changes = [each for each in interventions if not each.set.keys().isdisjoint(timing.parameters)]
    set_in = 1
    for change in [*changes, None]:
        first = timing.first_period(params)
        if first is not None and max(first, set_in) < (change.period if change else inf):
            return max(first, set_in)
        if change:
            own = {name: change.set[name] for name in timing.parameters if name in change.set}
            params, set_in = params.changed(own), change.period
    return None


def policy_start_of(model: Simulation) -> int | None:
    """The same for a model, with all that was done to it and is planned."""
    return policy_start(model.view, model.initial_params, [*model.applied, *model.pending])
