"""A user's table of banks: who they are, and their figures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..support.errors import shown
from ..support.table_reader import Field, UserTable, listed
from ..support.table_reader.header import key
from ..support.table_reader.user_table import Floats

ID = Field("id", ("bank", "bank id", "code", "bank code", "lei"))
NAME = Field("name", ("bank name", "institution", "country"))
EQUITY = Field(
    "equity", ("capital", "net worth", "own funds", "total equity", "buffer", "tier 1", "cet1")
)
WEIGHT = Field("weight", ("weights",))
ASSETS = Field("external_assets", ("outside assets", "ext assets"))
LIABILITIES = Field("external_liabilities", ("outside liabilities", "ext liabilities"))


@dataclass(frozen=True)
class Banks:
    """The banks that loans may name, and the file that lists them."""

    ids: pd.Index
    file: str

    def positions(self, table: UserTable, names: NDArray[Any]) -> NDArray[np.intp]:
        """Where each row's bank stands among `ids`. One that is not there is refused."""
        found = self.ids.get_indexer(pd.Index(names, dtype=object))
        table.refuse(found < 0, lambda at: self._missing(names[at]))
        return found

    def _missing(self, name: str) -> str:
        alike = [each for each in self.ids if key(each).lstrip("0") == key(name).lstrip("0")]
        hint = f", which has {listed(alike)}" if alike else ""
        return f"bank {shown(name)} is missing from {self.file}{hint}"

    def matrix(self, lenders: Any, borrowers: Any, amounts: Floats) -> Any:
        """Sparse, with repeated pairs summed."""
        from scipy.sparse import csr_array

        loans = csr_array((amounts, (lenders, borrowers)), shape=(len(self.ids),) * 2)
        loans.eliminate_zeros()
        return loans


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


def bank_ids(table: UserTable) -> NDArray[Any]:
    """The ids, or failing those the names. Each must come once."""
    ids = table.ids(id_column(table, ID, NAME))
    table.require_unique(ids, lambda at: f"bank {shown(ids[at])}")
    return ids


def amounts_in(table: UserTable, column: int) -> Floats:
    """Numbers of which none is negative or missing."""
    values = table.numbers(column)
    if (values < 0).any():
        raise table.cell_error(int((values < 0).argmax()), column, "is negative")
    return values


def figures_in(
    table: UserTable, required: Sequence[Field], optional: Sequence[Field]
) -> dict[str, Floats]:
    """Each column that is there, by its own name. Only equity may be negative."""
    figures = {}
    for field in (*required, *optional):
        column = table.column(field) if field in required else table.find(field)
        if column is not None:
            values = table.numbers(column) if field is EQUITY else amounts_in(table, column)
            scales_score = field is WEIGHT or (field is EQUITY and field in required)
            if scales_score and not (values > 0).any():
                raise table.error(f"{table.label(column)} is not above 0 for any bank.")
            figures[field.name] = values
    return figures
