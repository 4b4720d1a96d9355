"""`creditnet run`: one economy, from a name, a scenario file or a saved run."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from . import options
from .exit_codes import STOPPED
from .network_options import BanksOption, FirmsOption, LoansOption, NetworkFiles
from .own_data import DecimalOption
from .terminal import note, note_compiling, progress, say

if TYPE_CHECKING:
    from ..model import Economy


def run(
    economy: Annotated[
        str,
        typer.Argument(
            metavar="ECONOMY",
            help="An economy's name, a scenario file, or a saved .npz run to continue.",
        ),
    ] = options.DEFAULT_ECONOMY,
    periods: options.PeriodsOption = None,
    since: options.SinceOption = None,
    seed: options.SeedOption = None,
    settings: options.SetOption = None,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Write the table: .csv, .parquet or .xlsx; or the network in every period: "
            ".gexf or .graphml.",
        ),
    ] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the charts: .png, .svg or .pdf.")
    ] = None,
    save: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the run as .npz, to continue later.")
    ] = None,
    animate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Film the last 100 periods, as a .gif.")
    ] = None,
    history: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Write each period's loans, agents and failures. NAME.parquet or NAME.csv gives "
            "three files, such as NAME.loans.csv.",
        ),
    ] = None,
    history_periods: options.HistoryPeriodsOption = None,
    loans: LoansOption = None,
    firms: FirmsOption = None,
    banks: BanksOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Run an economy and summarise it. Flags override a scenario file."""
    from ..support.compile_notice import on_compiling
    from ..support.errors import whole_number
    from .run_outputs import RunOutputs
    from .run_summary import summary

    source = Path(economy) if options.is_file(economy) else None
    tables, span = NetworkFiles(loans, firms, banks, decimal), options.parse_span(history_periods)
    files = RunOutputs(
        source, out, plot, save, animate, history=history, span=span, inputs=tables.paths
    )
    with on_compiling(note_compiling):
        start = _resume if options.is_saved_run(economy) else _begin
        model, last, drawn = start(economy, periods, seed, settings, tables)
        first = None if since is None else whole_number("since", since, 1, max(last, 1))
        files.require_source_safe(model, last)
        files.start_history(model, last)
        tables.tell_notices()
        if drawn:
            note(f"Drew a seed; --seed {model.seed} repeats this run.")
        _advance(model, last, files.watcher(model))
    written = files.write(model)
    for line in [*summary(model, first), *files.history_lines(model)]:
        say(line)
    if written:
        say(f"Wrote {', '.join(map(str, written))}.")
    if model.stop_reason:
        note(f"Stopped: {model.stop_reason}")
        raise typer.Exit(STOPPED)


class _Start(NamedTuple):
    model: "Economy"
    last_period: int
    seed_drawn: bool


def _begin(
    economy: str,
    periods: str | None,
    seed: str | None,
    settings: list[str] | None,
    tables: NetworkFiles,
) -> _Start:
    scenario = options.scenario_from(
        economy, periods=periods, seed=seed, settings=settings, network=tables.read()
    )
    model = scenario.build()
    last = model.default_periods if scenario.periods is None else scenario.periods
    return _Start(model, last, seed_drawn=scenario.seed is None)


def _resume(
    path: str,
    periods: str | None,
    seed: str | None,
    settings: list[str] | None,
    tables: NetworkFiles,
) -> _Start:
    from ..model import load
    from ..model.core.interventions import MAX_PERIODS
    from ..support.errors import InputError, whole_number

    if seed is not None:
        raise InputError("A saved run goes on with its own seed; leave out --seed.")
    if tables.names:
        raise InputError("A saved run goes on with its own network; leave out --loans.")
    model = load(path)
    model.set(**options.parse_pairs(settings))
    more = model.default_periods if periods is None else periods
    last = model.period + whole_number("periods", more, 0, MAX_PERIODS - model.period)
    return _Start(model, last, seed_drawn=False)


def _advance(model: "Economy", last: int, watch: Callable[[], None]) -> None:
    from ..model import EconomyStopped
    from .run_history import require_room

    first = model.period
    with progress(model.title or "Running", last - first) as show, warnings.catch_warnings():
        warnings.simplefilter("ignore", EconomyStopped)  # said once, after the summary
        while model.period < last and model.running:
            require_room(model)
            model.step()
            watch()
            show(model.period - first)
