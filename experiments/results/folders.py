"""A folder of results: it belongs to one experiment, and to one process at a time."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from ...model import Scenario, economy_class
from ...model.core.streams import MAX_SEED
from ...support.errors import InputError, cause, shown
from ...support.format_versions import FORMAT, require_format
from ...support.safe_writing import (
    Content,
    is_draft,
    remove_drafts,
    replacing,
    require_writable,
    write_together,
)
from ...support.spreadsheets import csv_bytes
from ...support.text_decoding import decode
from ...support.toml_parsing import is_shallow

RECORD = "experiment.json"
LOCK = ".lock"
_LITTER = (LOCK, ".DS_Store", "Thumbs.db", "desktop.ini")
MAX_RECORD_BYTES = 100_000_000

Record = Mapping[str, Any]


def folder_path(out: str | os.PathLike[str]) -> Path:
    """The folder that a user means. An empty name would be the current one, by accident."""
    if not os.fspath(out).strip():
        raise InputError("The folder for the results needs a name.")
    return Path(os.path.expanduser(out))  # noqa: PTH111 (never raises)


def read_json(path: Path) -> dict[str, Any]:
    """The table of names and values in a file, or an empty one if it holds no such thing."""
    with path.open("rb") as file:
        content = file.read(min(os.fstat(file.fileno()).st_size, MAX_RECORD_BYTES))
    try:
        found = json.loads(decode(content))
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) and is_shallow(found) else {}


def read_record(folder: Path) -> dict[str, Any] | None:
    """What the folder says it holds; None if it is empty or missing. Raises `InputError`."""
    try:
        if not folder.exists():
            return None
        names = [path.name for path in folder.iterdir() if not is_draft(path.name)]
        if RECORD not in names:
            if set(names) - set(_LITTER):
                raise InputError(
                    f"It holds other files, and no {RECORD}; name a new or an empty folder."
                )
            return None
        record = read_json(folder / RECORD)
        numbered = type(record.get("format")) is int and record["format"] > 0
        if numbered:  # before all else, which a newer format may change
            require_format(record["format"], FORMAT)
        if not (numbered and _has_seed(record)):
            raise InputError(f"Its {RECORD} is damaged.")
        return record
    except InputError as error:
        raise InputError(f"Cannot use {folder}. {error}") from None
    except OSError as error:
        raise InputError(f"Cannot use {error.filename or folder}: {cause(error)}.") from None


def _has_seed(record: Record) -> bool:
    scenario = record.get("scenario")
    seed = scenario.get("seed") if isinstance(scenario, dict) else None
    return type(seed) is int and 0 <= seed <= MAX_SEED


def recorded_seed(folder: Path) -> Any:
    """The seed of the experiment in the folder, so that a command which names none can resume."""
    record = read_record(folder)
    return record["scenario"]["seed"] if record else None


@contextmanager
def claimed(
    folder: Path,
    experiment: Record,
    grows: str | None = None,
    writes: Iterable[str] = (),
    implied: Record | None = None,
) -> Iterator[None]:
    """Hold the folder for this experiment. Any other's is refused before anything is touched.

    The entry of the record named by `grows` may be larger than the folder's. `writes` names the
    files to come, so that one which is locked is refused before the work. `implied` has the
    values of entries that an older record lacks.
    """
    from filelock import FileLock, Timeout

    record = json.loads(
        json.dumps({"format": FORMAT, "creditnet": version("creditnet"), **experiment})
    )
    implied = implied or {}
    _require_same(folder, record, grows, implied)
    # The system drops this lock when its process dies, so a killed batch leaves none behind.
    lock = FileLock(folder / LOCK, timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"Another process is writing to {folder}; wait for it to end.") from None
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {cause(error)}.") from None
    try:
        # First, as they may be what fills the disk.
        for each in (folder, folder / "series", *folder.glob("history/*")):
            remove_drafts(each)
        found = _require_same(folder, record, grows, implied)  # another may have come and gone
        for name in writes:
            require_writable(folder / name)
        if found != record:
            write_record(folder, record)
        yield
    finally:
        lock.release()


def write_record(folder: Path, record: Record) -> None:
    """Say what the folder holds. Only the process that has claimed it may."""
    write_text(folder / RECORD, json.dumps(record, indent=2) + "\n")


def make_folder(folder: Path) -> None:
    """Make it, unless it is there. Raises `InputError`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {cause(error)}.") from None


def run_file(folder: Path, run: int, suffix: str = ".parquet") -> Path:
    """Where one run's rows go."""
    return folder / f"run-{run:06d}{suffix}"  # readers take files in order of name


def write_text(path: Path, text: str) -> None:
    """Write a whole file, or leave the old one."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def remove(path: Path) -> None:
    """Remove a file that is out of date, if it is there."""
    write_together({path: None})


def write_table(path: Path, table: pd.DataFrame) -> None:
    """Write a .csv or a .parquet file."""
    write_together({path: table_content(table, path.suffix)})


def table_content(table: pd.DataFrame, suffix: str) -> Content:
    """A table as a .csv or a .parquet file, for `write_together`."""
    if suffix == ".parquet":
        return lambda file: table.to_parquet(file, index=False)
    return csv_bytes(table)


def _require_same(
    folder: Path, record: Record, grows: str | None, implied: Record
) -> Record | None:
    found = read_record(folder)
    if found is None:
        return None
    there, here = dict(_entries({**implied, **_upgraded(found)})), dict(_entries(record))
    for name in {**here, **there}:
        old, new = there.get(name), here.get(name)
        grown = name == grows and isinstance(old, int) and old < record[name]
        if old != new and name.startswith("scenario.network."):
            raise InputError(
                f"{folder} holds a different experiment: its runs do not start from the same "
                "network as these. Name another folder."
            )
        if old != new and not grown:
            old, new = ("nothing" if each is None else shown(each) for each in (old, new))
            what = name.removeprefix("scenario.").removeprefix("parameters.")
            what = what if what.isprintable() and len(what) < 60 else shown(what)
            raise InputError(
                f"{folder} holds a different experiment: its {RECORD} has {old} for {what}, "
                f"and this has {new}. Name another folder."
            )
    return found


def _upgraded(record: Record) -> Record:
    """As this format would write it, with the parameters that an older one lacked."""
    if record["format"] == FORMAT:
        return record
    with suppress(InputError):  # the comparison then names what differs
        scenario = Scenario.from_stored(record["scenario"])
        parameters = dict(economy_class(scenario.economy).parameter_class.of(scenario.parameters))
        stored = replace(scenario, parameters=parameters).stored()
        release = {"creditnet": record["scenario"].get("creditnet")}
        record = {**record, "scenario": json.loads(json.dumps(stored)) | release}
    return {**record, "format": FORMAT}


def _entries(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _entries(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value
