"""What is run. The paper names no ψ for Figs. 6-8, so those values are ours."""

import numpy as np
from numpy.typing import NDArray

from ....analysis import annual, crash_years
from ....model import EarlyWarningModel
from ..experiment import Experiment, Run

BASELINE = "Published parameters"
AVERSIONS = (0, 0.1, 0.3, 1, 10)
CAUTIOUS = 1
MEMORIES = (2, 5, 10, 20, 40)
MEMORY_AVERSION = 0.3
DEFAULT_MEMORY = 20


def at_aversion(aversion: float) -> str:
    """The name of the experiment at this ψ."""
    return f"ψ = {aversion:g}" if aversion else BASELINE


def at_memory(memory: int) -> str:
    """The name of the experiment at this W."""
    name = at_aversion(MEMORY_AVERSION)
    return name if memory == DEFAULT_MEMORY else f"{name}, W = {memory}"


def degrees_around_crashes(run: Run[EarlyWarningModel]) -> NDArray[np.float64]:
    """Banks' ranked adjusted degrees in the years before and after: (crashes, 2, banks)."""
    model, ranked = run.model, []
    run.advance(model.burn_in)
    while model.period < run.periods and not run.stop_reason:
        run.advance(1)
        ranked.append(np.sort(model.closing_degrees)[::-1])
    if run.stop_reason:
        return np.empty((0, 2, len(model.banks)))
    degrees = annual(np.transpose(ranked)).T
    crashes = crash_years(annual(model.series()["output"][model.burn_in :]))
    return degrees[np.flatnonzero(crashes[:-1])[:, None] + [-1, 1]]


EXPERIMENTS = (
    Experiment(BASELINE, runs=400, quick_runs=50, conduct=degrees_around_crashes),
    *(
        Experiment(at_aversion(aversion), 100, 12, {"risk_aversion": aversion})
        for aversion in AVERSIONS
        if aversion
    ),
    *(
        Experiment(at_memory(memory), 100, 0, {"risk_aversion": MEMORY_AVERSION, "memory": memory})
        for memory in MEMORIES
        if memory != DEFAULT_MEMORY
    ),
)
