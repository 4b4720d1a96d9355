"""A run's table, network or history as files, with the scenario and version that give it again."""

from collections.abc import Callable
from functools import partial
from io import BytesIO
from os import PathLike
from pathlib import Path

import pandas as pd

from ..support.errors import InputError, cause
from ..support.safe_writing import Content, require_writable, suffix_among, write_together
from ..support.spreadsheets import csv_bytes, workbook_bytes
from ..support.text_decoding import decode
from .core.economy import Economy
from .core.exports.graph_files import GRAPH_SUFFIXES, write_graph
from .core.exports.history_tables import (
    HISTORY_SUFFIXES,
    HISTORY_TABLES,
    history_tables,
    write_history_table,
)
from .core.exports.parquet import PARQUET_KEY as PARQUET_KEY
from .core.exports.parquet import write_parquet

# Its first line tells a scenario that an export wrote from one that the user did.
HEADING = "# Written by creditnet beside its table; the next export to that table replaces it.\n"


def export(model: Economy, path: str | PathLike[str]) -> None:
    """Write the run in the format that the suffix names. Raises `InputError`.

    A .csv, .parquet or .xlsx file gets `model.series()`. The scenario goes beside NAME.csv as
    NAME.scenario.toml, into a Parquet file's metadata under `creditnet.scenario`, and on a
    workbook's second sheet.

    A .gexf or .graphml file gets the credit network: in every period of the history if the model
    keeps one, and otherwise as it stands.
    """
    write_together(export_files(model, Path(path)))


def export_history(model: Economy, path: str | PathLike[str]) -> None:
    """Write the three tables of `model.history`, all or none. Raises `InputError`.

    NAME.parquet gives NAME.loans.parquet, NAME.agents.parquet and NAME.failures.parquet, and
    NAME.csv likewise. The scenario goes where `export` puts it.
    """
    write_together(history_files(model, Path(path)))


def export_files(model: Economy, path: Path, span: range | None = None) -> dict[Path, Content]:
    """Every file of an export to `path`. `span` limits the periods of a network's history."""
    if (suffix := suffix_among(path, EXPORT_SUFFIXES)) in GRAPH_SUFFIXES:
        return {path: partial(write_graph, model, suffix, span)}
    return {**table_files(model, path)}


def history_files(model: Economy, path: Path, span: range | None = None) -> dict[Path, Content]:
    """Every file of `export_history`, limited to the periods in `span`."""
    paths, scenario = history_paths(path), model.to_scenario().to_toml()
    files: dict[Path, Content] = {
        paths[name]: partial(write_history_table, table, path.suffix.lower(), scenario)
        for name, table in history_tables(model, span).items()
    }
    return files | _scenario_file(model, path)


def history_paths(path: Path) -> dict[str, Path]:
    """Each table's file. Raises `InputError` unless all can be written."""
    suffix_among(path, HISTORY_SUFFIXES)
    paths = {name: path.with_suffix(f".{name}{path.suffix}") for name in HISTORY_TABLES}
    for each in paths.values():
        require_writable(each)
    _require_room_for_scenario(path)
    return paths


def table_bytes(model: Economy, suffix: str) -> bytes:
    """The content of the table's own file, for a download. A .csv does not hold the scenario."""
    encode = _ENCODERS[suffix_among(f"table{suffix}", TABLE_SUFFIXES)]
    return encode(model.series(), model.to_scenario().to_toml())


def table_files(model: Economy, path: Path) -> dict[Path, bytes]:
    """Every file of an export to `path`, with its content."""
    require_exportable(path)
    return {path: table_bytes(model, path.suffix)} | _scenario_file(model, path)


def _scenario_file(model: Economy, path: Path) -> dict[Path, bytes]:
    beside = scenario_beside(path)
    return {beside: (HEADING + model.to_scenario().to_toml()).encode()} if beside else {}


def scenario_beside(path: Path) -> Path | None:
    """Where a table's scenario goes, if its format has no room for one."""
    return path.with_suffix(".scenario.toml") if path.suffix.lower() == ".csv" else None


def require_exportable(path: Path) -> None:
    """Raise `InputError` unless an export to `path` can be written, and harms no other file."""
    suffix_among(path, EXPORT_SUFFIXES)
    require_writable(path)
    _require_room_for_scenario(path)


def _require_room_for_scenario(path: Path) -> None:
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
    write_parquet(table, scenario, file := BytesIO())
    return file.getvalue()


def _xlsx(table: pd.DataFrame, scenario: str) -> bytes:
    return workbook_bytes("series", table, "scenario", scenario.rstrip().split("\n"))


_ENCODERS: dict[str, Callable[[pd.DataFrame, str], bytes]] = {
    ".csv": _csv,
    ".parquet": _parquet,
    ".xlsx": _xlsx,
}
TABLE_SUFFIXES = tuple(_ENCODERS)
EXPORT_SUFFIXES = (*TABLE_SUFFIXES, *GRAPH_SUFFIXES)
