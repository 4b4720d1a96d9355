"""Stage 5: interest, taxes and dividends change hands."""

from .state import InterbankState


def pay_interest(model: InterbankState) -> None:
    """On loans, and on deposits, reserves, advances and bills as they stood at the start."""
    params, payments, banks = model.params, model.payments, model.banks.table
    model.firm_debts.pay_interest()
    model.bank_debts.pay_interest()
    for depositors, opening in (
        (model.households, "opening_equity"),
        (model.firms, "opening_deposits"),
    ):
        payments.charge(depositors, -params.deposit_rate * depositors.table[opening])
    net = params.advance_rate * banks["advances"] - params.reserve_rate * banks["opening_reserves"]
    payments.collect(model.banks, net, model.central_bank)
    payments.collect(model.government, model.government.values("interest_due"), model.central_bank)


def pay_taxes_and_dividends(model: InterbankState) -> None:
    """A company's owners get equal parts."""
    for companies in (model.firms, model.banks):
        dividends = companies.table["dividend"]
        received = model.owners[companies.kind].split(dividends)
        model.payments.pay(companies, dividends, model.households, received)
        model.payments.collect(companies, companies.table["tax"], model.government)
    model.tally["firm_profit"] = model.firms.total("profit")
