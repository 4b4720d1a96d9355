"""The household of section 1.2.2."""

from ...support.registry import register
from ..core.agent import Agent
from ..core.columns import Column
from ..core.rules import rule
from .bank import InterbankBank
from .firm import InterbankFirm
from .parameters import InterbankParameters


@register("household")
class Household(Agent):
    """Works, shops and saves. It part-owns one firm, and the bank that holds its deposits."""

    params: InterbankParameters

    kind = "household"
    can_fail = False
    account = "equity"
    leverage = 0.0

    hours: Column[float] = Column("N: the share of the period that it works")
    employable: Column[bool] = Column("Whether it can be hired this period", bool)
    search_draw: Column[float] = Column("Uniform, dealt before `look_for_work`")
    pay: Column[float] = Column("Its wages before tax")
    tax: Column[float] = Column("Tax on its wages")
    transfer: Column[float] = Column("G/H: what the government gives it")
    budget: Column[float] = Column("C^d: what it means to spend")
    spent: Column[float] = Column("C: what it found goods for")

    @property
    @rule
    def deposits(self) -> float:
        """Eq. 1: its deposits are all its net worth."""
        return self.equity

    @property
    @rule
    def unemployment(self) -> float:
        """The share of the period that it does not work."""
        return 1 - self.hours

    @property
    def bank(self) -> InterbankBank:
        """The bank that holds its deposits."""
        return self.model.banks[self.row % self.params.n_banks]

    @property
    def firm(self) -> InterbankFirm:
        """The firm that it part-owns."""
        return self.model.firms[self.row % self.params.n_firms]

    @rule
    def open_books(self) -> None:
        """Note the stock on which this period's interest is paid."""
        self.opening_equity = self.equity

    @rule
    def look_for_work(self) -> None:
        """Section 1.2.3: a worker stays employable, and a job seeker becomes so with chance p_s."""
        self.employable = (self.hours > 0) | (self.search_draw < self.params.job_match)

    @rule
    def earn(self, wage: float) -> None:
        """Eq. 2's (1 − θ)WN + G/H. Its interest, dividends and spending come in later stages."""
        params = self.params
        self.pay = wage * self.hours
        self.tax = params.tax * self.pay
        self.transfer = params.transfers / params.n_households

    @rule
    def plan_spending(self) -> None:
        """Eq. 3: C^d = c1[(1 − θ)WN + G/H] + c2·D."""
        params = self.params
        income = self.pay - self.tax + self.transfer
        self.budget = params.spend_income * income + params.spend_wealth * self.opening_equity
