"""Blows dealt between two periods. A shock wipes out equity; the economy settles what follows."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, fields
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents import Agent, Sector, register
from ...agents.core.agent import noun_for
from ...support.errors import InputError, shown, unknown, whole_number
from ...support.registry import lookup, name_of
from .sector_model import SectorModel


@dataclass(frozen=True)
class Shock(ABC):
    """Says whose equity is hit, and how hard. Subclass it as a frozen dataclass."""

    @abstractmethod
    def losses(self, model: Any) -> tuple[Sector[Agent], NDArray[np.float64]]:
        """A sector, and the share of its equity that each of its agents loses."""

    def validate(self, model: SectorModel) -> None:
        """Raise `InputError` if this could never be applied to `model`."""
        require_fallible(self.losses(model)[0])

    def stored(self) -> dict[str, Any]:
        """As it is written in a scenario."""
        plain = {n: v.item() if isinstance(v, np.generic) else v for n, v in asdict(self).items()}
        return {"shock": name_of(type(self)), **plain}

    @staticmethod
    def from_stored(entry: Mapping[str, Any]) -> "Shock":
        """The inverse of `stored`."""
        cls: Any = lookup("shock", str(entry["shock"]), Shock)
        settings = {key: value for key, value in entry.items() if key != "shock"}
        for key in settings.keys() - {field.name for field in fields(cls)}:
            raise unknown(f"setting of {entry['shock']}", key, [each.name for each in fields(cls)])
        for field in fields(cls):
            if field.default is field.default_factory is MISSING and field.name not in settings:
                raise InputError(f"The shock {entry['shock']} needs {field.name}.")
        return cls(**settings)

    def _whole(self, name: str, low: int) -> None:
        object.__setattr__(self, name, whole_number(name, getattr(self, name), low, 2**63 - 1))


@register("fail")
@dataclass(frozen=True)
class Fail(Shock):
    """The agent with this `unique_id` fails."""

    agent: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "agent", getattr(self.agent, "unique_id", self.agent))
        self._whole("agent", 1)

    def losses(self, model: SectorModel) -> tuple[Sector[Agent], NDArray[np.float64]]:
        for sector in model.sectors.values():
            if (hit := sector.values("serial") == self.agent).any():
                return sector, hit.astype(float)
        raise InputError(f"There is no agent {self.agent} after period {model.period}.")

    def validate(self, model: SectorModel) -> None:
        """Nothing can be said in advance: the agent may be yet to enter."""

    def __str__(self) -> str:
        return f"agent {self.agent} fails"


@register("fail-largest")
@dataclass(frozen=True)
class FailLargest(Shock):
    """The agent of this kind with the most equity fails; `rank=2` takes the next one."""

    kind: str = "bank"
    rank: int = 1

    def __post_init__(self) -> None:
        self._whole("rank", 1)

    def losses(self, model: SectorModel) -> tuple[Sector[Agent], NDArray[np.float64]]:
        sector = model.sector(self.kind)
        rank = whole_number("rank", self.rank, 1, len(sector))
        shares = np.zeros(len(sector))
        shares[_by_size(sector)[rank - 1]] = 1.0
        return sector, shares

    @classmethod
    def at(cls, sector: Sector[Agent], row: int) -> "FailLargest":
        """The shock that hits this agent now, and its counterpart in a run from any other seed."""
        return cls(sector.kind, _by_size(sector).tolist().index(row) + 1)

    def __str__(self) -> str:
        if self.rank == 1:
            return f"the largest {noun_for(self.kind)} fails"
        return f"the {noun_for(self.kind)} ranked {self.rank} by equity fails"


@register("cut-equity")
@dataclass(frozen=True)
class CutEquity(Shock):
    """Every agent of this kind loses a share of its equity."""

    kind: str
    share: float

    def __post_init__(self) -> None:
        share: Any = self.share
        if isinstance(share, bool) or not isinstance(share, Real) or not 0 < share <= 1:  # pyright: ignore[reportOperatorIssue]
            raise InputError(f"share must be a number above 0 and at most 1, not {shown(share)}.")
        object.__setattr__(self, "share", float(share))

    def losses(self, model: SectorModel) -> tuple[Sector[Agent], NDArray[np.float64]]:
        sector = model.sector(self.kind)
        return sector, np.full(len(sector), self.share)

    def __str__(self) -> str:
        return f"every {noun_for(self.kind)} loses {self.share * 100:.3g}% of its equity"


def require_fallible(sector: Sector[Agent]) -> None:
    """Raise `InputError` unless a shock may hit this sector."""
    if not sector.stock.can_fail:
        kinds = [kind for kind, each in sector.model.sectors.items() if each.stock.can_fail]
        noun = noun_for(sector.kind)
        raise InputError(f"No shock can hit a {noun}. Allowed: {', '.join(kinds)}.")


def _by_size(sector: Sector[Agent]) -> NDArray[np.intp]:
    return np.argsort(-sector.values("equity"), kind="stable")
