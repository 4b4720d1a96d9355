"""The trade union of section 1.2.3."""

from typing import Any

from numpy.typing import NDArray

from ...support.registry import register
from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .parameters import InterbankParameters


def _memory(params: InterbankParameters) -> tuple[int]:
    return (params.union_memory,)


@register("union")
class Union(Agent):
    """Sets the one wage, slowly. It holds no money."""

    params: InterbankParameters

    kind = "union"
    can_fail = False
    leverage = 0.0

    wage: Column[float] = Column("W: the wage for the coming period")
    past_unemployment: Column[NDArray[Any]] = Column(
        "The last τ_w unemployment rates", shape=_memory
    )
    past_inflation: Column[NDArray[Any]] = Column("The last τ_w inflation rates", shape=_memory)
    mean_unemployment: Column[float] = Column("û: the mean of the remembered unemployment rates")

    @rule
    def set_wage(self, unemployment: float, inflation: float) -> None:
        """Eq. 4: wages grow by ι·π̂ − σ1(û − u*) − σ2·Δû. The thesis prints ι = 1."""
        params, memory = self.params, self.params.union_memory
        self.past_unemployment[..., self.model.period % memory] = unemployment
        self.past_inflation[..., self.model.period % memory] = inflation
        mean = self.past_unemployment.sum(axis=-1) / memory
        self.wage *= (
            1
            + params.indexation * self.past_inflation.sum(axis=-1) / memory
            - params.wage_response * (mean - params.natural_unemployment)
            - params.hysteresis * (mean - self.mean_unemployment)
        )
        self.mean_unemployment = mean
