"""The equity and debt of the institutions in a user's returns, for SRISK."""

import pandas as pd

from ..support.errors import shown
from ..support.table_reader import Field, Reading, Source, listed, read_table
from ..support.table_reader.columns import amounts_in, id_column
from .returns import INSTITUTION, NAME, Returns

EQUITY = Field("equity", ("market cap", "market capitalisation", "market value", "capital"))
DEBT = Field("debt", ("liabilities", "total liabilities", "total debt", "book debt"))


def read_balance_sheets(
    source: Source, returns: Returns, reading: Reading
) -> tuple[pd.DataFrame, list[str]]:
    """Equity and debt of every institution in `returns`, NaN where not given; and the notices."""
    table = read_table(source, "banks", [INSTITUTION, NAME, EQUITY, DEBT], reading)
    typed, known = table.ids(id_column(table, INSTITUTION, NAME)), list(returns.own.columns)
    # Names in a header may come in any case, so an id may differ from its column in that way.
    spellings = {name.casefold(): name for name in known} | {name: name for name in known}
    ids = pd.Index([spellings.get(n) or spellings.get(n.casefold()) for n in typed], dtype=object)
    table.refuse(
        ids.isna(),
        lambda at: f"{shown(typed[at])} is not among the institutions in {returns.table.name}",
    )
    table.require_unique(ids, lambda at: shown(typed[at]))
    figures = {field.name: amounts_in(table, table.column(field)) for field in (EQUITY, DEBT)}
    if lacking := [name for name in known if name not in ids]:
        table.note(f"there is no row, and so no SRISK, for {listed(lacking)}.")
    table.note_unread()
    return pd.DataFrame(figures, ids).reindex(known), table.notices
