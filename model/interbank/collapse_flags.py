"""When the economy is in a slump, and when it has left its cycle altogether."""

from collections.abc import Mapping, Sequence

from ..core.collapse_flags import SPELL
from ..view import Slumps

SLUMPS = Slumps("unemployment", above=0.05)  # the thesis's line, from appendix 2.A.3
SCARCITY = 0.5  # in the usual cycle households find goods for nearly all their budget
COLLAPSE_UNEMPLOYMENT = 0.9


def flag(history: Mapping[str, Sequence[float]]) -> str | None:
    """A sentence while the latest periods are a collapse or a runaway."""
    unemployment, bought, wanted = (
        history[name][-SPELL:] for name in ("unemployment", "consumption", "consumer_demand")
    )
    if len(unemployment) < SPELL:
        return None
    if min(unemployment) > COLLAPSE_UNEMPLOYMENT:
        return f"Collapse: unemployment has been above 90% for {SPELL} periods."
    if sum(bought) < SCARCITY * sum(wanted):
        return (
            "Runaway: money has outgrown prices, and households find goods for less than half of "
            "what they mean to spend."
        )
    return None
