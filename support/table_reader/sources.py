"""Where a table comes from: a path, the bytes of an upload, or a DataFrame."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ..errors import InputError, cause, shown
from .binary import grid_of_binary
from .conventions import Reading
from .delimited import RowError, grid_of_text
from .grid import Grid, grid_of_frame
from .header import Field
from .limits import MAX_BYTES, require_bytes
from .user_table import UserTable


@dataclass(frozen=True)
class Upload:
    """A file that is in memory. Its name is for messages only."""

    name: str
    content: bytes = field(repr=False)


Source = str | os.PathLike[str] | Upload | pd.DataFrame


def read_table(
    source: Source, role: str, expected: Sequence[Field], reading: Reading | None = None
) -> UserTable:
    """Read a table. Raises `InputError`, which names the file, or `role` for a DataFrame.

    `expected` are columns that it may have. They tell its header, separator and sheet.
    """
    if isinstance(source, pd.DataFrame):
        name = role
    elif isinstance(source, Upload):
        name = source.name
    elif isinstance(source, str | os.PathLike):
        name = _shown_path(source)
    else:
        raise InputError(f"{role} must be a DataFrame or a path, not a {type(source).__name__}.")
    try:
        grid = _grid(source, expected)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {cause(error)}.") from None
    except InputError as error:
        raise InputError(f"{name}{',' if isinstance(error, RowError) else ':'} {error}") from None
    return UserTable(name, grid, expected, reading or Reading())


def _shown_path(source: str | os.PathLike[str]) -> str:
    """A table that comes with creditnet is a sample, and its folder of no interest."""
    path = Path(source)
    if path.parent.name == "samples" and path.is_relative_to(Path(__file__).parents[2]):
        return f"sample {path.name}"
    return os.fspath(source) or shown("")


def _grid(source: Source, expected: Sequence[Field]) -> Grid:
    if isinstance(source, pd.DataFrame):
        return grid_of_frame(source)
    content = source.content if isinstance(source, Upload) else _content(source)
    require_bytes(len(content))
    return grid_of_binary(content, expected) or grid_of_text(content, expected)


def _content(path: str | os.PathLike[str]) -> bytes:
    with Path(os.path.expanduser(path)).open("rb") as file:  # noqa: PTH111 (never raises)
        require_bytes(os.fstat(file.fileno()).st_size)
        return file.read(MAX_BYTES + 1)  # a pipe has no size
