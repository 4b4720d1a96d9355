"""A whole new economy in one file: farmers borrow seed money, and all share the weather.

To find it in the dashboard's menu: creditnet --import examples/tiny_economy.py serve
It is made up for this example, and follows no paper.
"""

import numpy as np

from creditnet.agents import Agent, Column, Parameters, Slider, parameter, register, rule
from creditnet.model import Economy, SeriesTable
from creditnet.model.accounts import require_equal
from creditnet.model.ledger import LINK, WRITE_OFF, Ledger
from creditnet.model.view import Chart, Nodes, View


class VillageParameters(Parameters):
    """Each becomes a keyword, a slider and a value for --set."""

    leverage: float = parameter(
        2.0, "Leverage", "", "Debt over equity", group="Village", ge=0, slider=Slider(0, 6)
    )
    weather: float = parameter(
        0.1,
        "Weather",
        "",
        "The size of the shock to all",
        group="Village",
        ge=0,
        slider=Slider(0, 0.3),
    )
    n_farmers: int = parameter(
        60, "Farmers", "", "How many", group="Village", ge=1, slider=Slider(10, 200, 10), live=False
    )


INTEREST, FERTILITY, LUCK, SAVED, WAGE = 0.03, 1.06, 0.12, 0.8, 0.2


class Villager(Agent):
    params: VillageParameters  # with the types named, an editor marks a misspelt name

    profit: Column[float] = Column("This year's profit")

    @rule
    def settle(self) -> None:
        """Bear the year's profit or loss; then earn a wage, and live off a part of the wealth."""
        self.opening_equity = self.equity
        self.failed = self.equity + self.profit <= 0
        self.equity = SAVED * (self.equity + self.profit) + WAGE

    @rule
    def enter(self) -> None:
        self.equity = 1.0


class Farmer(Villager):
    kind = "farmer"

    debt: Column[float] = Column("This year's loan")
    crop: Column[float] = Column("What the harvest sells for")
    unpaid: Column[float] = Column("What it owes and cannot pay")
    luck: Column[float] = Column("Standard normal, dealt before `harvest`")

    @rule
    def borrow(self) -> None:
        self.debt = self.params.leverage * self.equity

    @rule
    def harvest(self, weather: float) -> None:
        """Sow equity and loan, and repay from the crop."""
        self.crop = (self.equity + self.debt) * np.maximum(
            FERTILITY + weather + LUCK * self.luck, 0
        )
        due = (1 + INTEREST) * self.debt
        self.unpaid = np.maximum(due - self.crop, 0)
        self.profit = self.crop - due - self.equity


class Lender(Villager):
    kind = "lender"


@register("village")
class Village(Economy):
    params: VillageParameters

    title = "Village"
    parameter_class = VillageParameters
    stock_classes = (Farmer, Lender)
    recorded = SeriesTable()
    default_periods = 100
    view = View(
        charts=(
            Chart("Output", ("output",), crises=True),
            Chart("Bad debt", ("bad_debt",)),
            Chart("Failures", ("farmer_failures", "lender_failures")),
        ),
        nodes={
            "farmer": Nodes("circle", "profit", (-1, 1), facts={"Debt": "debt", "Crop": "crop"}),
            "lender": Nodes("square", "profit", (-1, 1), facts={"Profit": "profit"}),
        },
        output="output",
        opening_period=50,
        window=50,
        speed=2,
    )

    def populate(self) -> None:
        self.farmers = self.add_sector(Farmer, self.params.n_farmers).do("enter")
        self.lenders = self.add_sector(Lender, 5).do("enter")
        self.credit = self.add_ledger(Ledger("loan", self.lenders, self.farmers))

    def step(self) -> None:
        """One year."""
        farmers, lenders = self.farmers, self.lenders
        farmers.do("borrow")
        self.lend()
        farmers.values("luck")[:] = self.streams["luck"].standard_normal(len(farmers))
        farmers.do("harvest", self.params.weather * self.streams["weather"].standard_normal())
        self.collect()
        farmers.do("settle")
        lenders.do("settle")
        self.record()  # before the loans of the failed end, so that a history has them
        self.credit.loans["amount"][farmers.values("unpaid") > 0] = 0
        for sector in (farmers, lenders):
            failed = np.flatnonzero(sector.values("failed"))
            sector.replace(failed)
            sector.do_at(failed, "enter")

    def lend(self) -> None:
        """Each farmer goes to one lender, at random."""
        loans = self.credit.loans = np.zeros(len(self.farmers), LINK)
        loans["debtor"] = np.arange(len(loans))
        loans["creditor"] = self.streams["market"].integers(len(self.lenders), size=len(loans))
        loans["amount"] = self.farmers.values("debt")

    def collect(self) -> None:
        """Lenders earn interest and write off what is unpaid, which the network shows in red."""
        losses = np.zeros(len(self.farmers), WRITE_OFF)
        losses[["creditor", "debtor"]] = self.credit.loans[["creditor", "debtor"]]
        losses["amount"] = self.farmers.values("unpaid")
        self.credit.write_offs = losses[losses["amount"] > 0]
        lost = np.bincount(losses["creditor"], losses["amount"], len(self.lenders))
        self.lenders.values("profit")[:] = INTEREST * self.credit.lent() - lost

    def check(self) -> None:
        alive = self.farmers.values("born") < self.period
        debts = self.farmers.values("debt")
        require_equal("farmers owe what was lent", self.credit.owed()[alive], debts[alive])


@Village.recorded.add("Output", "money")
def output(model: Village) -> float:
    """The whole harvest."""
    return model.farmers.total("crop")


@Village.recorded.add("Bad debt", "money")
def bad_debt(model: Village) -> float:
    """What lenders wrote off."""
    return model.farmers.total("unpaid")


@Village.recorded.add("Farmer failures", "farmers", int)
def farmer_failures(model: Village) -> int:
    """Farmers who could not repay."""
    return int(model.farmers.total("failed"))


@Village.recorded.add("Lender failures", "lenders", int)
def lender_failures(model: Village) -> int:
    """Lenders whose losses exceeded their equity."""
    return int(model.lenders.total("failed"))


if __name__ == "__main__":
    for leverage in (1, 2, 4):
        village = Village(seed=1, leverage=leverage).run()
        village.check()
        table = village.series()
        print(
            f"Leverage {leverage}: mean output {table['output'].mean():.0f}; "
            f"{table['farmer_failures'].sum()} farmers and {table['lender_failures'].sum()} "
            "lenders failed in 100 years."
        )
