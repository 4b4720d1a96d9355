"""The interbank economy: one period, stage by stage."""

import pandas as pd

from ...agents import register
from . import (
    authorities,
    collapse_flags,
    credit_market,
    entry,
    goods_market,
    identities,
    income,
    interbank_market,
    labour_market,
    networks,
    opening_balances,
    risk,
    risk_history,
    shocks,
    supervision,
)
from .debts import Debts
from .defaults import Cascade
from .deposits import DepositLosses
from .ownership import Owners
from .payments import Payments
from .series import SERIES
from .state import InterbankState
from .view import VIEW


@register("interbank")
class InterbankModel(InterbankState):
    """A whole economy, in which banks fund firms, lend to each other, and hoard after losses."""

    title = "Interbank market"
    citation = (
        "Gurgone (2016), Essays on Financial Economics and Complexity, doctoral thesis, "
        "Università Cattolica del Sacro Cuore, chapters 1 and 2"
    )
    recorded = SERIES
    view = VIEW
    default_periods = 1000
    burn_in = 300
    rebuilt = (
        "payments",
        "owners",
        "firm_debts",
        "bank_debts",
        "deposit_ledgers",
        "credit_network",
        "interbank_network",
        "first_bills",
    )

    def step(self) -> None:
        """One period."""
        households, firms, banks, wage = self.households, self.firms, self.banks, self.wage
        for sector in (households, firms, banks):
            sector.do("open_books")
        supervision.assess(self)
        self.set_leverage_caps()

        # 1. Plans
        banks.do("plan_lending")
        firms.do("plan_borrowing")

        # 2. Credit market
        credit_market.lend(self)

        # 3. Labour
        firms.do("plan_hiring", wage)
        labour_market.hire(self)
        firms.do("produce", wage)
        households.do("earn", wage)
        labour_market.pay_wages(self)

        # 4. Goods
        firms.do("set_price")
        households.do("plan_spending")
        goods_market.trade(self)
        firms.do("update_markup", firms.total("sold"))

        # 5. Accounts
        income.pay_interest(self)
        firms.do("earn").do("share_profit")
        banks.do("earn").do("share_profit")
        self.central_bank.do("earn", banks.total("opening_reserves"))
        income.pay_taxes_and_dividends(self)

        # 6. Defaults
        Cascade(self).close_period()
        banks.do("learn_from_losses")
        risk_history.note_returns(self)
        risk_history.note_recoveries(self)

        # 7. Entry
        entry.resell_loans(self)
        entry.start_firms(self)
        entry.reopen_banks(self)

        # 8. Central bank
        self._set_buffers_if("before-advances")
        authorities.adjust_advances(self)
        self._set_buffers_if("after-advances")

        # 9. Interbank market
        interbank_market.lend(self)
        authorities.adjust_advances(self)

        # 10. Government and union
        authorities.finance_government(self)
        self.union.do("set_wage", self.tally["unemployment"], self.tally["inflation"])

        self.record()

    def set_leverage_caps(self) -> None:
        """Give each bank its cap for the period, by `capital_rule`. Override it for another."""
        supervision.set_caps(self)

    def _set_buffers_if(self, timing: str) -> None:
        if self.params.buffer_timing == timing:
            interbank_market.set_buffers(self)

    def populate(self) -> None:
        params, streams = self.params, self.streams
        firm, bank, household, government, central_bank, union = self.stock_classes
        self.firms = self.add_sector(firm, params.n_firms)
        self.banks = self.add_sector(bank, params.n_banks)
        self.households = self.add_sector(household, params.n_households)
        self.government = self.add_sector(government, 1)
        self.central_bank = self.add_sector(central_bank, 1)
        self.union = self.add_sector(union, 1)

        self.payments = Payments(self.banks, self.firms, self.households)
        self.owners = {
            each.kind: Owners(params.n_households, len(each)) for each in (self.firms, self.banks)
        }
        self.firm_debts = Debts(self, "loan", self.firms, "firm_loans", "firm_interest")
        self.bank_debts = Debts(
            self, "interbank loan", self.banks, "interbank_loans", "interbank_income"
        )
        self.deposit_ledgers = [
            self.add_ledger(DepositLosses("deposit", depositors, self.banks))
            for depositors in (self.firms, self.households)
        ]
        self.credit_network = networks.credit_network(
            params.link_chance, params.n_firms, params.n_banks, streams["credit network"]
        )
        self.interbank_network = networks.interbank_network(
            params.connectivity, params.n_banks, streams["interbank network"]
        )

        self.price_level = (1 + params.first_markup) * params.first_wage / params.productivity
        self.tally = {}
        self.recoveries = {"loans": [], "interbank": [], "deposits": []}
        opening_balances.endow(self)
        authorities.finance_government(self)
        self.first_bills = self.government.total("bills")

    def record(self) -> None:
        super().record()
        self.tally = {}
        if self.wage <= 0:
            self.stop(f"The economy died in period {self.period}: the wage fell to zero.")

    @property
    def flag(self) -> str | None:
        return collapse_flags.flag(self.datacollector.model_vars)

    def absorb_shock(self) -> None:
        shocks.absorb(self)

    def check(self) -> None:
        """Raise `AccountingError` if an identity is broken."""
        identities.check(self)

    def systemic_risk(self) -> pd.DataFrame:
        """Each bank's measures, worked out afresh under any rule. The run does not change.

        Losses are positive. The flags mark closed banks, those with too few returns (they take the
        median), those whose returns never moved (they score 0), and whether the market fit and the
        stress tests converged.
        """
        return risk.table(self)

    def balance_sheets(self) -> pd.DataFrame:
        """Each sector's assets (+) and liabilities (−) by instrument. Every row sums to zero."""
        sheets = identities.balance_sheets(self)
        return pd.DataFrame(sheets, list(identities.SECTORS)).T.fillna(0.0)
