"""The history that `creditnet run` keeps for its files."""

from ..model import Economy
from ..model.core import history_keeper
from ..model.core.exports.history_tables import periods_held
from ..model.core.history_keeper import span_of
from ..support.errors import InputError


def start_history(model: Economy, span: range | None, last: int, *, needed: bool) -> None:
    """Keep `span`, or every period from now on. Raises `InputError` for periods not to be had.

    Unless a history is `needed`, a run that ends without one is no mistake.
    """
    wanted = span or span_of(True)
    model.keep_history((wanted[0], wanted[-1]))
    coming = model.history_keeper.span
    held = {*periods_held(model, span), *range(coming.start, min(coming.stop, last + 1))}
    if span and span[0] > last:
        raise InputError(
            f"The history would begin in period {span[0]:,}, but the run ends in period {last:,}."
        )
    if span and (lost := set(range(span[0], min(span[-1], last) + 1)) - held):
        raise InputError(
            f"The saved run has no history of period {min(lost):,}. Ask for later periods, or "
            "run it again from its scenario."
        )
    if needed and not held:
        raise InputError("There is no history to write; run at least one period with --history.")


def require_room(model: Economy) -> None:
    """Say in the command's words what the model would say in Python's. Raises `InputError`."""
    keeper, most = model.history_keeper, history_keeper.MAX_BYTES
    if keeper.size > most and model.period + 1 in keeper.span:
        raise InputError(
            f"The history has passed its limit of {most / 1e9:g} GB in period {model.period:,}. "
            "Keep fewer periods, with --history-periods FIRST:LAST."
        )


def history_in_words(model: Economy, span: range | None) -> str:
    """Which periods the files hold."""
    held = periods_held(model, span)
    if not held:
        return "The run stopped before its history began, so none is written."
    gaps = ", with gaps" if len(held) <= held[-1] - held[0] else ""
    return f"The history covers periods {held[0]:,} to {held[-1]:,}{gaps}."
