"""A lesson: a scenario, and the steps that lead through it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...model import Scenario, Shock

PARTS = ("network", "status", "difference", "agent", "ranking", "picture", "table")
"""What a step can point at, besides the chart of a series."""


@dataclass(frozen=True)
class Question:
    """`answer` is an index into `choices`, or None where the next step's text alone tells."""

    text: str
    choices: tuple[str, ...] = ()
    answer: int | None = None


@dataclass(frozen=True)
class Framing:
    """How the page is set up. It carries on from one step to the next; None is the usual."""

    charts: tuple[str, ...] | None = None
    smoothing: int | None = None
    window: int | None = None
    layout: str | None = None
    alarm: float | None = None
    speed: int | None = None


@dataclass(frozen=True)
class Step:
    """On entry it forks, sets, shocks and runs to `period`, in that order. Then its text shows."""

    title: str
    text: str
    period: int
    question: Question | None = None
    fork: bool = False
    set: Mapping[str, Any] = field(default_factory=dict)
    shock: Shock | None = None
    framing: Framing = Framing()
    look: tuple[str, ...] = ()
    colour: tuple[str, str] | None = None
    """A kind of agent, and one of its measures."""
    select: int | None = None
    """An agent's `unique_id`."""
    spread: str | None = None


@dataclass(frozen=True)
class Lesson:
    """The scenario has a seed, and its `periods` is where the lesson opens."""

    title: str
    summary: str
    scenario: Scenario
    steps: tuple[Step, ...]
