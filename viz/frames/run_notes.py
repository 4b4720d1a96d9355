"""The lines under the status line: what must be known of a run to read its numbers."""

from ...model import Economy
from ..state.session import MAX_WARNINGS, Session
from ..state.timeline import Timeline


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


def cautions(session: Session) -> list[str]:
    """Why the run may not be the one that was meant: edits by hand, and its code's warnings."""
    lines = list(dict.fromkeys(filter(None, map(hand_edit, session.branches))))
    lines += [f"Warning: {each}" for each in session.warnings[:MAX_WARNINGS]]
    if len(session.warnings) > MAX_WARNINGS:
        lines.append("There are more warnings in the server's log.")
    return lines


def hand_edit(branch: Timeline) -> str | None:
    """What became of edits that were made in Python, before the run was saved or shared."""
    if branch.edited_by_hand is None:
        return None
    edited = f"was edited by hand after period {branch.edited_by_hand:,}"
    if branch.origin:
        return f"This saved run {edited}. A link, a scenario or Reset will not repeat those edits."
    return f"This scenario comes from a run that {edited}. It runs here without those edits."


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
