"""What a user may say about a file that does not show it."""

from dataclasses import dataclass

from ..errors import unknown

DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class Reading:
    """How to read 1,234 and 01/02/2024. None leaves it to the file, which may be refused."""

    decimal: str | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        if self.decimal in (".", ","):
            vars(self)["decimal"] = DECIMALS[self.decimal == ","]
        if self.decimal not in (None, *DECIMALS):
            raise unknown("decimal mark", self.decimal, DECIMALS)
        if self.dates not in (None, *DATE_ORDERS):
            raise unknown("order of dates", self.dates, DATE_ORDERS)


class CellError(Exception):
    """The cell at a position cannot be read. The table adds the file, row, column and value."""

    def __init__(self, at: int, cause: str) -> None:
        super().__init__(cause)
        self.at, self.cause = at, cause
