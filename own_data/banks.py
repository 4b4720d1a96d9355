"""A user's table of banks: who they are, and their figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..support.errors import shown
from ..support.table_reader import Field, UserTable, listed
from ..support.table_reader.columns import amounts_in, id_column
from ..support.table_reader.credit_fields import BANK_ID, BANK_NAME, EQUITY
from ..support.table_reader.header import key
from ..support.table_reader.user_table import Floats

ID, NAME = BANK_ID, BANK_NAME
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


def bank_ids(table: UserTable) -> NDArray[Any]:
    """The ids, or failing those the names. Each must come once."""
    ids = table.ids(id_column(table, ID, NAME))
    table.require_unique(ids, lambda at: f"bank {shown(ids[at])}")
    return ids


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
