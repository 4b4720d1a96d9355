"""What an economy tells the dashboard and the plots about itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Chart:
    """Series drawn together. `crises` shades crisis years, and `alarm` adds the alarm level."""

    title: str
    series: tuple[str, ...]
    crises: bool = False
    alarm: bool = False
    labels: tuple[str, ...] = ()
    """Shorter names for the series, where the title says the rest."""
    half: bool = False
    """Whether it shares a line of the page with its neighbour."""
    smoothing: int = 1
    """The lines are means over this many of the latest periods."""


@dataclass(frozen=True)
class Measure:
    """Another way to colour one kind of agent, and to rank them.

    `values` maps the model to one number per agent, and must not change the run. NaN leaves an
    agent out of the ranking. `range` gives the two ends of the scale.
    """

    values: Callable[[Any], Any]
    range: tuple[float, float] = (0.0, 1.0)
    meaning: str = ""


@dataclass(frozen=True)
class Nodes:
    """How one kind of agent is drawn, and what a click on it shows.

    `assets`, `liabilities` and `facts` map labels to attributes. `colour_range` gives the values of
    `colour` at the two ends of the scale. With `scores`, the agent's class has `leverages`, and the
    agent a `strategy`.
    """

    shape: Literal["circle", "square", "triangle"] = "circle"
    colour: str = "leverage"
    colour_range: tuple[float, float] = (0.0, 8.0)
    assets: Mapping[str, str] = field(default_factory=dict)
    liabilities: Mapping[str, str] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)
    scores: str | None = None
    size: float = 1.0
    """Scales the nodes, whose size otherwise follows from their number and equity."""
    measures: Mapping[str, Measure] = field(default_factory=dict)
    """Offered by name in place of `colour`."""


@dataclass(frozen=True)
class Mark:
    """Agents singled out on the network. `rows` maps the model to their rows, or to a mask."""

    label: str
    kind: str
    rows: Callable[[Any], Any]
    style: Literal["ring", "bar", "dashed"] = "ring"


@dataclass(frozen=True)
class Alarm:
    """A warning that sounds when a year's mean of `series` reaches `level`; and a plain rival."""

    series: str
    level: float
    rival: str


@dataclass(frozen=True)
class Slumps:
    """An economy's own bad times: the periods in which `series` is above a level."""

    series: str
    above: float

    def among(self, values: Sequence[float] | NDArray[Any]) -> NDArray[np.bool_]:
        """For each of these values of the series, whether it is a slump's."""
        return np.asarray(values) > self.above


@dataclass(frozen=True)
class PolicyTiming:
    """When an economy's policy starts, so that statistics can count from there.

    `first_period` maps the parameters to the first period in which the policy can act, or to None
    if they set no policy. `parameters` names all that steer the policy, and do nothing without it.
    """

    first_period: Callable[[Any], int | None]
    parameters: tuple[str, ...]


@dataclass(frozen=True)
class Layer:
    """One way to colour a `Picture`. `values` maps the model to one number per agent.

    They are shaded from one end of `range` to the other, or else number the `categories`. NaN
    marks a place whose holder has failed.
    """

    values: Callable[[Any], Any]
    range: tuple[float, float] = (0.0, 1.0)
    categories: tuple[str, ...] = ()


@dataclass(frozen=True)
class Picture:
    """A panel of places against time, in bands that `bands(model)` names.

    The agents of `kind` fill the bands equally, in row order. The page keeps the past itself.
    """

    title: str
    kind: str
    bands: Callable[[Any], Sequence[str]]
    layers: Mapping[str, Layer]


@dataclass(frozen=True)
class Table:
    """A panel of live numbers. `cells` maps the model to {row: {column: number}}.

    A cell that is left out, or is "", stays blank.
    """

    title: str
    cells: Callable[[Any], Mapping[str, Mapping[str, float | Literal[""]]]]
    note: str = ""
    under_network: bool = False
    """Whether it takes the place of the distributions, and like them gives way to a fork."""


@dataclass(frozen=True)
class View:
    """`nodes` is by kind of agent. Periods are shaded while the series `active` is above zero."""

    charts: tuple[Chart, ...] = ()
    nodes: Mapping[str, Nodes] = field(default_factory=dict)
    marks: tuple[Mark, ...] = ()
    panels: tuple[Picture | Table, ...] = ()
    """Shown before the charts."""
    cascades: bool = False
    """Whether the write-offs that bring a lender down, and those that it passes on, light up."""
    alarm: Alarm | None = None
    output: str | None = None
    """The series, in levels, by which growth is measured and crises are dated."""
    growth: str | None = None
    """The series of growth rates, where output outgrows floats and is not recorded in levels."""
    dates_crises: bool = True
    """False where periods have no length in years, on which the definition of a crisis rests."""
    slumps: Slumps | None = None
    """Shaded and counted in place of crisis years."""
    compared: tuple[str, ...] = ()
    """The statistics that sum up a fork, in place of output, volatility and crises."""
    active: str | None = None
    opening_period: int = 0
    window: int = 200
    """Periods on the charts at first."""
    speed: int = 8
    """Periods a second at first."""
    tails: bool = False
    """Whether distributions start on log-log axes."""
    layouts: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    """By name, in place of the general ones. Each gives, by kind, every agent's (x, y) in ±1."""
    zones: Mapping[str, float] = field(default_factory=dict)
    """Named circles about the middle of the economy's own layouts, by their radius."""
    remark: Callable[[Any], str | None] = lambda model: None
    """Maps the model to a sentence for the status line and the command line's summary."""
    policy: PolicyTiming | None = None

    @property
    def crisis_series(self) -> str | None:
        """The series in which crises are dated, if they are."""
        return self.output if self.dates_crises and not self.slumps else None
