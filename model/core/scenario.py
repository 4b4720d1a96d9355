"""The recipe for a run: an economy, its parameters, a seed and dated interventions."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

import tomli_w

from ...agents import Agent
from ...agents.core.parameters import stored_values
from ...agents.core.sector import shares_of
from ...support.errors import InputError, cause, shown, unknown, warn_user, whole_number
from ...support.format_versions import FORMAT, require_format
from ...support.registry import lookup, name_of
from ...support.safe_writing import replacing
from ...support.text_decoding import decode
from ...support.toml_parsing import parse_toml
from .economy_names import economy_class
from .interventions import MAX_PERIODS, Intervention, foreseen, from_outside, in_order
from .simulation import Simulation, checked_placing
from .starting_network import StartingNetwork
from .streams import checked_seed

MAX_BYTES = 4_000_000
MAX_BYTES_WITH_NETWORK = 200_000_000
HISTORY_IS_NO_PARAMETER = (
    "history is no parameter. To keep one, use --history in a command, batch(..., history=True), "
    "or keep_history() on one model."
)
_KEYS = (
    *("format", "creditnet", "economy", "seed", "periods"),
    *("edited_by_hand", "placing", "parameters", "agents", "interventions", "network"),
)


@dataclass(frozen=True)
class Scenario:
    """Without a `seed` each run draws its own; without `periods` it runs the paper's number.

    `agents` gives, for a kind of agent, the shares of registered subclasses by name.
    `starting_network` is that of a model made by `from_network`. `placing` says where a share of
    a sector sits, and is always "spread" if no sector is mixed.
    """

    economy: str
    seed: int | None = None
    periods: int | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    agents: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    interventions: tuple[Intervention, ...] = ()
    starting_network: StartingNetwork | None = None
    placing: str = "spread"
    edited_by_hand: int | None = None
    """The period after which the run that it came from was edited in a way that it cannot hold."""

    def __post_init__(self) -> None:
        cls = economy_class(self.economy)
        given = _table("parameters", self.parameters)
        if "history" in given and "history" not in cls.parameter_class.declared():
            raise InputError(HISTORY_IS_NO_PARAMETER)
        if self.starting_network is not None:
            given = cls.parameters_with(self.starting_network, given)
        params = cls.parameter_class.of(given)
        stocks = {stock.kind: stock for stock in cls.stock_classes}
        agents = {}
        for kind, shares in _table("agents", self.agents).items():
            if kind not in stocks:
                raise unknown("kind of agent", kind, stocks)
            shares_of(stocks[kind], _classes(_table(f"agents.{kind}", shares)))
            agents[kind] = {name: float(share) for name, share in shares.items()}
        own = (getattr(cls, f"{kind}_class", None) for kind in stocks)
        mixed = any(agents.values()) or any(isinstance(each, Mapping) for each in own)
        placing = checked_placing(self.placing)
        checked = {
            "placing": placing if mixed else "spread",
            "agents": agents,
            "economy": name_of(cls),
            "parameters": {name: getattr(params, name) for name in given},
            "interventions": in_order(self.interventions),
        }
        for each in checked["interventions"]:
            params = foreseen(params, each.set, cls)
        if self.seed is not None:
            checked["seed"] = checked_seed(self.seed)
        if self.periods is not None:
            checked["periods"] = whole_number("periods", self.periods, 0, MAX_PERIODS)
        if self.edited_by_hand is not None:
            whole_number("edited_by_hand", self.edited_by_hand, 0, MAX_PERIODS)
        vars(self).update(checked)

    @classmethod
    def of(cls, model: Simulation) -> Self:
        """What `model.to_scenario()` returns. Every parameter is spelled out."""
        agents = {
            kind: {name_of(each): share for each, share in sector.shares.items()}
            for kind, sector in model.sectors.items()
            if not sector.has_mix(getattr(type(model), f"{kind}_class", None))
        }
        interventions = from_outside([*model.applied, *model.pending])
        start = name_of(type(model)), model.seed, model.period, dict(model.initial_params)
        more = model.starting_network, model.class_placing, model._hand_edits.look()
        return cls(*start, agents, interventions, *more)

    def build(self) -> Any:
        """A new model at period 0, with the interventions planned."""
        self.warn_if_edited()
        model = economy_class(self.economy)(**keywords_of(self))
        model.plan(*self.interventions)
        return model

    def warn_if_edited(self) -> None:
        """Say so if it cannot give the run that it came from."""
        if self.edited_by_hand is not None:
            warn_user(
                f"This run was edited by hand after period {self.edited_by_hand:,}, so its "
                "scenario will not repeat it. A saved run keeps such edits; a scenario keeps "
                "only what was done with set, shock and plan."
            )

    def run(self) -> Any:
        """A new model, run to the end."""
        return self.build().run(self.periods)

    def stored(self) -> dict[str, Any]:
        """As plain data, with the format and the package version."""
        values = (
            *(FORMAT, version("creditnet"), self.economy, self.seed, self.periods),
            self.edited_by_hand,
            self.placing if self.placing != "spread" else None,
            stored_values(self.parameters),
            {kind: dict(shares) for kind, shares in self.agents.items()},
            [each.stored() for each in self.interventions],
            self.starting_network and self.starting_network.stored(),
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
        settings = {key: data[key] for key in _KEYS[2:-2] if key in data}
        settings.setdefault("placing", "spread" if data.get("format", 1) > 1 else "first")
        network = StartingNetwork.from_stored(data["network"]) if "network" in data else None
        return cls(**settings, interventions=interventions, starting_network=network)

    def to_toml(self) -> str:
        """The text of a scenario file."""
        return tomli_w.dumps(self.stored(), multiline_strings=self.starting_network is not None)

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """Read the text of a scenario file. Raises `InputError`."""
        return cls.from_stored(parse_toml(text))

    def write(self, path: str | PathLike[str]) -> None:
        """Write a scenario file."""
        with replacing(path) as draft:
            draft.write_text(self.to_toml(), encoding="utf-8")

    @classmethod
    def read(cls, path: str | PathLike[str]) -> Self:
        """Read a scenario file. Raises `InputError`, which names the file."""
        try:
            with Path(path).open("rb") as file:
                content, most = file.read(MAX_BYTES + 1), MAX_BYTES
                if b"[network]" in content:
                    most = MAX_BYTES_WITH_NETWORK
                    content += file.read(min(most, os.fstat(file.fileno()).st_size))
            if len(content) > most:
                raise InputError(f"A scenario is at most {most:,} bytes.")
            return cls.from_toml(decode(content))
        except OSError as error:
            raise InputError(f"Cannot read {fspath(path)}: {cause(error)}.") from None
        except InputError as error:
            raise InputError(f"{fspath(path)}: {error}") from None


def keywords_of(scenario: Scenario) -> dict[str, Any]:
    """What its economy's constructor is given."""
    classes = {f"{kind}_class": _classes(shares) for kind, shares in scenario.agents.items()}
    keywords: dict[str, Any] = {"seed": scenario.seed, **classes, **scenario.parameters}
    if scenario.starting_network:
        keywords["starting_network"] = scenario.starting_network
    if scenario.placing != "spread":
        keywords["placing"] = scenario.placing
    return keywords


def _classes(shares: Mapping[str, float]) -> dict[type[Agent], float]:
    return {lookup("agent class", name, Agent): share for name, share in shares.items()}


def _table(name: str, value: object) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a table of names and values, not {shown(value)}.")
    return value
