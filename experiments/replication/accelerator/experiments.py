"""What is run. The paper gives each sweep's range; the values within it are ours, but for λ."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from ....model import AcceleratorModel
from ..experiment import Experiment, Run

CHOICE, RANDOM, SHOCKED = "Partner choice", "Random matching", "Shocked parameters"
COUNTED_ONCE = "Loss counted once"
PARAMETERS = AcceleratorModel.parameter_class.declared()

SWEEP_RUNS = 10
SHOCK_SD = 0.05
SHOCKED_PARAMETERS = ("output_scale", "returns_to_scale", "min_price")
TOP_RETURNS = 0.99


class Sweep(NamedTuple):
    """A parameter's values, and the two between which its claims are tested."""

    name: str
    values: tuple[float, ...]
    low: float
    high: float

    @property
    def symbol(self) -> str:
        return PARAMETERS[self.name].symbol

    def at(self, value: float) -> str:
        """The name of the experiment at this value."""
        return CHOICE if value == PARAMETERS[self.name].default else f"{self.symbol} = {value:g}"


SCALE = Sweep("output_scale", (1.2, 1.5, 1.8, 2, 2.2, 2.5, 3), 1.2, 3)
RETURNS = Sweep("returns_to_scale", (0.5, 0.6, 0.7, 0.8, 0.9, 0.95), 0.5, 0.95)
INTEREST = Sweep("interest", (0.005, 0.01, 0.015, 0.02, 0.025), 0.005, 0.025)
# At u_min = 1 prices are certain and downstream firms fail in lockstep, so claims stop at 0.9.
MIN_PRICE = Sweep("min_price", tuple(tenths / 10 for tenths in range(11)), 0, 0.9)
SWITCHING = Sweep("switching", tuple(10.0**power for power in range(-4, 6)), 1, 1000)
VISIBLE = Sweep("visible_share", (0.02, 0.1, 0.25, 0.5, 0.75, 1), 0.02, 1)
SWEEPS = (SCALE, RETURNS, INTEREST, MIN_PRICE, SWITCHING, VISIBLE)


def cross_sections(model: AcceleratorModel) -> dict[str, NDArray[Any]]:
    """Firms' net worth and lenders' numbers of customers, by sector."""
    return {
        "downstream sizes": model.downstream.values("equity").copy(),
        "upstream sizes": model.upstream.values("equity").copy(),
        "upstream degrees": model.trade_credit.customers(),
        "bank degrees": model.downstream_loans.customers() + model.upstream_loans.customers(),
    }


def run_and_survey(run: Run[AcceleratorModel]) -> dict[str, NDArray[Any]]:
    """The cross-sections at the end of the last period."""
    run.advance()
    return cross_sections(run.model)


def run_shocked(run: Run[AcceleratorModel]) -> dict[str, float]:
    """Section 8.3: draw φ, β and u_min around their published values, and run with those."""
    draws = run.model.streams["parameter shocks"].normal(0, SHOCK_SD, len(SHOCKED_PARAMETERS))
    drawn = {
        name: PARAMETERS[name].default + draw
        for name, draw in zip(SHOCKED_PARAMETERS, draws.tolist(), strict=True)
    }
    drawn["returns_to_scale"] = min(drawn["returns_to_scale"], TOP_RETURNS)
    run.model.set(**drawn)
    run.advance()
    return drawn


EXPERIMENTS = (
    Experiment(CHOICE, runs=100, quick_runs=12, conduct=run_and_survey),
    Experiment(RANDOM, 100, 12, {"matching": "random"}, conduct=run_and_survey),
    Experiment(COUNTED_ONCE, SWEEP_RUNS, 3, {"count_loss_once": True}),
    *(
        Experiment(
            sweep.at(value), SWEEP_RUNS, 3 * (value in (sweep.low, sweep.high)), {sweep.name: value}
        )
        for sweep in SWEEPS
        for value in sweep.values
        if sweep.at(value) != CHOICE
    ),
    Experiment(SHOCKED, runs=300, quick_runs=24, conduct=run_shocked),
)
