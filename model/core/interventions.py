"""A dated change to a running economy."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import ValidationError

from ...agents.core.parameters import Parameters, stored_values
from ...agents.core.rules import is_stock
from ...support.errors import InputError, shown, unknown, whole_number
from .shocks import Shock
from .streams import checked_seed

MAX_PERIODS = 1_000_000


@dataclass(frozen=True)
class Intervention:
    """New parameter values, a shock, or a `seed` for other chance from then on.

    One dated p acts before period p.
    """

    period: int
    set: Mapping[str, Any] = field(default_factory=dict)
    shock: Shock | None = None
    seed: int | None = None
    own: bool = field(default=False, compare=False, repr=False, kw_only=True)
    """True if the model's own code made it. It will do so again, so no scenario holds it."""
    early: bool = field(default=False, compare=False, repr=False, kw_only=True)
    """True if it was made in the course of the period before its date, and so acted in that too."""

    def __post_init__(self) -> None:
        period = whole_number("An intervention's period", self.period, 1, MAX_PERIODS + 1)
        object.__setattr__(self, "period", period)
        if not isinstance(self.set, Mapping):
            raise InputError(f"set must be a table of parameters, not {shown(self.set)}.")
        object.__setattr__(self, "set", dict(self.set))  # the caller may reuse its dictionary
        if not isinstance(self.shock, Shock | None):
            raise InputError(f"A shock must be such as FailLargest(), not {shown(self.shock)}.")
        if self.seed is not None:
            object.__setattr__(self, "seed", checked_seed(self.seed))
        if bool(self.set) + (self.shock is not None) + (self.seed is not None) != 1:
            raise InputError(
                f"The intervention at period {period} needs either set or shock, or a seed alone."
            )

    def stored(self) -> dict[str, Any]:
        """As it is written in a scenario."""
        if self.seed is not None:
            return {"period": self.period, "seed": self.seed}
        action = self.shock.stored() if self.shock else {"set": stored_values(self.set)}
        return {"period": self.period, **action}

    @classmethod
    def from_stored(cls, entry: object) -> Self:
        """The inverse of `stored`."""
        if not isinstance(entry, Mapping) or "period" not in entry:
            raise InputError(f"An intervention needs a period, but this is {shown(entry)}.")
        rest = {key: value for key, value in entry.items() if key != "period"}
        if "shock" in rest:
            return cls(entry["period"], shock=Shock.from_stored(rest))
        for key in rest.keys() - {"set", "seed"}:
            raise unknown("key of an intervention", key, ["period", "set", "shock", "seed"])
        return cls(entry["period"], rest.get("set", {}), seed=rest.get("seed"))

    def __str__(self) -> str:
        if self.shock:
            return str(self.shock)
        if self.seed is not None:
            return f"other chance, from seed {self.seed}"
        return ", ".join(
            f"{name} = {value:.4g}" if isinstance(value, float) else f"{name} = {value}"
            for name, value in self.set.items()
        )


def in_order(interventions: Iterable[Intervention]) -> tuple[Intervention, ...]:
    """By period, then a model's own after all others, then as given. Raises `InputError`."""
    given = list(interventions) if isinstance(interventions, Iterable) else [interventions]
    for each in given:
        if not isinstance(each, Intervention):
            raise InputError(
                f"Expected such as Intervention(50, shock=FailLargest()), not {shown(each)}."
            )
    return tuple(sorted(given, key=lambda each: (each.period, each.own)))


def from_outside(interventions: Iterable[Intervention]) -> tuple[Intervention, ...]:
    """Those that a scenario holds."""
    return tuple(each for each in interventions if not each.own)


def params_after(params: Parameters, interventions: Iterable[Intervention]) -> Parameters:
    """What these interventions leave of the parameters."""
    for each in interventions:
        params = params.changed(each.set)
    return params


def may_steer_itself(cls: type) -> bool:
    """Whether a user's code in this economy names `set`, `plan` or `shock`."""
    own = (each for each in cls.__mro__ if not is_stock(each))
    methods = (
        inspect.unwrap(m) for each in own for m in vars(each).values() if inspect.isfunction(m)
    )
    return any({"plan", "set", "shock"} & set(each.__code__.co_names) for each in methods)


def foreseen(params: Parameters, changes: Mapping[str, Any], economy: type) -> Parameters:
    """The parameters after a planned change. Raises `InputError` if it could never be made.

    Two values that clash may fit by then if the model moves one itself; its date will tell.
    """
    try:
        return params.changed_mid_run(changes)
    except InputError as error:
        found = error.__context__
        is_clash = isinstance(found, ValidationError) and not found.errors()[0]["loc"]
        if is_clash and may_steer_itself(economy):
            return params
        raise
