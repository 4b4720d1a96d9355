"""`creditnet replicate`: test a paper's claims and write the report."""

from pathlib import Path
from typing import Annotated

import typer

from .many_runs import WorkersOption, progress_of_runs
from .options import unparsed
from .terminal import note, say


def replicate(
    out: Annotated[
        str, typer.Option("--out", metavar="DIR", help="The folder for report.html and claims.csv.")
    ],
    economy: Annotated[
        str | None,
        typer.Argument(metavar="[ECONOMY]", help="An economy's name; by default, all of them."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Make fewer runs, and skip costly claims.")
    ] = False,
    workers: WorkersOption = "-1",
    seed: Annotated[
        str, typer.Option("--seed", metavar="S", help="The seed from which each run's is drawn.")
    ] = "1",
) -> None:
    """Test a paper claim by claim, and report what holds and what fails."""
    from ..experiments import replication
    from ..experiments.replication.folder import CLAIMS, REPORT
    from ..experiments.replication.table import tally_text

    with progress_of_runs() as progress:
        table = replication.replicate(
            economy, out=out, quick=quick, progress=progress, **unparsed(seed=seed, workers=workers)
        )
    for name, claims in table.groupby("economy", sort=False):
        say(f"{name}: {tally_text(claims)}")
    if quick:
        note("This is a quick report, from fewer runs; cite only the full one.")
    note(f"Wrote {Path(out, REPORT)} and {Path(out, CLAIMS)}.")
