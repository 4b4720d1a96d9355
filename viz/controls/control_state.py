"""What the controls see of a session, and how they act on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from ...agents import Parameters
from ...model import Economy, Intervention
from ...model.core.starting_network import StartingNetwork
from ..stage_widget import Stage
from ..state.session import Session


@dataclass(frozen=True)
class ControlState:
    """Equal from one frame to the next, so that playing never redraws the controls."""

    stage: Stage
    economy: type[Economy]
    params: Parameters
    steered: tuple[str, ...]
    """The parameters that the model sets itself. `params` does not follow those changes."""
    seed: int | None
    opening: int
    speed: int
    playing: bool
    ended: bool
    forked: bool
    interventions: tuple[tuple[Intervention, ...], ...]
    """Of each branch; empty until the economy has started."""
    described: tuple[str, ...]
    """The last branch's interventions, in words."""
    starting_network: StartingNetwork | None
    refusal: tuple[str, str] | None

    @classmethod
    def of(cls, stage: Stage) -> Self:
        session = stage.session
        return cls(
            stage,
            session.economy,
            session.params,
            session.steered,
            session.seed,
            session.opening,
            session.speed,
            session.playing,
            bool(session.ended),
            session.forked,
            tuple(branch.interventions for branch in session.branches),
            session.branches[-1].described() if session.branches else (),
            session.starting_network,
            stage.refusal,
        )

    @property
    def session(self) -> Session:
        return self.stage.session

    def does(self, control: str, action: Callable[..., object], *fixed: Any) -> Callable[..., None]:
        """A handler that runs `action`. If that refuses, `error(control)` says why."""
        return lambda *values: self.stage.act(partial(action, *fixed, *values), control)

    def error(self, control: str) -> str:
        return self.refusal[1] if self.refusal and self.refusal[0] == control else ""
