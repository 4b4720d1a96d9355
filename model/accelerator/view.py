"""How the accelerator economy appears on the dashboard and in plots."""

from typing import Any

from ...analysis.concentration import top_banks
from ..view import Chart, Mark, Nodes, View

LEVERAGES = (0.0, 4.0)

DOWNSTREAM = Nodes(
    "circle",
    colour_range=LEVERAGES,
    assets={"Inputs": "trade_credit", "Wages advanced": "wage_bill", "Cash": "cash"},
    liabilities={"Trade credit": "trade_credit", "Bank loan": "loan", "Equity": "opening_equity"},
    facts={"Output": "output", "Price": "price", "Profit": "profit"},
)
UPSTREAM = Nodes(
    "triangle",
    colour_range=LEVERAGES,
    assets={"Wages advanced": "wage_bill", "Cash": "cash"},
    liabilities={"Bank loan": "loan", "Equity": "opening_equity"},
    facts={"Sold on credit": "lent", "Bad debt": "bad_debt", "Profit": "profit"},
)
BANKS = Nodes(
    "square",
    colour_range=LEVERAGES,
    assets={"Loans": "lent"},
    liabilities={"Deposits": "deposits", "Equity": "opening_equity"},
    facts={"Interest due": "interest_due", "Bad debt": "bad_debt", "Profit": "profit"},
)


def _banks_in_k(model: Any) -> Any:
    # The ranking is the recorded one, so it counts banks that have since failed.
    top = top_banks(model.closing_degrees)
    return top[model.banks.values("born")[top] < model.period]


VIEW = View(
    charts=(
        Chart("Output", ("output",)),
        Chart("Bad debt", ("upstream_bad_debt", "bank_bad_debt")),
        Chart("Failures", ("downstream_failures", "upstream_failures", "bank_failures")),
        Chart("Concentration k", ("k",)),
    ),
    nodes={"downstream": DOWNSTREAM, "upstream": UPSTREAM, "bank": BANKS},
    marks=(Mark("Top 5% of banks: k", "bank", _banks_in_k),),
    output="output",
    dates_crises=False,
    opening_period=300,
    speed=4,
    tails=True,
)
