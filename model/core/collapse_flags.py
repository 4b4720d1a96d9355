"""The signs of a runaway and of a collapse that several economies share."""

from ...agents.core.agent import noun_for
from .simulation import Simulation

SPELL = 20  # periods for which trouble must last before it is flagged


def runaway(model: Simulation, times: int) -> str | None:
    """A sentence while the series `output` is over so many times its first value."""
    output = model.datacollector.model_vars["output"]
    if output and output[-1] > times * output[0]:
        return f"Runaway: output is over {times:,} times its first value."
    return None


def mass_failure(model: Simulation, period: str = "period") -> str | None:
    """A sentence while, on average over the latest spell, most of a sector fails each period."""
    for kind, sector in model.sectors.items():
        recent = model.datacollector.model_vars[f"{kind}_failures"][-SPELL:]
        if len(recent) == SPELL and sum(recent) > SPELL * len(sector) / 2:
            return f"Collapse: most {noun_for(kind)}s fail every {period}."
    return None
