"""The argument and options that commands share, and how they become a scenario.

Numbers arrive as text and are checked by the model, so a mistake reads the same by every route.
"""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from ..model import Scenario
    from ..model.core.starting_network import StartingNetwork

DEFAULT_ECONOMY = "early-warning"

EconomyArgument = Annotated[
    str, typer.Argument(metavar="ECONOMY", help="An economy's name, or a scenario file.")
]
PeriodsOption = Annotated[
    str | None,
    typer.Option(
        "--periods", metavar="N", help="Periods to run; by default the scenario's or the paper's."
    ),
]
SinceOption = Annotated[
    str | None,
    typer.Option(
        "--since",
        metavar="PERIOD",
        help="Count statistics from this period; by default from the end of the burn-in, or from "
        "the start of a policy.",
    ),
]
SeedOption = Annotated[
    str | None,
    typer.Option(
        "--seed", metavar="S", help="The seed; by default the scenario's, or else a new one."
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Set a parameter (see 'creditnet params'). Repeats."
    ),
]
HistoryPeriodsOption = Annotated[
    str | None,
    typer.Option(
        "--history-periods", metavar="FIRST:LAST", help="Keep the history of these periods only."
    ),
]


def unparsed(**numbers: str | None) -> dict[str, Any]:
    """Keywords for a function that takes numbers, and checks them even if they come as text."""
    return numbers


def parse_pairs(pairs: Iterable[str] | None, option: str = "--set") -> dict[str, str]:
    """Each `name=value` as an entry, its value still text. Of two for one name, the last holds."""
    from ..support.errors import InputError, shown

    parsed = {}
    for pair in pairs or ():
        name, _, value = (part.strip() for part in pair.partition("="))
        if not name or not value:
            raise InputError(f"{option} takes NAME=VALUE, not {shown(pair)}.")
        parsed[name] = value
    return parsed


def parse_span(typed: str | None) -> range | None:
    """The periods that --history-periods names. Raises `InputError`."""
    from ..model.core.history_keeper import span_of
    from ..support.errors import InputError, shown

    if typed is None:
        return None
    if typed.count(":") != 1:
        raise InputError(f"--history-periods takes FIRST:LAST, as in 190:210, not {shown(typed)}.")
    return span_of(typed.split(":"))


def is_file(economy: str) -> bool:
    """Whether ECONOMY means a file. A registered name wins over a file of that name."""
    from ..model import economies

    if economy in economies():
        return False
    path = Path(economy)
    return bool(path.suffix) or len(path.parts) > 1 or os.path.isfile(path)  # noqa: PTH113


def is_saved_run(economy: str) -> bool:
    """Whether ECONOMY means a file written by `--save` or `model.save`."""
    return Path(economy).suffix.lower() == ".npz"


def scenario_from(
    economy: str,
    *,
    periods: str | None = None,
    seed: str | None = None,
    settings: Iterable[str] | None = None,
    network: "StartingNetwork | None" = None,
) -> "Scenario":
    """The scenario that ECONOMY names, with the flags laid over it. Raises `InputError`."""
    from ..model import Scenario, economy_class, load

    if is_saved_run(economy):
        base = load(economy).to_scenario()
    else:
        base = Scenario.read(economy) if is_file(economy) else Scenario(economy)
    flags = {"periods": periods, "seed": seed, "starting_network": network}
    given = {name: value for name, value in flags.items() if value is not None}
    cls = economy_class(base.economy)
    # A network is a flag too, so its sizes override the file's.
    sizes = {} if network is None else cls.parameters_with(network, {})
    parameters = cls.parameter_class.overlaid({**base.parameters, **sizes}, parse_pairs(settings))
    return replace(base, parameters=parameters, **given)
