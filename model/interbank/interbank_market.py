"""Stage 9: banks lend each other reserves for one period, or hoard them."""

import numpy as np

from ...agents.interbank.ratios import DUST, share
from .matching import match, safest_first
from .state import InterbankState


def set_buffers(model: InterbankState) -> None:
    """Tell each bank what falls due next period, so that it can decide what liquidity to hold."""
    firms, banks, loans = model.firms.table, model.banks.table, model.firm_debts.book.loans
    maturing = (firms["due"] == model.period + 1) & (firms["debt"] > 0)
    drawn = firms["debt" if model.params.outflow == "principal" else "deposits"]
    banks["maturing_out"][:] = model.payments.by_bank(model.firms, drawn * maturing)
    principal = loans["amount"] * maturing[loans["debtor"]]
    banks["maturing_in"][:] = np.bincount(loans["creditor"], principal, banks.size)
    model.banks.do("set_buffer")


def lend(model: InterbankState) -> None:
    """Match borrowers with lenders, the least leveraged first. Who is left wanting is short."""
    params, banks = model.params, model.banks.table
    model.banks.do("plan_interbank")
    _note_hoarding(model)

    place, choice = model.streams["interbank"].random((2, banks.size))
    leverage = model.banks.values("leverage")
    queue = safest_first(banks["demand"], leverage, place)
    rates = model.banks.ask("quote_bank", leverage[queue, None])
    if params.corridor:
        rates[rates > params.advance_rate] = np.inf
    model.bank_debts.lend(
        match(
            queue,
            banks["demand"],
            banks["interbank_supply"],
            rates,
            model.interbank_network,
            choice,
        )
    )
    banks["short"][:] = banks["demand"] - banks["debt"] > DUST
    if volume := model.banks.total("debt"):
        model.tally["interbank_rate"] = model.banks.total("interest_due") / volume


def _note_hoarding(model: InterbankState) -> None:
    banks, liquidity = model.banks.table, model.banks.values("liquidity")
    lenders = ((liquidity > banks["buffer"] + DUST) & ~banks["failed"]).nonzero()[0]
    hoarding = buffer_share = 1.0
    if len(lenders):
        spare = liquidity[lenders]
        hoarding -= share(banks["interbank_supply"][lenders], spare).sum() / len(lenders)
        buffer_share = share(banks["buffer"][lenders].sum(), spare.sum())
    model.tally.update(hoarding=float(hoarding), buffer_share=float(buffer_share))
