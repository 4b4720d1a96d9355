"""What follows a blow to equity. The thesis has no shocks; this keeps the books whole."""

from ...agents.interbank.ratios import DUST
from . import authorities, entry, risk_history
from .defaults import Cascade
from .state import InterbankState


def absorb(model: InterbankState) -> None:
    """The government takes the lost equity as a levy, and a default stage follows.

    Whoever lost all of it fails, and is also left short of `shock_depth` of its debts: at an equity
    of exactly zero its creditors would lose nothing.
    """
    firms, banks = model.firms.table, model.banks.table
    failing, were_open = {}, ~banks["failed"]
    for sector, debts in (
        (model.firms, firms["debt"]),
        (model.banks, banks["debt"] + banks["deposits"]),
    ):
        equity, before = sector.table["equity"], sector.table["opening_equity"]
        failing[sector.kind] = (equity == 0) & (before > DUST)
        equity -= model.params.shock_depth * debts * failing[sector.kind]
        model.payments.collect(sector, before - equity, model.government)

    cascade = Cascade(model)
    cascade.close_banks(failing["bank"], "shock")
    cascade.wind_up_firms(failing["firm"], "shock")
    cascade.spread()
    banks["shock_losses"] += (banks["opening_equity"] - banks["equity"]) * were_open
    risk_history.note_recoveries(model)
    entry.start_firms(model, "entry after a shock")
    authorities.adjust_advances(model)
    authorities.finance_government(model)
