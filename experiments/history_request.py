"""The history that a batch keeps of each run."""

from dataclasses import dataclass
from io import BytesIO
from typing import Self

from ..model import Economy
from ..model.core.exports.history_tables import (
    HISTORY_SUFFIXES,
    history_tables,
    periods_held,
    write_history_table,
)
from ..model.core.history_keeper import span_of
from ..support.errors import InputError, unknown

FORMATS = tuple(suffix.removeprefix(".") for suffix in HISTORY_SUFFIXES)


@dataclass(frozen=True)
class HistoryRequest:
    """The periods from `first` to `last`, in files of this `format`."""

    first: int
    last: int
    format: str

    @classmethod
    def of(cls, history: object, file_format: str | None, periods: int) -> Self | None:
        """From the arguments of `batch`; None if they ask for no history. Raises `InputError`."""
        span = span_of(history)
        if file_format is not None and file_format not in FORMATS:
            raise unknown("history format", file_format, FORMATS)
        if not span:
            if file_format:
                raise InputError("history_format needs history=True, or a span of periods.")
            return None
        if span[0] > periods:
            raise InputError(
                f"The history would begin in period {span[0]:,}, but the runs end in period "
                f"{periods:,}."
            )
        return cls(span[0], min(span[-1], periods), file_format or FORMATS[0])

    def contents(self, model: Economy, run: int) -> dict[str, bytes]:
        """Each table's file. A run that stopped before the first period has none."""
        if not periods_held(model):
            return {}
        contents = {}
        for name, table in history_tables(model, range(self.first, self.last + 1)).items():
            table.insert(0, "run", run)
            table.insert(1, "seed", model.seed)
            write_history_table(table, f".{self.format}", None, file := BytesIO())
            contents[name] = file.getvalue()
        return contents
