"""A user's own banks, firms and loans, from which an economy can start."""

import csv
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from io import StringIO
from typing import Any, Self

import numpy as np

from ...support.errors import InputError, shown
from .array_types import Floats, Rows

_HEADERS = {
    "firms": ["id", "equity"],
    "banks": ["id", "equity"],
    "loans": ["bank", "firm", "amount"],
}


@dataclass(frozen=True, eq=False, repr=False)
class StartingNetwork:
    """Amounts are in the user's money. A loan names its bank and its firm by position.

    Loans between one pair are added up, and loans of nothing are dropped.
    """

    firms: tuple[str, ...]
    firm_equity: Floats
    banks: tuple[str, ...]
    bank_equity: Floats
    lenders: Rows
    borrowers: Rows
    amounts: Floats

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {"firms": tuple(self.firms), "banks": tuple(self.banks)}
        for kind in ("firm", "bank"):
            ids, equity = checked[f"{kind}s"], np.array(getattr(self, f"{kind}_equity"), float)
            if not ids or len(ids) != len(equity):
                raise InputError(f"The network needs at least one {kind}, each with an equity.")
            if (most := Counter(ids).most_common(1)[0])[1] > 1:
                raise InputError(f"The network lists the {kind} {shown(most[0])} twice.")
            for at in np.flatnonzero(~(np.isfinite(equity) & (equity > 0))):
                raise InputError(f"The equity of the {kind} {shown(ids[at])} must be above zero.")
            checked[f"{kind}_equity"] = equity
        amounts = np.array(self.amounts, float)
        if not (np.isfinite(amounts) & (amounts >= 0)).all():
            raise InputError("A loan's amount must be a number of at least zero.")
        shape = len(self.banks), len(self.firms)
        ends = np.array([self.lenders, self.borrowers], np.intp)[:, amounts > 0]
        pairs, of_loan = np.unique(np.ravel_multi_index(tuple(ends), shape), return_inverse=True)
        checked["lenders"], checked["borrowers"] = np.divmod(pairs, len(self.firms))
        checked["amounts"] = np.bincount(of_loan, amounts[amounts > 0], len(pairs)).astype(float)
        for value in checked.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).update(checked)

    def rescaled(self, mean_equity: float) -> Self:
        """In a unit in which firms have this equity on average.

        A last digit can change a whole run. So the unit's power of ten comes out of the decimal
        digits exactly, and what rounding is left is cut off after about ten digits.
        """
        power = int(f"{self.firm_equity[0]:.12e}".partition("e")[2])
        mean = math.fsum(_shifted(self.firm_equity, power)) / len(self.firms)

        def scaled(amounts: Floats) -> Floats:
            digits, exponents = np.frexp(_shifted(amounts, power) / mean)
            return np.ldexp(np.rint(digits * 2**32), exponents - 32) * mean_equity

        firms, banks, amounts = map(scaled, (self.firm_equity, self.bank_equity, self.amounts))
        return type(self)(
            self.firms, firms, self.banks, banks, self.lenders, self.borrowers, amounts
        )

    def stored(self) -> dict[str, str]:
        """As a scenario holds it: three tables of comma-separated text."""
        banks = [self.banks[row] for row in self.lenders.tolist()]
        firms = [self.firms[row] for row in self.borrowers.tolist()]
        return {
            "firms": _as_text("firms", zip(self.firms, self.firm_equity.tolist(), strict=True)),
            "banks": _as_text("banks", zip(self.banks, self.bank_equity.tolist(), strict=True)),
            "loans": _as_text("loans", zip(banks, firms, self.amounts.tolist(), strict=True)),
        }

    @classmethod
    def from_stored(cls, tables: object) -> Self:
        """The inverse of `stored`. It guesses nothing, so that a scenario always reads alike."""
        if not isinstance(tables, Mapping) or tables.keys() != _HEADERS.keys():
            raise InputError("A scenario's network needs the tables firms, banks and loans.")
        firms, firm_equity = _columns("firms", tables["firms"])
        banks, bank_equity = _columns("banks", tables["banks"])
        lenders, borrowers, amounts = _columns("loans", tables["loans"])
        ends = _positions("bank", lenders, banks), _positions("firm", borrowers, firms)
        return cls(firms, firm_equity, banks, bank_equity, *ends, amounts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StartingNetwork) and all(
            np.array_equal(getattr(self, each.name), getattr(other, each.name))
            for each in fields(self)
        )

    def __hash__(self) -> int:
        return hash((self.firms, self.banks))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __repr__(self) -> str:
        sizes = f"{len(self.firms):,} firms, {len(self.banks):,} banks"
        return f"<network of {sizes} and {len(self.amounts):,} loans>"


def _shifted(amounts: Floats, power: int) -> Floats:
    """`amounts` to 13 digits, over 10 to the `power`."""
    spelled = (f"{each:.12e}".partition("e") for each in amounts.tolist())
    return np.array([float(f"{digits}e{int(own) - power}") for digits, _, own in spelled])


def _as_text(name: str, rows: Iterable[Sequence[Any]]) -> str:
    rows = [_HEADERS[name], *rows]
    # Older Pythons quote a carriage return only if lines end in one.
    quoting = csv.QUOTE_ALL if any("\r" in str(row[0]) + str(row[1]) for row in rows) else 0
    csv.writer(text := StringIO(), lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


def _columns(name: str, text: object) -> list[Any]:
    """The columns of a stored table, of which the last holds numbers."""
    header = _HEADERS[name]
    reader = csv.reader(StringIO(str(text)), strict=True)
    columns: list[list[Any]] = [[] for _ in header]
    try:
        if next(reader, None) != header:
            raise ValueError
        for *ids, number in filter(None, reader):
            for column, cell in zip(columns, [*ids, float(number)], strict=True):
                column.append(cell)
    except (ValueError, csv.Error):
        raise InputError(
            f"network.{name}, row {reader.line_num}: each row must hold {','.join(header)}."
        ) from None
    return columns


def _positions(kind: str, named: Sequence[str], ids: Sequence[str]) -> Rows:
    position = {each: at for at, each in enumerate(ids)}
    for row, each in enumerate(named, start=2):
        if each not in position:
            raise InputError(f"network.loans, row {row}: there is no {kind} {shown(each)}.")
    return np.array([position[each] for each in named], np.intp)
