"""The unit that a column of money states, so that millions are never set against billions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import shown
from .header import UNIT, Field, key
from .user_table import UserTable

_SCALES = {
    word: scale
    for scale, words in {
        10**3: "k th tsd thousand thousands 000 000s 1000 1000s",
        10**5: "lakh lakhs",
        10**6: "m mm mn mil mio mln million millions 000000 1000000",
        10**7: "crore crores",
        10**9: "b bn bil bln mrd billion billions",
        10**12: "tn trn trillion trillions",
    }.items()
    for word in words.split()
}
_CURRENCIES = {
    word: words.split()[0].upper()
    for words in (
        *("eur € euro euros", "usd $ dollar dollars", "gbp £ pound pounds", "jpy ¥ yen"),
        *("cny rmb yuan", "chf", "cad", "aud", "sek", "nok", "dkk", "pln", "inr", "brl"),
    )
    for word in words.split()
}
_SIGNS = "€$£¥"
_RATIO = re.compile(r"%|per ?cent|\bpct\b|\bratio\b|\bshare of\b", re.IGNORECASE)
_UNIT_COLUMNS = Field("currency", ("ccy", "currency code")), Field("unit", ("units",))


@dataclass(frozen=True)
class _Unit:
    """None where nothing is said. `text` is what was said, and `rest` its unknown words."""

    currency: str | None
    scale: int | None
    rest: frozenset[str]
    text: str

    def contradicts(self, other: "_Unit") -> bool:
        pairs = (self.currency, other.currency), (self.scale, other.scale)
        return any(ours and theirs and ours != theirs for ours, theirs in pairs)


def require_one_unit(columns: Sequence[tuple[UserTable, int]]) -> None:
    """Refuse percentages, and units that differ. Where they may differ, the tables get a notice."""
    stated = [(table, column, _unit_of(table, column)) for table, column in columns]
    for at, (table, column, unit) in enumerate(stated):
        for other_table, other_column, other in stated[:at]:
            theirs = f"{other_table.label(other_column)} of {other_table.name}"
            if unit.contradicts(other):
                raise table.error(
                    f"{table.label(column)} is in {shown(unit.text)}, but {theirs} is in "
                    f"{shown(other.text)}; give all amounts in one unit of money."
                )
    if len({(unit.currency, unit.scale, unit.rest) for _, _, unit in stated}) > 1:
        table, column, unit = max(stated, key=lambda each: (each[2].scale or 0, each[2].text))
        table.note(
            f"{table.label(column)} is in {shown(unit.text)}; "
            "the other tables' amounts were taken to be in that unit too."
        )


def _unit_of(table: UserTable, column: int) -> _Unit:
    """From the brackets in its header, a column such as `currency`, and a sign in its cells."""
    bracket = UNIT.search(table.names[column])
    said = [bracket[0][1:-1].strip()] if bracket else []
    if said and _RATIO.search(said[0]):
        raise table.error(f"{table.label(column)} holds ratios, but amounts of money are needed.")
    if (per_cent := table.matching(column, "%$")).any():
        raise table.cell_error(int(per_cent.argmax()), column, "is a percentage, not an amount")
    for field in _UNIT_COLUMNS:
        for at in field.among(table.names):
            said.append(_same_in_every_row(table, at))
    signs = [sign for sign in _SIGNS if table.matching(column, f"[{sign}]").any()]
    return _parsed(" ".join(filter(None, said)), signs)


def _same_in_every_row(table: UserTable, column: int) -> str:
    cells = table.text(column)
    others = [each for each in set(cells) if key(each) != key(cells[0])]
    if others:
        at = min(int((cells == each).argmax()) for each in others)
        cause = f"differs from {shown(cells[0])} above; give all amounts in one unit of money"
        raise table.cell_error(at, column, cause)
    return cells[0]


def _parsed(text: str, signs: list[str]) -> _Unit:
    currency, scale, rest = None, None, set()
    for typed in re.findall(
        rf"[{_SIGNS}]|[^\W\d_]+|\d+", re.sub(r"(?<=\d)[,.' ](?=000)", "", text)
    ):
        for word in _halves(typed):
            if word.lower() in _SCALES:
                scale = _SCALES[word.lower()]
            elif word.lower() in _CURRENCIES or re.fullmatch("[A-Z]{3}", word):
                currency = currency or _CURRENCIES.get(word.lower(), word)
            elif word.lower() not in ("in", "of"):
                rest.add(word.lower())
    if currency and not scale and not rest:  # a sign in a cell, unlike this, may stand for millions
        scale = 1
    if signs and not currency:
        currency, text = _CURRENCIES[signs[0]], f"{signs[0]} {text}".strip()
    return _Unit(currency, scale, frozenset(rest), text)


def _halves(word: str) -> tuple[str, ...]:
    """EURm and MEUR are each a currency and a scale. So is TEUR, for thousands."""
    low = word.lower()
    if low[:3] in _CURRENCIES and low[3:] in _SCALES:
        return low[:3], low[3:]
    if low[-3:] in _CURRENCIES and low[:-3] in (*_SCALES, "t"):
        return low[-3:], "k" if low[:-3] == "t" else low[:-3]
    return (word,)
