"""How a run went: well, flagged for a collapse, stopped early, or failed."""

import warnings
from dataclasses import dataclass

from ..model import Economy, EconomyStopped

OK, FLAGGED, STOPPED, FAILED = "ok", "flagged", "stopped", "failed"


@dataclass(frozen=True)
class Ending:
    """How a run went: `status` is one of the four above, and `note` says what happened."""

    status: str = OK
    note: str = ""


def run_watched(model: Economy, until: int, so_far: Ending | None = None) -> Ending:
    """Run up to period `until`. The flag is read every period, since a collapse may pass."""
    ending = so_far or Ending()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EconomyStopped)
        for _ in range(until - model.period):
            model.step()
            if not model.running:
                break
            if ending.status == OK and (flag := model.flag):
                ending = Ending(FLAGGED, f"Period {model.period}: {flag}")
    if model.stop_reason or model.period < until:
        reason = model.stop_reason or "The model stopped itself."
        return Ending(STOPPED, f"After period {model.period}: {reason}")
    return ending
