"""Telling a column by its name, and the header from a title above it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

SEARCHED_ROWS = 50
_LONGEST_NAME = 1_000


@dataclass(frozen=True)
class Field:
    """A column that is looked for. Its own name wins over a synonym."""

    name: str
    synonyms: tuple[str, ...] = ()

    def among(self, names: Sequence[str]) -> list[int]:
        """The positions that fit best: as typed, in any case, by synonym, or with a unit."""
        own, others = key(self.name), {key(each) for each in self.synonyms}
        tests = (
            lambda name: key(name) == own,
            lambda name: key(name) in others,
            lambda name: key(UNIT.sub("", name)) in {own, *others},
        )
        possible = [at for at, name in enumerate(names) if 0 < len(name) <= _LONGEST_NAME]
        for test in tests:
            if found := [at for at in possible if test(names[at])]:
                exact = [at for at in found if names[at] == self.name]
                return exact if len(exact) == 1 and not self.synonyms else found
        return []


UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_FILLERS = re.compile(r"[\s_.\-]+")


def key(name: str) -> str:
    """A name without its case, spaces and underscores."""
    return _FILLERS.sub("", normalize("NFC", name).casefold())


def fit(row: Sequence[str], expected: Sequence[Field]) -> int:
    """How many of the expected columns a row names."""
    return sum(bool(field.among(row)) for field in expected)


def header_among(rows: Sequence[Sequence[str]], expected: Sequence[Field]) -> int:
    """The first row that names the most expected columns, or failing that the first full one.

    A full row may lack its first cell, as over an index or in the corner of a matrix.
    """
    fits = [fit(row, expected) for row in rows]
    filled = [sum(map(bool, row)) for row in rows]
    if max(fits) > 1:
        return fits.index(max(fits))
    usual = sorted(filled)[len(filled) * 3 // 4]
    full = [at for at, row in enumerate(rows) if filled[at] + (not row[0]) >= usual]
    # Only down to the first full row: below it, "Bank" would be the name of a bank.
    named = (at for at in range(full[0]) if fits[at] and filled[at] > max(1, usual - 2))
    return next(named, full[0])
