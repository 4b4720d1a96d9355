"""What the tables of several commands share: a column of ids, and columns of amounts."""

import re
from typing import Any

from .header import Field
from .user_table import Floats, UserTable


def natural(name: str) -> tuple[list[Any], str]:
    """A key that puts b2 before b10."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name


def first_column(table: UserTable, *fields: Field) -> int | None:
    """The column of the first of these fields that the table has."""
    return next((column for field in fields if (column := table.find(field)) is not None), None)


def id_column(table: UserTable, *fields: Field) -> int:
    """As `first_column`, or else a DataFrame's index, which has no name. Raises `InputError`."""
    if (column := first_column(table, *fields)) is not None:
        return column
    return table.column(fields[0]) if table.names[0] else 0


def amounts_in(table: UserTable, column: int) -> Floats:
    """Numbers of which none is negative or missing."""
    values = table.numbers(column)
    if (values < 0).any():
        raise table.cell_error(int((values < 0).argmax()), column, "is negative")
    return values
