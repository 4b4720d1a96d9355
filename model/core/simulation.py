"""An economy in memory: it runs, records, changes, takes a shock and forks."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, ClassVar, Self, TypeVar

import networkx as nx
import numpy as np
import pandas as pd
from mesa.agent import AgentSet

from ...agents import Agent, Parameters, Sector
from ...agents.core.replaceable import replaceable_property
from ...agents.core.unused_methods import warn_of_unused_methods
from ...support.errors import InputError, unknown, whole_number
from ...support.mesa_patches import grid_showing, without_mesa_scenario
from ..ledger import Ledger
from ..view import View
from .graph import credit_graph
from .hand_edits import WatchedSector
from .history import History
from .interventions import MAX_PERIODS, Intervention
from .kept_columns import KeptColumn, keep_again, kept_columns
from .link_index import LinkIndex
from .live_graph import live_graph
from .parameter_attributes import add_parameter_attributes, warn_unless_in_force
from .recorder import Recorder
from .series import SeriesTable
from .starting_network import StartingNetwork
from .steered_model import SteeredModel, as_constructor
from .streams import resolve_seed

A = TypeVar("A", bound=Agent)
L = TypeVar("L", bound=Ledger)


def checked_placing(placing: object) -> str:
    """Where a share of a sector sits: spread over it by the seed, or in its first rows."""
    if not isinstance(placing, str) or placing not in ("spread", "first"):
        raise unknown("placing", placing, ("spread", "first"))
    return placing


class Simulation(SteeredModel):
    """All of `Economy` but its files and figures, which are built on this."""

    title: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    parameter_class: ClassVar[type[Parameters]] = Parameters
    stock_classes: ClassVar[tuple[type[Agent], ...]] = ()
    recorded: ClassVar[SeriesTable] = SeriesTable()
    view: ClassVar[View] = View()
    default_periods: ClassVar[int] = 500
    burn_in: ClassVar[int] = 0
    periods_per_year: ClassVar[int] = 1
    rebuilt: ClassVar[tuple[str, ...]] = ()
    """Attributes that the constructor makes and a run never changes, which `save` may leave out."""

    agent_reporters: ClassVar[Mapping[str, Any] | None] = None
    agenttype_reporters: ClassVar[Mapping[type, Mapping[str, Any]] | None] = None

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if not vars(cls.__init__).get("is_constructor") or "__init__" in vars(cls):
            cls.__init__ = as_constructor(cls.__init__)
        shared = any(cls.recorded is getattr(base, "recorded", None) for base in cls.__bases__)
        if shared:  # or a series added to the subclass would join the stock economy too
            cls.recorded = cls.recorded.handed_down_to(cls)
        add_parameter_attributes(cls)

    # `seed` is not in the signature because Mesa 3.5's batch_run would then overwrite it with None.
    # Mesa 3.3's SolaraViz knows keywords by the name `kwargs` alone.
    @as_constructor
    def __init__(self, *, rng: Any = None, **kwargs: Any) -> None:
        def take(name: str) -> Any:
            return kwargs.pop(name, getattr(type(self), name, None))

        kwargs = without_mesa_scenario(kwargs)
        set_by_subclass = set(vars(self))
        seed = resolve_seed(kwargs.pop("seed", None), kwargs.pop("rng", rng))
        reporters = take("agent_reporters"), take("agenttype_reporters")
        self._mixes = {stock.kind: take(f"{stock.kind}_class") for stock in self.stock_classes}
        declared = self.parameter_class.declared()
        history = None if "history" in declared else kwargs.pop("history", None)
        placing = "spread" if "placing" in declared else kwargs.pop("placing", "spread")
        self.class_placing = checked_placing(placing)
        self.starting_network: StartingNetwork | None = kwargs.pop("starting_network", None)
        if self.starting_network is not None:
            kwargs = self.parameters_with(self.starting_network, kwargs)
            vars(self)["burn_in"] = 0  # the first periods are what such a run is for
        extras = (
            take("model_reporters"),
            None if "tables" in declared else kwargs.pop("tables", None),
        )
        for name in (each for each in kwargs.keys() - declared if each.endswith("_class")):
            raise unknown("keyword", name, (f"{kind}_class" for kind in self._mixes))
        super().__init__(seed, self.parameter_class.of(kwargs))
        self.datacollector = Recorder(self.recorded, *reporters, *extras)
        self.link_index = LinkIndex(self)
        self._live_graph: nx.Graph | None = None
        self.history_keeper.keep(history, 1)
        self._core_attributes = frozenset([*vars(self), "_core_attributes"]) - set_by_subclass
        for name in set_by_subclass & declared.keys():
            warn_unless_in_force(
                type(self), name, vars(self)[name], getattr(self.params, name), "the keyword {}"
            )
        self.populate()
        if any(sector.has_own_init for sector in self.sectors.values()):
            self._make_agents()  # a user's __init__ may set state, so it runs before period 1

    # What an economy writes

    def populate(self) -> None:
        """Make the sectors and ledgers, with `add_sector` and `add_ledger`."""

    @classmethod
    def parameters_with(cls, network: StartingNetwork, given: Mapping[str, Any]) -> dict[str, Any]:
        """`given`, and those that a starting network fixes. Raises `InputError` if they clash."""
        raise InputError(
            f"{cls.__name__} cannot start from a network of your own; the early-warning and "
            "policy economies can."
        )

    def check(self) -> None:
        """Raise `AccountingError` if an identity is broken."""
        raise NotImplementedError(f"{type(self).__name__} declares no identities to check.")

    @property
    def flag(self) -> str | None:
        """A sentence while the economy is in a collapse or a runaway. Neither stops `run`."""
        return None

    # What an economy builds on

    def add_sector(self, stock: type[A], size: int) -> Sector[A]:
        """A new sector of `stock` agents, or of the user's subclasses."""
        sector = WatchedSector(self, stock, size, self._mixes.get(stock.kind))
        self.sectors[stock.kind] = sector
        return sector

    def add_ledger(self, ledger: L) -> L:
        """Make a ledger part of the graph, the dashboard and saved runs."""
        self.ledgers.append(ledger)
        return ledger

    def new_ids(self, count: int) -> int:
        """Set aside the next `count` values of `unique_id`, and return the first."""
        self._last_id += count
        return self._last_id - count + 1

    def record(self) -> None:
        """Add this period's row to the series."""
        self.datacollector.collect(self)
        self.history_keeper.note_agents()

    # Running

    def run(self, periods: int | None = None) -> Self:
        """Run this many more periods, by default the paper's number, or until the economy stops."""
        periods = self.default_periods if periods is None else periods
        for sector in self.sectors.values():
            sector.review_classes()
        with self._own_turn():
            for _ in range(whole_number("periods", periods, 0, MAX_PERIODS - self.period)):
                if self.running or self.stop_reason:  # a stopped economy says why once more
                    self._begin_period()
                if not self.running:
                    break
        return self

    def _request_period(self) -> None:
        with self._own_turn():
            self._begin_period()

    def _begin_period(self) -> None:
        self._require_whole_period()
        if self.stop_reason:
            self.stop(self.stop_reason)
            return
        self.history_keeper.require_room()
        if self.pending:
            self._apply_due()  # here, a refused intervention leaves the model fit to go on
        self._step_in_mesa()

    def _run_period(self) -> None:
        if self.stop_reason:
            return
        if not self._acting:  # Mesa's own schedulers come straight here
            with self._own_turn():
                return self._run_period()
        if self.pending:
            self._apply_due()
        recorder = self.datacollector
        if not isinstance(recorder, Recorder):
            raise InputError(
                "An economy keeps its own datacollector; add to `recorded` or `agent_reporters`."
            )
        rows = recorder.rows
        self.period += 1
        self._mid_period = True
        self.history_keeper.open_period()
        self._step_quietly()
        if recorder.rows != rows + 1:
            raise InputError(
                f"{type(self).__name__}.step recorded {recorder.rows - rows} rows in one period; "
                "call either super().step() or self.record(), once."
            )
        name = recorder.first_non_finite() or self._first_non_finite_equity()
        self._mid_period = False
        if name:
            self.steps = self.period = self.period - 1
            recorder.keep(rows)
            self._explode(name)
        else:
            self.history_keeper.close_period()
            if self.period == 1:
                warn_of_unused_methods(self)

    def _is_before_record(self) -> bool:
        return self._mid_period and self.datacollector.rows < self.period

    @np.errstate(all="ignore")
    def _step_quietly(self) -> None:
        """An overflow is reported once, after the period."""
        type(self).step(self)

    # Looking

    def series(self) -> pd.DataFrame:
        """One row per period run: `period`, then every recorded series."""
        return pd.DataFrame(self.datacollector.columns())

    @replaceable_property
    def network(self) -> nx.Graph:
        """The credit network: one graph for the whole run, always current, and read-only."""
        if self._live_graph is None:
            self._live_graph = live_graph(self.link_index)
        return self._live_graph

    @replaceable_property
    def grid(self) -> Any:
        """The credit network as a `NetworkGrid`, which is where Mesa's own drawing looks for it."""
        agents = self.link_index.current().agents
        return grid_showing(live_graph(self.link_index, by_place=True), agents)

    @replaceable_property
    def history(self) -> History:
        """The loans, agents and failures of each period, in a model made with `history=True`."""
        return History(self.history_keeper)

    def keep_history(self, history: bool | tuple[int, int] = True) -> None:
        """From now on keep every period, none, or those from a first to a last one."""
        self._require_whole_period()
        coming, keeper = self.period + 1, self.history_keeper
        struck = any(each.shock and each.period == coming for each in self.applied)
        # A period whose shock went unseen would not add up to its series.
        keeper.keep(history, coming + (struck and coming not in keeper.span))

    def graph_at(self, period: int) -> nx.Graph:
        """The network in a period of the history, before its failures were cleared."""
        return History(self.history_keeper).graph_at(period)

    @property
    def graph(self) -> nx.Graph:
        """A copy of the credit network as it stands, which you may edit."""
        with np.errstate(all="ignore"):  # an exploded economy has been reported once
            return credit_graph(self)

    def lenders_of(self, agent: Agent) -> AgentSet:
        """The agents that `agent` owes."""
        return AgentSet(self.link_index.debts_of(agent), self.random)

    def borrowers_of(self, agent: Agent) -> AgentSet:
        """The agents that owe `agent`."""
        return AgentSet(self.link_index.claims_of(agent), self.random)

    def own_attributes(self) -> dict[str, Any]:
        """The state that an economy keeps on the model, outside its sectors and ledgers."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in self._core_attributes
            and name not in self.rebuilt
            and not isinstance(value, Sector | Ledger)
        }

    # Keeping

    def fork(self, seed: int | None = None) -> Self:
        """An independent copy, past included. It meets the same shocks, or with a `seed` others."""
        reseeding = None if seed is None else Intervention(self.period + 1, seed=seed)
        self._require_whole_period()
        unchanging = [self.params, self.initial_params, self._core_attributes, *self.applied]
        unchanging.append(self._given_names)
        memo: dict[int, Any] = {id(each): each for each in unchanging}
        memo[id(self.random)] = twin_random = type(self.random)()
        twin_random.setstate(self.random.getstate())  # deepcopy would walk its 625 numbers
        twin = deepcopy(self, memo)
        if reseeding:
            twin._reseed(reseeding)
        return twin

    def __getstate__(self) -> tuple[dict[str, Any], list[KeptColumn]]:
        own = {name: each for name, each in vars(self).items() if name not in self._core_attributes}
        return vars(self), list(kept_columns(own, self.sectors))

    def __setstate__(self, state: tuple[dict[str, Any], list[KeptColumn]]) -> None:
        vars(self).update(state[0])
        for kept in state[1]:
            keep_again(vars(self), self.sectors, kept)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}, seed {self.seed}, period {self.period}>"
