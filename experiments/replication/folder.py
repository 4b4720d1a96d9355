"""`replicate`, and the folder that it writes."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from os import PathLike, fspath
from pathlib import Path

import pandas as pd

from ...model import Economy, InputError
from ...model.files import cause, replacing
from ...model.streams import checked_seed
from ..folders import folder_path
from ..workers import Progress, worker_count
from .replication import DEFAULT_SEED, Replication, run_studies
from .report import report_html
from .study import studies, study_of
from .table import claims_csv, claims_table

FORMAT = 1
REPORT, CLAIMS, RECORD = "report.html", "claims.csv", "replication.json"


def replicate(
    economy: str | type[Economy] | None = None,
    *,
    out: str | PathLike[str] | None = None,
    quick: bool = False,
    seed: int = DEFAULT_SEED,
    workers: int = 1,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Test a paper's claims, or with no `economy` every paper's, and return one row per claim.

    The folder `out` gets that table as claims.csv, report.html, and replication.json with every
    scenario and seed. `quick` makes fewer runs. The result does not depend on `workers`.
    """
    chosen = studies() if economy is None else [study_of(economy)]
    seed, workers = checked_seed(seed), worker_count(workers)
    if out is not None:
        _prepare(out := folder_path(out))
    replications = run_studies(chosen, quick=quick, seed=seed, workers=workers, progress=progress)
    if out is not None:
        write_folder(replications, out)
    return claims_table(replications)


def write_folder(replications: Sequence[Replication], out: str | PathLike[str]) -> None:
    """Write all three files. None replaces an older one until all are ready."""
    record = {
        "format": FORMAT,
        "creditnet": version("creditnet"),
        "seed": replications[0].seed,
        "quick": replications[0].results.quick,
        "economies": {each.study.economy: each.stored() for each in replications},
    }
    texts = {
        REPORT: report_html(replications),
        CLAIMS: claims_csv(claims_table(replications)),
        RECORD: json.dumps(record, indent=1) + "\n",
    }
    with _writing(out), ExitStack() as stack:
        Path(out).mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            draft = stack.enter_context(replacing(Path(out, name)))
            # Without the byte-order mark, Excel garbles the Greek in a CSV file.
            draft.write_text(text, encoding="utf-8-sig" if name == CLAIMS else "utf-8")


def _prepare(out: str | PathLike[str]) -> None:
    """Refuse now a folder that would be refused after minutes of work."""
    from tempfile import TemporaryFile

    with _writing(out):
        if Path(out).exists() and not Path(out).is_dir():
            raise InputError(f"Cannot write to {fspath(out)}: it is not a folder.")
        Path(out).mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out).close()
        for path in (Path(out, name) for name in (REPORT, CLAIMS, RECORD)):
            if path.exists() and not path.is_file():
                raise InputError(f"Cannot write {path}: it is a folder or a device.")


@contextmanager
def _writing(out: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write to {fspath(out)}: {cause(error)}.") from error
