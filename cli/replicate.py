"""`creditnet replicate`: test a paper's claims and write the report."""

from pathlib import Path
from typing import Annotated

import typer

from .terminal import note, progress, say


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
    workers: Annotated[
        str, typer.Option("--workers", metavar="W", help="Processes to use; -1 is one per core.")
    ] = "-1",
    seed: Annotated[
        str, typer.Option("--seed", metavar="S", help="The seed from which each run's is drawn.")
    ] = "1",
) -> None:
    """Test a paper claim by claim, and report what holds and what fails."""
    from ..agents.errors import whole_number
    from ..experiments import replication
    from ..experiments.replication.folder import CLAIMS, REPORT
    from ..experiments.replication.study import studies, study_of
    from ..experiments.replication.table import tally_text
    from ..experiments.workers import MAX_WORKERS
    from ..model.streams import checked_seed

    chosen = studies() if economy is None else [study_of(economy)]
    runs = sum(each.size(quick) for study in chosen for each in study.experiments)
    with progress("Replicating", runs) as show:
        table = replication.replicate(
            economy,
            out=out,
            quick=quick,
            seed=checked_seed(seed),
            workers=-1 if workers == "-1" else whole_number("workers", workers, 1, MAX_WORKERS),
            progress=lambda done, _: show(done),
        )
    for name, claims in table.groupby("economy", sort=False):
        say(f"{name}: {tally_text(claims)}")
    if quick:
        note("This is a quick report, from fewer runs; cite only the full one.")
    note(f"Wrote {Path(out, REPORT)} and {Path(out, CLAIMS)}.")
