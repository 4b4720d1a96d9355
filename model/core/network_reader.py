"""Reading a user's bank–firm network, from three tables or from a networkx graph."""

import warnings
from collections.abc import Callable

import networkx as nx

from ...support.errors import InputError
from ...support.table_reader import Reading, Source
from .network_from_graph import tables_of_graph
from .network_tables import matched, read_credit_tables
from .starting_network import StartingNetwork


def read_network(
    loans: Source | nx.Graph,
    firms: Source | None = None,
    banks: Source | None = None,
    *,
    decimal: str | None = None,
    note: Callable[[str], object] | None = None,
) -> StartingNetwork:
    """Banks and firms come in the order of their ids, whatever the rows'. Raises `InputError`.

    Args:
        loans: A table of `bank, firm, amount`; or a graph alone, whose nodes have `equity` and
            `kind` or `bipartite`, and whose edges have `amount` or `weight`.
        firms: A table of `id, equity`.
        banks: The same for the banks.
        decimal: "point" or "comma", for a file that leaves it in doubt.
        note: Called with each line on what was assumed, changed or left out. Without it, each
            is a warning.
    """
    reading = Reading(decimal)
    if not isinstance(loans, nx.Graph):
        found = matched(*read_credit_tables(loans, firms, banks, reading))
    elif firms is None and banks is None:
        found = matched(*tables_of_graph(loans, reading))
    else:
        raise InputError("A graph holds its own firms and banks, so give no tables beside it.")
    for notice in found.notices:
        if note is None:
            warnings.warn(notice, stacklevel=2)
        else:
            note(notice)
    return found.network
