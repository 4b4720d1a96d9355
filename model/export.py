"""A run's table as .csv, .parquet or .xlsx, with the scenario and version that give it again."""

from collections.abc import Callable
from io import BytesIO
from os import PathLike
from pathlib import Path

import pandas as pd

from ..support.errors import InputError, cause
from ..support.safe_writing import require_writable, suffix_among, write_together
from ..support.spreadsheets import csv_bytes, workbook_bytes
from ..support.text_decoding import decode
from .core.economy import Economy

PARQUET_KEY = b"creditnet.scenario"
# Its first line tells a scenario that an export wrote from one that the user did.
HEADING = "# Written by creditnet beside its table; the next export to that table replaces it.\n"


def export(model: Economy, path: str | PathLike[str]) -> None:
    """Write `model.series()` in the format that the suffix names. Raises `InputError`.

    The scenario goes beside NAME.csv as NAME.scenario.toml, into a Parquet file's metadata under
    `creditnet.scenario`, and on a workbook's second sheet.
    """
    write_together(table_files(model, Path(path)))


def table_bytes(model: Economy, suffix: str) -> bytes:
    """The content of the table's own file, for a download. A .csv does not hold the scenario."""
    encode = _ENCODERS[suffix_among(f"table{suffix}", TABLE_SUFFIXES)]
    return encode(model.series(), model.to_scenario().to_toml())


def table_files(model: Economy, path: Path) -> dict[Path, bytes]:
    """Every file of an export to `path`, with its content."""
    require_exportable(path)
    files = {path: table_bytes(model, path.suffix)}
    if beside := scenario_beside(path):
        files[beside] = (HEADING + model.to_scenario().to_toml()).encode()
    return files


def scenario_beside(path: Path) -> Path | None:
    """Where a table's scenario goes, if its format has no room for one."""
    return path.with_suffix(".scenario.toml") if path.suffix.lower() == ".csv" else None


def require_exportable(path: Path) -> None:
    """Raise `InputError` unless an export to `path` can be written, and harms no other file."""
    suffix_among(path, TABLE_SUFFIXES)
    require_writable(path)
    if beside := scenario_beside(path):
        require_writable(beside)
        if not _is_replaceable(beside):
            raise InputError(
                f"Cannot write {path}: its scenario would replace {beside}, which no export "
                "wrote; give the table another name."
            )


def _is_replaceable(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return decode(file.read(4 * len(HEADING))).startswith(HEADING)
    except FileNotFoundError:
        return True
    except OSError as error:
        raise InputError(f"Cannot read {path}: {cause(error)}.") from None


def _csv(table: pd.DataFrame, scenario: str) -> bytes:
    return csv_bytes(table)


def _parquet(table: pd.DataFrame, scenario: str) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet as pq

    arrow = pa.Table.from_pandas(table, preserve_index=False)
    metadata = {**arrow.schema.metadata, PARQUET_KEY: scenario.encode()}
    file = BytesIO()
    pq.write_table(arrow.replace_schema_metadata(metadata), file)
    return file.getvalue()


def _xlsx(table: pd.DataFrame, scenario: str) -> bytes:
    return workbook_bytes("series", table, "scenario", scenario.rstrip().split("\n"))


_ENCODERS: dict[str, Callable[[pd.DataFrame, str], bytes]] = {
    ".csv": _csv,
    ".parquet": _parquet,
    ".xlsx": _xlsx,
}
TABLE_SUFFIXES = tuple(_ENCODERS)
