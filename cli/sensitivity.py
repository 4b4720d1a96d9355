"""`creditnet sensitivity`: which parameters move a statistic."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from .exit_codes import FAILED
from .many_runs import (
    SchedulerOption,
    WorkersOption,
    aligned,
    interval,
    mishaps_caught,
    number,
    progress_of_runs,
)
from .network_options import network_lines
from .options import (
    EconomyArgument,
    PeriodsOption,
    SeedOption,
    SetOption,
    SinceOption,
    parse_pairs,
    scenario_from,
    unparsed,
)
from .terminal import note, say

if TYPE_CHECKING:
    from ..experiments.sensitivities import Sensitivity


def sensitivity(
    economy: EconomyArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=LOW:HIGH]",
            help="A parameter, by default over its slider. Repeats. "
            "Left out, the main sliders are varied.",
        ),
    ] = None,
    statistic: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Such as growth_sd or mean_output; by default the economy's first, "
            "which is crisis_probability where it has crises.",
        ),
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="morris|sobol", help="Morris screens; Sobol shares out variance.")
    ] = "morris",
    samples: Annotated[
        str | None,
        typer.Option(
            metavar="N", help="By default 20 for Morris, and 128 (a power of 2) for Sobol."
        ),
    ] = None,
    runs: Annotated[str, typer.Option(metavar="N", help="Seeds to average at each point.")] = "1",
    periods: PeriodsOption = None,
    since: SinceOption = None,
    seed: SeedOption = None,
    settings: SetOption = None,
    workers: WorkersOption = "1",
    scheduler: SchedulerOption = None,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="A folder for the tables and the plot.")
    ] = None,
) -> None:
    """Find which parameters move a statistic.

    Gives Morris's or Sobol's indices with 95% intervals, beside those of chance alone.
    """
    from .. import experiments

    scenario = scenario_from(economy, periods=periods, seed=seed)
    try:
        with mishaps_caught() as mishaps, progress_of_runs() as progress:
            result = experiments.sensitivity(
                scenario,
                _ranges(vary) if vary else None,
                statistic,
                method,
                params=parse_pairs(settings),
                scheduler=scheduler,
                progress=progress,
                out=out,
                **unparsed(samples=samples, runs=runs, since=since, workers=workers),
            )
    except experiments.RunError as error:
        for line in [*error.trace.splitlines(), f"Error: Every run failed. {error}"]:
            note(line)
        raise typer.Exit(FAILED) from None
    for line in [*network_lines(scenario.starting_network, None), *_report(result), *mishaps]:
        say(line)
    say(f"Results are in {out}." if out else "Add --out DIR to keep the tables and a plot.")
    if "failed" in set(result.runs["status"]):
        raise typer.Exit(FAILED)


def _ranges(options: list[str]) -> dict[str, Any]:
    from ..support.errors import InputError, shown

    ranges = {}
    for option in options:
        name, equals, ends = (part.strip() for part in option.partition("="))
        if not name or (equals and ends.count(":") != 1):
            raise InputError(f"--vary takes NAME or NAME=LOW:HIGH, not {shown(option)}.")
        if name in ranges:
            raise InputError(f"--vary names {name} twice.")
        ranges[name] = tuple(ends.split(":")) if equals else None
    return ranges


def _report(result: "Sensitivity") -> list[str]:
    bounded = ["total", "first"] if result.method == "sobol" else ["mu_star"]
    plain = [] if result.method == "sobol" else ["mu", "sigma"]
    rows = [["", "range", *(cell for name in bounded for cell in (name, "95% interval")), *plain]]
    for name, row in (
        result.indices.sort_values(bounded[0], ascending=False).to_dict("index").items()
    ):
        span = result.ranges.get(str(name))
        cells = [str(name), interval(span.low, span.high) if span else ""]
        for index in bounded:
            cells += [number(row[index]), interval(row[f"{index}_low"], row[f"{index}_high"])]
        rows.append([*cells, *(number(row[index]) for index in plain)])
    return [
        f"{result.method.capitalize()} indices of {result.statistic.name}, from "
        f"{len(result.runs):,} runs and seed {result.seed}.",
        str(result.counted),
        "",
        *aligned(rows),
        "",
        "A parameter that scores no higher than (chance) may only be reshuffling luck.",
    ]
