"""`creditnet batch`: many runs, streamed to a folder."""

from typing import TYPE_CHECKING, Annotated

import typer

from .exit_codes import FAILED, INTERRUPTED
from .many_runs import (
    SchedulerOption,
    WorkersOption,
    aligned,
    interval,
    mishaps_caught,
    number,
    progress_of_runs,
)
from .network_options import BanksOption, FirmsOption, LoansOption, NetworkFiles, network_lines
from .options import (
    EconomyArgument,
    HistoryPeriodsOption,
    PeriodsOption,
    SeedOption,
    SetOption,
    SinceOption,
    parse_pairs,
    parse_span,
    scenario_from,
    unparsed,
)
from .own_data import DecimalOption
from .terminal import note, say

if TYPE_CHECKING:
    from ..experiments.batches import Batch
    from ..model import Scenario

MOST_POINTS = 12


def batch(
    economy: EconomyArgument,
    out: Annotated[str, typer.Option(metavar="DIR", help="The folder for the results.")],
    runs: Annotated[str, typer.Option(metavar="N", help="Seeds for each grid point.")] = "100",
    periods: PeriodsOption = None,
    since: SinceOption = None,
    seed: SeedOption = None,
    settings: SetOption = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B,C", help="Try each value. Repeats, to make a grid."),
    ] = None,
    workers: WorkersOption = "1",
    scheduler: SchedulerOption = None,
    history: Annotated[
        str | None,
        typer.Option(
            metavar="parquet|csv",
            help="Also write each run's loans, agents and failures, in this format.",
        ),
    ] = None,
    history_periods: HistoryPeriodsOption = None,
    loans: LoansOption = None,
    firms: FirmsOption = None,
    banks: BanksOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Repeat a run over seeds and a grid of parameters.

    Each run is saved as it ends. The same command resumes a batch that was stopped, and more
    --runs extends one. The exit code is 1 if a run failed.
    """
    from .. import experiments
    from ..support.errors import InputError

    span = parse_span(history_periods)
    if span and history is None:
        raise InputError("--history-periods needs --history parquet or --history csv.")
    tables = NetworkFiles(loans, firms, banks, decimal)
    scenario = scenario_from(economy, periods=periods, seed=seed, network=tables.read())
    try:
        with mishaps_caught() as mishaps, progress_of_runs(tables.tell_notices) as progress:
            result = experiments.batch(
                scenario,
                params=parse_pairs(settings),
                vary=_grid(vary or []),
                out=out,
                scheduler=scheduler,
                progress=progress,
                history=(span[0], span[-1]) if span else history is not None,
                history_format=history,
                **unparsed(runs=runs, since=since, workers=workers),
            )
    except KeyboardInterrupt:
        note("Stopped. Finished runs are kept, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    for line in [*_report(result, scenario, parse_pairs(settings)), *mishaps]:
        say(line)
    statuses = set(result.summaries["status"])
    if statuses - {"ok", "failed"}:
        say("Flagged and stopped runs count in the means; summaries.csv marks them.")
    say(f"Results are in {result.folder}.")
    if history:
        say(f"Each run's loans, agents and failures are in {result.folder / 'history'}.")
    if "failed" in statuses:
        note(f"Some runs failed: see {result.folder / 'failures.txt'}. A rerun tries them again.")
        raise typer.Exit(FAILED)


def _grid(options: list[str]) -> dict[str, list[str]]:
    from ..support.errors import InputError

    grid = {}
    for option in options:
        [(name, values)] = parse_pairs([option], "--vary").items()
        if name in grid:
            raise InputError(f"--vary names {name} twice; list its values once, as {name}=A,B,C.")
        grid[name] = [value.strip() for value in values.split(",")]
    return grid


def _report(result: "Batch", scenario: "Scenario", params: dict[str, str]) -> list[str]:
    from ..experiments.run_template import RunTemplate
    from ..experiments.statistics import headline_statistics, statistics_of

    template = RunTemplate.of(scenario, result.periods, result.seed, params)
    economy = template.economy
    reused = f", {result.reused:,} of them already done" if result.reused else ""
    lines = [
        f"{len(result.summaries):,} runs of {result.periods:,} periods "
        f"from seed {result.seed}{reused}."
    ]
    if network := scenario.starting_network:
        unit_varies = "firm_start_equity" in result.varied
        unit = None if unit_varies else getattr(template.build(result.seed), "money_unit", None)
        lines += network_lines(network, unit)
    if result.remark:
        lines.append(f"In the first run: {result.remark}")
    lines.append(str(result.counted))
    if result.periods < result.since:
        return lines
    each = len(statistics_of(economy))
    points = len(result.means) // max(each, 1)
    for point in range(min(points, MOST_POINTS)):
        block = result.means.iloc[point * each : (point + 1) * each].to_dict("records")
        means = {row["statistic"]: row for row in block}
        title = ", ".join(f"{name}={block[0][name]}" for name in result.varied)
        rows = [[title, "mean", "95% interval", "runs"]]
        for statistic in headline_statistics(economy):
            row = means[statistic.name]
            cells = number(row["mean"]), interval(row["low"], row["high"]), f"{row['n']:,}"
            rows.append([f"  {statistic.name}", *cells])
        lines += ["", *aligned(rows)]
    if points > MOST_POINTS:
        lines += ["", f"means.csv has the other {points - MOST_POINTS:,} grid points."]
    return [*lines, ""]
