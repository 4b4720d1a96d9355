"""How the accelerator economy appears on the dashboard and in plots."""

from ..view import Chart, Nodes, View
from .layouts import by_supplier, tiers

LEVERAGES = (0.0, 4.0)

DOWNSTREAM = Nodes(
    "circle",
    colour_range=LEVERAGES,
    assets={"Inputs": "trade_credit", "Wages advanced": "wage_bill", "Cash": "cash"},
    liabilities={
        "Trade credit": "trade_credit",
        "Bank loan": "loan",
        "Opening equity": "opening_equity",
    },
    facts={"Output": "output", "Price": "price", "Profit": "profit"},
)
UPSTREAM = Nodes(
    "triangle",
    colour_range=LEVERAGES,
    assets={"Wages advanced": "wage_bill", "Cash": "cash"},
    liabilities={"Bank loan": "loan", "Opening equity": "opening_equity"},
    facts={"Sold on credit": "lent", "Bad debt": "bad_debt", "Profit": "profit"},
)
BANKS = Nodes(
    "square",
    colour_range=LEVERAGES,
    assets={"Loans": "lent"},
    liabilities={"Deposits": "deposits", "Opening equity": "opening_equity"},
    facts={"Interest due": "interest_due", "Bad debt": "bad_debt", "Profit": "profit"},
)

VIEW = View(
    charts=(
        Chart("Output", ("output",)),
        Chart("Bad debt", ("upstream_bad_debt", "bank_bad_debt")),
        Chart("Downstream failures", ("downstream_failures",)),
        Chart("Lenders' failures", ("upstream_failures", "bank_failures")),
        Chart("Concentration k", ("k",)),
    ),
    nodes={"downstream": DOWNSTREAM, "upstream": UPSTREAM, "bank": BANKS},
    cascades=True,
    output="output",
    dates_crises=False,
    opening_period=300,
    speed=5,
    tails=True,
    layouts={"By supplier": by_supplier, "Fixed places": tiers},
)
