"""A user's interbank loans and balance sheets, read and matched with each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..support.errors import InputError
from ..support.table_reader import Field, Reading, Source, counted, listed, read_table
from ..support.table_reader.columns import natural
from ..support.table_reader.credit_fields import BORROWING_FIRM, LENDING_BANK
from ..support.table_reader.user_table import Floats
from .banks import ID, NAME, Banks, bank_ids, figures_in
from .loans import AMOUNT, BORROWED, BORROWER, LENDER, LENT, gives_totals, loans_in

_GIVE_FIRMS = "give their id and equity with --firms (on the page, choose Firms)"


@dataclass(frozen=True, eq=False)
class Network:
    """Banks in the order of their ids, whatever the files' order.

    `loans` is sparse, lender by borrower. `figures` holds the banks' columns by their own names.
    """

    ids: pd.Index
    loans: Any
    figures: dict[str, Floats]
    rebuilt: bool
    notices: list[str]


def read_network(
    exposures: Source,
    banks: Source | None,
    required: Sequence[Field],
    optional: Sequence[Field],
    reading: Reading,
) -> Network:
    """Without `banks`, their columns are looked for beside the exposures. Raises `InputError`."""
    links = read_table(
        exposures, "exposures", [LENDER, BORROWER, AMOUNT, ID, LENT, BORROWED], reading
    )
    rebuilt = gives_totals(links)
    if not BORROWER.among(links.names) and all(
        field.among(links.names) for field in (LENDING_BANK, BORROWING_FIRM, AMOUNT)
    ):
        raise links.error(f"it lists loans to firms; {_GIVE_FIRMS}.")
    if banks is None and rebuilt:
        sheets = links
    else:
        source = exposures if banks is None else banks
        sheets = read_table(source, "banks", [ID, NAME, *required, *optional], reading)
        if banks is None and sheets.names == links.names:
            columns = ", ".join(field.name for field in (ID, *required))
            raise InputError(f"This needs a table of banks too, with the columns {columns}.")

    typed = bank_ids(sheets)
    order = sorted(range(len(typed)), key=lambda at: natural(typed[at]))
    known = Banks(pd.Index(typed[order], dtype=object), sheets.name)
    figures = figures_in(sheets, required, optional)
    loans = loans_in(links, known)

    linked = (loans.sum(axis=0) + loans.sum(axis=1) > 0)[np.argsort(order)]
    if not linked.all():
        sheets.note(
            f"{links.name} has no loan to or from {counted(int((~linked).sum()), 'bank')}, first "
            f"in row {sheets.rows[linked.argmin()]}: {listed(typed[~linked])}."
        )
    lends, borrows = loans.sum(axis=1) > 0, loans.sum(axis=0) > 0
    if not (lends & borrows).any() and borrows.sum() > lends.sum() > 1:
        links.note(f"no lender borrows. If the borrowers are firms, {_GIVE_FIRMS}.")
    for table in (links, sheets):
        table.note_unread()
    notices = list(dict.fromkeys([*links.notices, *sheets.notices]))
    figures = {name: values[order] for name, values in figures.items()}
    return Network(known.ids, loans, figures, rebuilt, notices)
