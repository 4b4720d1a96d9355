"""Parameters of the financial-accelerator economy. Every default is the published value."""

from functools import partial
from typing import Literal

from ..core.parameters import Parameters, Slider, parameter

MAX_AGENTS = 2_000_000  # in one sector

main = partial(parameter, group="Main")
credit = partial(parameter, group="Credit")
production = partial(parameter, group="Production")
size = partial(parameter, group="Size", ge=1, le=MAX_AGENTS, live=False)
reading = partial(parameter, group="Readings of the paper")


class AcceleratorParameters(Parameters):
    """Delli Gatti, Gallegati, Greenwald, Russo and Stiglitz (2010), JEDC 34, Table 2."""

    # fmt: off
    output_scale: float = main(
        2.0, "Output scale", "φ", "Output of a downstream firm whose net worth is 1",
        gt=1, slider=Slider(1.2, 3, 0.05))
    returns_to_scale: float = main(
        0.9, "Returns to net worth", "β", "Elasticity of a downstream firm's output to net worth",
        gt=0, lt=1, slider=Slider(0.5, 0.95, 0.01))
    min_price: float = main(
        0.5, "Lowest price", "u_min", "Selling prices are uniform from this to 2 minus this",
        ge=0, le=1, slider=Slider(0, 0.9, 0.05))
    matching: Literal["partner-choice", "random"] = main(
        "partner-choice", "Matching", "",
        "Borrowers move to cheaper lenders, or get a random one every period")

    interest: float = credit(
        0.01, "Interest", "α", "Level and curvature of every interest rate",
        gt=0, slider=Slider(0.005, 0.025, 0.001))
    switching: float = credit(
        1.0, "Eagerness to switch", "λ", "How readily a borrower leaves for a cheaper lender",
        ge=0, slider=Slider(1e-4, 1e5, log=True))
    visible_share: float = credit(
        0.1, "Lenders seen", "M", "Share of the lenders whose rates a borrower sees each period",
        gt=0, le=1, slider=Slider(0.02, 1, 0.02))

    downstream_labour: float = production(
        0.5, "Downstream labour", "δ_d", "Labour per unit of downstream output",
        gt=0, slider=Slider(0.45, 0.55, 0.005))
    upstream_labour: float = production(
        1.0, "Upstream labour", "δ_u", "Labour per unit of upstream output",
        gt=0, slider=Slider(0.9, 1.1, 0.01))
    input_share: float = production(
        0.5, "Inputs", "γ", "Upstream goods per unit of downstream output",
        gt=0, slider=Slider(0.45, 0.55, 0.005))
    wage: float = production(
        1.0, "Wage", "w", "The real wage",
        gt=0, slider=Slider(0.9, 1.1, 0.01))

    n_downstream: int = size(
        500, "Downstream firms", "I", "Number of firms that sell to consumers",
        slider=Slider(50, 1000, 50))
    n_upstream: int = size(
        250, "Upstream firms", "J", "Number of firms that supply them",
        slider=Slider(25, 500, 25))
    n_banks: int = size(
        100, "Banks", "Z", "Number of banks",
        slider=Slider(10, 200, 10))

    count_loss_once: bool = reading(
        False, "Count the loss once", "",
        "Sound books: an unpaid claim is bad debt, and is not also taken out of income")
    # fmt: on
