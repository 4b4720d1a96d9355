"""`replicate`, and the folder that it writes."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import pandas as pd

from ...model import Economy, InputError
from ...model.core.streams import checked_seed
from ...support.errors import cause
from ...support.format_versions import FORMAT, require_format
from ...support.safe_writing import require_writable, write_together
from ..parallel.task_map import Progress
from ..parallel.worker_count import worker_count
from ..results.folders import folder_path, read_json
from .replication import DEFAULT_SEED, Replication, run_studies
from .report import report_html
from .study import studies, study_of
from .table import claims_csv, claims_table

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
    contents = {
        REPORT: report_html(replications).encode(),
        # Without the byte-order mark, Excel garbles the Greek in a CSV file.
        CLAIMS: claims_csv(claims_table(replications)).encode("utf-8-sig"),
    }
    record = {
        "format": FORMAT,
        "creditnet": version("creditnet"),
        "seed": replications[0].seed,
        "quick": replications[0].results.quick,
        "sha256": {name: hashlib.sha256(each).hexdigest() for name, each in contents.items()},
        "economies": {each.study.economy: each.stored() for each in replications},
    }
    contents[RECORD] = (json.dumps(record, indent=1) + "\n").encode()
    _prepare(out)  # again, as the runs took minutes
    write_together({Path(out, name): each for name, each in contents.items()})


def _prepare(out: str | PathLike[str]) -> None:
    """Make the folder, or refuse one that cannot be written without loss."""
    with _writing(out):
        if Path(out).exists() and not Path(out).is_dir():
            raise InputError(f"Cannot write to {fspath(out)}: it is not a folder.")
        Path(out).mkdir(parents=True, exist_ok=True)
        for name in (REPORT, CLAIMS, RECORD):
            require_writable(Path(out, name))
        written = _digests(Path(out, RECORD))
        for path in (Path(out, name) for name in (REPORT, CLAIMS)):
            if path.exists() and _digest(path) != written.get(path.name):
                raise _not_ours(path)


def _digests(record_path: Path) -> dict[str, Any]:
    """What an earlier replication says that it wrote."""
    if not record_path.exists():
        return {}
    record = read_json(record_path)
    if not {"format", "creditnet"} <= record.keys():
        raise _not_ours(record_path)
    try:
        require_format(record["format"], FORMAT)
    except InputError as error:
        raise InputError(f"Cannot replace {record_path}. {error}") from None
    return digests if isinstance(digests := record.get("sha256"), dict) else {}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _not_ours(path: Path) -> InputError:
    return InputError(
        f"Cannot write {path}: the file there was edited, or no replication wrote it; "
        "move it, or name another folder."
    )


@contextmanager
def _writing(out: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write to {fspath(out)}: {cause(error)}.") from error
