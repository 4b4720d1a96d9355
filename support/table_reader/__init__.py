"""The one reader of users' tables, from a path, uploaded bytes or a DataFrame.

table = read_table(source, "banks", [ID, EQUITY], Reading())
ids, equity = table.ids(table.column(ID)), table.numbers(table.column(EQUITY))
table.require_unique(ids, lambda at: f"bank {shown(ids[at])}")
table.refuse(equity < 0, lambda at: "equity is negative")
table.note_unread()  # then pass on table.notices
"""

from .conventions import Reading
from .header import Field
from .sources import Source, Upload, read_table
from .user_table import UserTable, counted, listed

__all__ = ["Field", "Reading", "Source", "Upload", "UserTable", "counted", "listed", "read_table"]
