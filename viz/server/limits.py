"""What one tab may ask of the server. The Python interface and the command line allow far more."""

import math
from collections.abc import Mapping
from typing import Any

from ...agents.core.parameters import Parameter
from ...model import Economy, Scenario, economy_class
from ...model.core.starting_network import StartingNetwork
from ...support.errors import InputError

MAX_PERIOD = 100_000
MAX_REPLAY = 5_000
"""The most periods that one click may run."""
MAX_JOB_WORK = 120_000_000
"""Agents × periods × runs in one background job: 400 runs of the early-warning economy."""
MAX_STATE_BYTES = 32_000_000
SIZE_OVER_SLIDER = 10
"""A size may be typed up to this many times its slider's end."""
SNAPSHOT_BYTES = 24_000_000
"""Kept per branch for rewinding; two snapshots are kept even if they exceed it."""
MAX_UPLOAD_BYTES = 25_000_000
MAX_TABLE_BYTES = 5_000_000
"""For each table of a starting network, which is read while the other tabs wait."""
MAX_STARTING_LOANS = 100_000
MAX_STRESS_SECONDS = 60
"""Processor time for failing each bank of an uploaded network in turn."""


def caps(top_speed: int) -> str:
    """The live view's limits, as the page states them."""
    return (
        f"In the page, a size is at most {SIZE_OVER_SLIDER} times its slider's end, speed "
        f"{top_speed} periods a second, and a run {MAX_PERIOD:,} periods, {MAX_REPLAY:,} in one "
        "go. Runs slow down when many tabs play."
    )


def largest_size(spec: Parameter) -> int | None:
    """The page's limit on a parameter; None if it is not a size."""
    if spec.kind is int and spec.slider and not spec.live:
        return int(spec.slider.high) * SIZE_OVER_SLIDER
    return None


def _require_modest_network(economy: type[Economy], network: StartingNetwork | None) -> None:
    """Refuse a starting network that would hold up the server's other tabs."""
    if network is None:
        return
    limits = {name: largest_size(spec) for name, spec in economy.parameter_class.declared().items()}
    for what, count, most in (
        ("firms", len(network.firms), limits.get("n_firms")),
        ("banks", len(network.banks), limits.get("n_banks")),
        ("loans", len(network.amounts), MAX_STARTING_LOANS),
    ):
        if most and count > most:
            raise InputError(
                f"The network has {count:,} {what}, and the page takes at most {most:,}; "
                "creditnet run takes more."
            )


def require_modest_sizes(economy: type[Economy], values: Mapping[str, Any]) -> None:
    """Refuse validated parameter values that would hold up the server's other tabs."""
    for name, spec in economy.parameter_class.declared().items():
        if (most := largest_size(spec)) and values.get(name, 0) > most:
            raise InputError(
                f"In the page, {name} is at most {most:,}; creditnet run takes larger values."
            )


def require_modest_scenario(scenario: Scenario) -> None:
    """Refuse a scenario's network or sizes, before anything is built."""
    economy = economy_class(scenario.economy)
    _require_modest_network(economy, scenario.starting_network)
    require_modest_sizes(economy, scenario.parameters)


def require_modest_state(model: Economy) -> None:
    """Refuse a new model whose columns, once all in use, would be too large."""
    size = sum(
        math.prod(shape) * sector.table.declared[name].dtype.itemsize
        for sector in model.sectors.values()
        for name, shape in sector.table.shapes.items()
    )
    if size > MAX_STATE_BYTES:
        raise InputError(
            f"These sizes need {math.ceil(size / 1e6)} MB, and the page allows "
            f"{MAX_STATE_BYTES / 1e6:.0f}; creditnet run takes larger values."
        )


def require_modest_job(agents: int, periods: int, runs: int) -> None:
    """Refuse a background job that would keep the server's one worker for many minutes."""
    if agents * periods * runs > MAX_JOB_WORK:
        raise InputError(
            f"In the page, agents × periods × runs is at most {MAX_JOB_WORK:,}, and this is "
            f"{agents:,} × {periods:,} × {runs:,}; creditnet batch takes more."
        )
