"""Pointing out an override of `update_equity` that leaves out part of what it must do."""

from ...agents import Agent, Sector


def review_accounts(sector: Sector[Agent]) -> None:
    """Call it after `update_equity`, for a sector with users' classes. Each warning comes once."""
    table = sector.table
    equity, failed = table["equity"], table["failed"]
    lost_all = table["opening_equity"] + table["profit"] <= 0
    slips = {
        "does not set opening_equity, which the series are made from. Call "
        "super().update_equity() first": table["opening_equity"] == 0,
        "gives new equity to one that has failed, but it is replaced all the same. To rescue it, "
        "also set self.failed = False": failed & lost_all & (equity > 0),
    }
    for slip, flags in slips.items():
        if flags.any():
            name = type(sector[int(flags.argmax())]).__name__
            sector.warn_once(slip, f"{name}.update_equity {slip}.")
    for cls in sector.blocks:
        if not cls.can_fail and failed[sector.rows_of(cls)].any():
            sector.warn_once(
                "can_fail",
                f"{cls.__name__}.can_fail does not keep it from failing. To rescue it, set "
                "self.equity and self.failed = False in update_equity.",
            )
