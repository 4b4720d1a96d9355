"""A paper's claims and figures as data, and what measuring one gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...analysis import Estimate
from .drawing import Drawing
from .measures import Context, Measure
from .results import NoRuns, NotRun, Results
from .tolerances import Tolerance, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

OWN_CHECK = "Not in the paper"
"""The `source` of a check of our own. Those are judged alike, and counted apart."""


@dataclass(frozen=True)
class Claim:
    """One statement, with one measured value.

    `text` names it, once in its study. `published` is the paper's number, its word ("positive",
    "falls"), or None. `measure` may be left out for a claim that cannot be run; the `explanation`
    then says why. Otherwise the explanation says what is known, whichever way the verdict goes.
    `method` says what the measured value is, and `context` adds other numbers from the same runs.
    Claims with a `cell` (row, column) are laid out as one table in their section.
    """

    text: str
    source: str
    published: float | str | None
    measure: Measure | None
    tolerance: Tolerance
    method: str = ""
    explanation: str = ""
    context: Context | None = None
    cell: tuple[str, str] | None = None

    @property
    def is_own(self) -> bool:
        return self.source == OWN_CHECK

    def test(self, results: Results) -> "Finding":
        """Measure the claim. One whose experiment was skipped is not run."""
        if self.measure is None:
            return Finding(self, None)
        try:
            return Finding(self, self.measure(results), self._context(results))
        except NotRun:
            return Finding(self, None)
        except NoRuns as cause:
            return Finding(self, Estimate(math.nan, math.nan, math.nan, math.nan, 0), str(cause))

    def _context(self, results: Results) -> str:
        try:
            return self.context(results) if self.context else ""
        except (NotRun, NoRuns):
            return ""


@dataclass(frozen=True)
class Finding:
    """A claim with its measurement, which is None if it was not run."""

    claim: Claim
    measured: Estimate | None
    context: str = ""

    @property
    def verdict(self) -> Verdict:
        if self.measured is None:
            return Verdict.NOT_RUN
        return self.claim.tolerance.judge(self.measured)


@dataclass(frozen=True)
class Plate:
    """One of the paper's figures. `draw` is called with the project's plot style in force."""

    title: str
    caption: str
    draw: Drawing


@dataclass(frozen=True)
class Sheet:
    """A table of measured numbers on which no verdict is given."""

    title: str
    caption: str
    make: Callable[[Results], "DataFrame"]


@dataclass(frozen=True)
class Section:
    """Claims and figures on one subject."""

    title: str
    introduction: str = ""
    claims: Sequence[Claim] = ()
    plates: Sequence[Plate] = ()
    sheets: Sequence[Sheet] = ()
