"""The base class of every economy."""

from os import PathLike
from typing import TYPE_CHECKING

import pandas as pd

from ...support.errors import warn_user
from .counted_periods import CountedPeriods, policy_start_of
from .notebook_summary import summary_html
from .plots import plot_run
from .saving import save
from .scenario import Scenario
from .simulation import Simulation

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Economy(Simulation):
    """A Mesa model of sectors linked by credit.

    Keywords are any parameter; `seed` (or Mesa's `rng`); for each kind of agent a class, or classes
    with their shares, as in `firm_class={Cautious: 0.2}`; and Mesa's `agent_reporters` and
    `agenttype_reporters`. All but the seed and parameters may be class attributes instead.
    `history=True` keeps each period's network, and `history=(first, last)` those of a span.

    A new economy fills in the class attributes below, and writes `populate`, `step` and `check`.
    Its agents need a `leverage`, for the graph and the dashboard.
    """

    def series(self) -> pd.DataFrame:
        """One row per period run: `period`, then every recorded series.

        With a policy or a starting network, `attrs["since"]` tells `summarise` where to begin.
        """
        table = super().series()
        if self.starting_network or policy_start_of(self) is not None:
            table.attrs["since"] = CountedPeriods.of_run(self).since
        return table

    def plot(self) -> "Figure":
        """The main charts of the run so far. A notebook shows the figure; `savefig` keeps it."""
        return plot_run(self)

    def to_scenario(self) -> Scenario:
        """The recipe that gives this run again, with all that was done to it and is planned."""
        scenario = Scenario.of(self)
        scenario.warn_if_edited()
        if self._own_arguments:
            warn_user(
                f"The scenario will not repeat this run: it cannot hold {type(self).__name__}'s "
                f"own argument {', '.join(self._own_arguments)}. Make that a parameter."
            )
        return scenario

    def save(self, path: str | PathLike[str]) -> None:
        """Write the whole state, for `load` to continue bit for bit."""
        save(self, path)

    def _repr_html_(self) -> str:
        return summary_html(self)
