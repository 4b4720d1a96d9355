"""The recipe for a run: an economy, its parameters, a seed and dated interventions."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

import tomli_w

from ..agents import Agent
from ..agents.errors import InputError, shown, unknown, whole_number
from ..agents.parameters import stored_values
from ..agents.registry import lookup, name_of, registered
from ..agents.sector import shares_of
from .economy import Economy
from .files import cause, decode, replacing, require_format
from .interventions import MAX_PERIODS, Intervention, in_order
from .streams import checked_seed

FORMAT = 1
MAX_BYTES = 4_000_000
_KEYS = (
    *("format", "creditnet", "economy", "seed", "periods"),
    *("parameters", "agents", "interventions"),
)
# What word processors, and habits from spreadsheets, do to TOML.
_SLIPS = (
    ("\xa0", "It holds no-break spaces; retype them as plain ones."),
    (r"= *[“”„‘’]", "It holds curly quotation marks; retype them as plain ones."),
    (r"= *-?\d+,\d", "Write numbers with a decimal point, and without commas."),
    (r"= *[−–]\d", "It holds a typographic minus; retype it as a plain one."),
)


def economies() -> dict[str, type[Economy]]:
    """Every registered economy by name."""
    return registered(Economy)


def economy_class(economy: str | type[Economy]) -> type[Economy]:
    """The class meant by a name; a class stands for itself. Raises `InputError`."""
    if isinstance(economy, type) and issubclass(economy, Economy):
        return economy
    if not isinstance(economy, str):
        raise InputError(f"An economy is a name or a model class, not {shown(economy)}.")
    return lookup("economy", economy, Economy)


@dataclass(frozen=True)
class Scenario:
    """Without a `seed` each run draws its own; without `periods` it runs the paper's number.

    `agents` gives, for a kind of agent, the shares of registered subclasses by name.
    """

    economy: str
    seed: int | None = None
    periods: int | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    agents: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    interventions: tuple[Intervention, ...] = ()

    def __post_init__(self) -> None:
        cls = economy_class(self.economy)
        params = cls.parameter_class.of(_table("parameters", self.parameters))
        stocks = {stock.kind: stock for stock in cls.stock_classes}
        agents = {}
        for kind, shares in _table("agents", self.agents).items():
            if kind not in stocks:
                raise unknown("kind of agent", kind, stocks)
            shares_of(stocks[kind], _classes(_table(f"agents.{kind}", shares)))
            agents[kind] = {name: float(share) for name, share in shares.items()}
        checked = {
            "agents": agents,
            "economy": name_of(cls),
            "parameters": {name: getattr(params, name) for name in self.parameters},
            "interventions": in_order(self.interventions),
        }
        for each in checked["interventions"]:
            params = params.changed_mid_run(each.set)
        if self.seed is not None:
            checked["seed"] = checked_seed(self.seed)
        if self.periods is not None:
            checked["periods"] = whole_number("periods", self.periods, 0, MAX_PERIODS)
        vars(self).update(checked)

    @classmethod
    def of(cls, model: Economy) -> Self:
        """What `model.to_scenario()` returns. Every parameter is spelled out."""
        agents = {
            kind: {name_of(each): share for each, share in sector.shares.items()}
            for kind, sector in model.sectors.items()
            if not sector.has_mix(getattr(type(model), f"{kind}_class", None))
        }
        interventions = (*model.applied, *model.pending)
        parameters = dict(model.initial_params)
        return cls(
            name_of(type(model)), model.seed, model.period, parameters, agents, interventions
        )

    def build(self) -> Economy:
        """A new model at period 0, with the interventions planned."""
        classes = {f"{kind}_class": _classes(shares) for kind, shares in self.agents.items()}
        model = economy_class(self.economy)(seed=self.seed, **classes, **self.parameters)
        model.plan(*self.interventions)
        return model

    def run(self) -> Economy:
        """A new model, run to the end."""
        return self.build().run(self.periods)

    def stored(self) -> dict[str, Any]:
        """As plain data, with the format and the package version."""
        values = (
            *(FORMAT, version("creditnet"), self.economy, self.seed, self.periods),
            stored_values(self.parameters),
            {kind: dict(shares) for kind, shares in self.agents.items()},
            [each.stored() for each in self.interventions],
        )
        pairs = zip(_KEYS, values, strict=True)
        return {key: value for key, value in pairs if value not in (None, {}, [])}

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `stored`. Raises `InputError`."""
        require_format(_table("A scenario", data).get("format", FORMAT), FORMAT)
        for key in data.keys() - set(_KEYS):
            raise unknown("key", key, _KEYS)
        if "economy" not in data:
            raise InputError('It names no economy, as in economy = "early-warning".')
        entries = data.get("interventions", [])
        if not isinstance(entries, list):
            raise InputError("Write each intervention under its own [[interventions]] heading.")
        interventions = tuple(Intervention.from_stored(entry) for entry in entries)
        settings = {key: data[key] for key in _KEYS[2:-1] if key in data}
        return cls(**settings, interventions=interventions)

    def to_toml(self) -> str:
        """The text of a scenario file."""
        return tomli_w.dumps(self.stored())

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """Read the text of a scenario file. Raises `InputError`."""
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            hint = next((f" {hint}" for slip, hint in _SLIPS if re.search(slip, text)), "")
            raise InputError(f"It is not valid TOML: {error}.{hint}") from None
        return cls.from_stored(data)

    def write(self, path: str | PathLike[str]) -> None:
        """Write a scenario file."""
        with replacing(path) as draft:
            draft.write_text(self.to_toml(), encoding="utf-8")

    @classmethod
    def read(cls, path: str | PathLike[str]) -> Self:
        """Read a scenario file. Raises `InputError`, which names the file."""
        try:
            with Path(path).open("rb") as file:
                content = file.read(MAX_BYTES + 1)
            if len(content) > MAX_BYTES:
                raise InputError(f"A scenario is at most {MAX_BYTES:,} bytes.")
            return cls.from_toml(decode(content))
        except OSError as error:
            raise InputError(f"Cannot read {fspath(path)}: {cause(error)}.") from None
        except InputError as error:
            raise InputError(f"{fspath(path)}: {error}") from None


def _classes(shares: Mapping[str, float]) -> dict[type[Agent], float]:
    return {lookup("agent class", name, Agent): share for name, share in shares.items()}


def _table(name: str, value: object) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a table of names and values, not {shown(value)}.")
    return value
