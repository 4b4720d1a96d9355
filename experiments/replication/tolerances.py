"""The rules that turn a measurement into a verdict.

A claim takes its rule from the paper's wording: `Near` for a number, `Above` or `Below` for a sign,
a rise or a fall, `Negligible` for "flat" or "stable", and `Insignificant` for a test that found
nothing. The rule is chosen before measuring, and is never adjusted to the result.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum

from ...analysis import Estimate

HOLDS_WITHIN = 0.10
PARTLY_WITHIN = 0.25


class Verdict(StrEnum):
    """How a claim fared."""

    HOLDS = "holds"
    PARTLY = "partly"
    FAILS = "fails"
    NOT_RUN = "not run"


class Tolerance(ABC):
    """A rule for judging. Its `str` says, in one line, what it takes to hold."""

    def judge(self, measured: Estimate) -> Verdict:
        """The verdict. A statistic that the runs leave undefined fails."""
        if not math.isfinite(measured.value):
            return Verdict.FAILS
        if self.holds(measured):
            return Verdict.HOLDS
        return Verdict.PARTLY if self.partly_holds(measured) else Verdict.FAILS

    @abstractmethod
    def holds(self, measured: Estimate) -> bool: ...

    @abstractmethod
    def partly_holds(self, measured: Estimate) -> bool: ...

    @abstractmethod
    def __str__(self) -> str: ...


@dataclass(frozen=True)
class Near(Tolerance):
    """A number: holds within 10% of `target`, and partly within 25%.

    Where the paper gives its own `spread` (an sd across runs, or its rounding if that is larger),
    it holds within one spread and partly within two. Our own noise never widens the band.
    """

    target: float
    spread: float | None = None

    def __post_init__(self) -> None:
        if not self.margins[0] > 0:
            raise ValueError("Near needs a spread above zero, or a target other than zero.")

    @property
    def margins(self) -> tuple[float, float]:
        if self.spread is None:
            return HOLDS_WITHIN * abs(self.target), PARTLY_WITHIN * abs(self.target)
        return self.spread, 2 * self.spread

    def holds(self, measured: Estimate) -> bool:
        return abs(measured.value - self.target) <= self.margins[0]

    def partly_holds(self, measured: Estimate) -> bool:
        return abs(measured.value - self.target) <= self.margins[1]

    def __str__(self) -> str:
        holds, partly = self.margins
        return f"within {holds:.3g} of {self.target:g}; partly within {partly:.3g}"


@dataclass(frozen=True)
class Above(Tolerance):
    """A direction: holds when the whole 95% interval is above `bound`.

    It partly holds when the value is above by more than one standard error, or is above by less
    than `weak`, the least size that counts. A value that is above by less than its error fails.
    """

    bound: float = 0.0
    weak: float = 0.0

    def holds(self, measured: Estimate) -> bool:
        return measured.low > self.bound and measured.value >= self.bound + self.weak

    def partly_holds(self, measured: Estimate) -> bool:
        return measured.value - self.bound > _error(measured)

    def __str__(self) -> str:
        size = f", and value at least {self.bound + self.weak:.3g}" if self.weak else ""
        return f"95% interval above {self.bound:g}{size}"


@dataclass(frozen=True)
class Below(Tolerance):
    """The mirror image of `Above`."""

    bound: float = 0.0
    weak: float = 0.0

    def holds(self, measured: Estimate) -> bool:
        return measured.high < self.bound and measured.value <= self.bound - self.weak

    def partly_holds(self, measured: Estimate) -> bool:
        return self.bound - measured.value > _error(measured)

    def __str__(self) -> str:
        size = f", and value at most {self.bound - self.weak:.3g}" if self.weak else ""
        return f"95% interval below {self.bound:g}{size}"


@dataclass(frozen=True)
class Negligible(Tolerance):
    """No change: holds when the whole 95% interval is within ±`margin`, partly when the value is.

    For a relative change, the default margin is the 10% within which `Near` holds.
    """

    margin: float = HOLDS_WITHIN

    def holds(self, measured: Estimate) -> bool:
        return -self.margin <= measured.low and measured.high <= self.margin

    def partly_holds(self, measured: Estimate) -> bool:
        return abs(measured.value) <= self.margin

    def __str__(self) -> str:
        return f"95% interval within ±{self.margin:g}; partly if the value is"


@dataclass(frozen=True)
class Insignificant(Tolerance):
    """The paper's test found no effect: holds when the 95% interval covers zero.

    It partly holds within three standard errors. Fewer runs make this easier to meet, so use the
    paper's own number of runs.
    """

    def holds(self, measured: Estimate) -> bool:
        return measured.low <= 0 <= measured.high

    def partly_holds(self, measured: Estimate) -> bool:
        return abs(measured.value) <= 3 * _error(measured)

    def __str__(self) -> str:
        return "95% interval covers 0; partly within 3 standard errors"


def _error(measured: Estimate) -> float:
    """One run has no standard error; its value alone can then earn `partly`."""
    return 0.0 if math.isnan(measured.se) else measured.se
