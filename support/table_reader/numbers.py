"""Numbers as people write them: 1,234.5 and 1.234,5, 1 234, (7), 2.5% and €3."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..errors import shown
from .conventions import CellError
from .grid import Cells, Flags, Texts, matches, pc

_MISSING = r"(?i)^(|na|n/a|n\.a\.?|#n/a|<na>|nan|null|none|\.{1,3}|[-–—])$"
_PLAIN = r"^[+-]?(\d+(\.\d*)?([eE][+-]?\d+)?)?$"
_LARGEST = 1e100  # sums and squares of such numbers are still finite
_CURRENCIES = "€$£¥"


def _pattern(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(([{thousands}]\d\d)*([{thousands}]\d{{3}})+|([ '’]\d{{3}})+)"
    return rf"^[+-]?((\d+|{grouped})([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?$"


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


@dataclass(frozen=True)
class Spelling:
    """Cells without their signs of currency and per cent, and the decimal marks that each fits."""

    text: Texts
    typed: Flags
    missing: Flags
    per_cent: Flags
    point: Flags
    comma: Flags

    @classmethod
    def of(cls, cells: Cells) -> "Spelling":
        text, missing = cells.text, matches(cells.text, _MISSING)
        per_cent = np.zeros(len(text), bool)
        if not (missing | matches(text, _PLAIN)).all():
            per_cent = matches(text, "%$")
            text = _bare(text)
        point, comma = (matches(text, each) for each in _PATTERNS.values())
        return cls(text, cells.typed, missing, per_cent, point, comma)

    def shows(self) -> dict[str, int]:
        """For each decimal mark, the first cell that can be read with it alone."""
        only = {"point": self.point & ~self.comma, "comma": self.comma & ~self.point}
        only = {mark: where & ~self.typed for mark, where in only.items()}
        return {mark: int(where.argmax()) for mark, where in only.items() if where.any()}

    def in_doubt(self) -> Flags:
        """Cells such as 1,234 whose value depends on the mark."""
        return self.point & self.comma & ~self.typed & matches(self.text, "[.,]")


def parse_numbers(
    cells: Cells, decimal: str | None, settle: Callable[[int, str], str]
) -> NDArray[np.float64]:
    """The values, NaN where missing. Raises `CellError`.

    Without `decimal` the cells decide; if they cannot, `settle` gets the first that is in doubt.
    """
    found = Spelling.of(cells)
    _refuse(~(found.missing | found.point | found.comma), "is not a number")
    if decimal is None:
        shown_by = found.shows()
        if len(shown_by) > 1:
            first, second = sorted(shown_by.values())
            other = shown(cells.text[first].as_py())
            raise CellError(second, f"has another decimal mark than {other} in the same file")
        if shown_by:
            (decimal,) = shown_by
        elif (doubt := found.in_doubt()).any():
            at = int(doubt.argmax())
            decimal = settle(at, found.text[at].as_py())
    fits = found.comma if decimal == "comma" else found.point
    _refuse(~(fits | found.missing | found.typed), f"is not a number with a decimal {decimal}")

    text = pc.replace_substring_regex(found.text, "[ '’.]" if decimal == "comma" else "[ '’,]", "")
    if decimal == "comma":
        text = pc.if_else(found.typed, found.text, pc.replace_substring(text, ",", "."))
    text = pc.if_else(found.missing, pa.scalar(None, text.type), text)
    values = text.cast(pa.float64()).to_numpy(zero_copy_only=False)
    _refuse(np.abs(values) > _LARGEST, "is too large a number")
    return np.where(found.per_cent, values / 100, values)


def _bare(text: Texts) -> Texts:
    # Only a single currency is dropped: amounts in two cannot be added up.
    present = (each for each in _CURRENCIES if matches(text, f"[{each}]").any())
    currency = next(present, "€")
    for pattern, replacement in (
        ("[−–]", "-"),
        (rf"^([(+-]?) ?[{currency}] ?", r"\1"),
        (rf" ?[{currency}%]$", ""),
        (r"^\(([\d.,].*)\)$", r"-\1"),
        (r"^([\d.,].*\d)-$", r"-\1"),
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    return text


def _refuse(wrong: Flags, cause: str) -> None:
    if wrong.any():
        raise CellError(int(wrong.argmax()), cause)
