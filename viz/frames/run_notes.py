"""The lines under the status line: what must be known of a run to read its numbers."""

from ...model import Economy
from ..state.session import Session


def money_unit(model: Economy) -> float | None:
    """How much of the user's money makes one model unit; None without a starting network."""
    return None if model.starting_network is None else getattr(model, "money_unit", None)


def run_notes(session: Session) -> list[str]:
    """Of a user's network, of a saved run's history, and of what the last restart left behind."""
    notes, model = list(session.left_behind), session.edited.model
    if model.starting_network is not None:
        remark = model.view.remark(model)
        notes += [rescaling(session), f"What if: {remark}" if remark and session.forked else remark]
    if history := session.saved_history:
        notes.append(history.in_words(session.edited.history_until))
    return list(filter(None, notes))


def rescaling(session: Session) -> str | None:
    """The branches of a fork differ in their unit if they differ in `firm_start_equity`."""
    units = [money_unit(branch.model) for branch in session.branches]
    original, *what_if = dict.fromkeys(_amount(unit) for unit in units if unit) or [None]
    if original is None:
        return None
    differing = f" in the original, and {what_if[0]} in the what-if" if what_if else ""
    return (
        "Your network's money was rescaled: amounts are in model units, and one unit is "
        f"{original} of your money{differing}."
    )


def _amount(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e15 else f"{value:.4g}"
