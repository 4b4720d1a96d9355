"""How the interbank economy appears on the dashboard."""

from ..view import Chart, Nodes, View

FIRMS = Nodes(
    "circle", assets={"Deposits": "deposits"}, liabilities={"Loans": "debt", "Equity": "equity"}
)
BANKS = Nodes("square")

VIEW = View(
    charts=(Chart("Output", ("output",)), Chart("Concentration k", ("k",))),
    nodes={"firm": FIRMS, "bank": BANKS},
    opening_period=300,
)
