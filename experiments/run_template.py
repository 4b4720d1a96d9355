"""What all the runs of an experiment share: all but their seeds and grid points."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ..model import Economy, Intervention, Scenario, economy_class
from ..model.core.counted_periods import CountedPeriods, policy_start
from ..model.core.interventions import MAX_PERIODS
from ..model.core.scenario import HISTORY_IS_NO_PARAMETER, keywords_of
from ..model.core.simulation import checked_placing
from ..model.core.streams import resolve_seed
from ..support.errors import InputError, shown, whole_number
from ..support.registry import name_of

EconomyLike = str | type[Economy] | Scenario
REPORTERS = ("agent_reporters", "agenttype_reporters")
NETWORK = "starting_network"
PLACING = "placing"


@dataclass(frozen=True)
class RunTemplate:
    """A scenario whose economy and agent classes need not be registered.

    `keywords` go to the economy's constructor. `seed` is the one from which runs' seeds are drawn.
    `reporters` go to the constructor too, but change no result and so are no part of the scenario.
    """

    economy: type[Economy]
    keywords: Mapping[str, Any]
    interventions: tuple[Intervention, ...]
    periods: int
    seed: int
    reporters: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        economy: EconomyLike,
        periods: int | None = None,
        seed: int | None = None,
        params: Mapping[str, Any] | None = None,
    ) -> Self:
        """What is not given comes from the scenario, or else the economy. Raises `InputError`."""
        keywords, interventions = {}, ()
        if isinstance(economy, Scenario):
            periods = economy.periods if periods is None else periods
            seed = economy.seed if seed is None else seed
            keywords, interventions = keywords_of(economy), economy.interventions
            del keywords["seed"]
            economy = economy.economy
        model_class = economy_class(economy)
        periods = model_class.default_periods if periods is None else periods
        periods = whole_number("periods", periods, 1, MAX_PERIODS)
        template = cls(model_class, {}, interventions, periods, resolve_seed(seed, None))
        overlaid = model_class.parameter_class.overlaid
        return template.changed(overlaid(keywords, table_of("params", params)))

    def changed(self, keywords: Mapping[str, Any]) -> Self:
        """With these keywords laid over its own, and parameters validated. Raises `InputError`."""
        keywords = self.economy.parameter_class.overlaid(self.keywords, keywords)
        if keywords.keys() & {"seed", "rng"}:
            raise InputError("The seed is no parameter: each run gets its own, drawn from seed.")
        declared = self.economy.parameter_class.declared()
        others = self._other_keywords() - declared.keys()
        values = {name: value for name, value in keywords.items() if name not in others}
        for name in values.keys() & {"history", *REPORTERS} - declared.keys():
            raise InputError(
                HISTORY_IS_NO_PARAMETER
                if name == "history"
                else f"Only monte_carlo gives agents' records back: pass {name} to it, the same "
                "for every run."
            )
        if PLACING in others & keywords.keys():
            checked_placing(keywords[PLACING])
        if (network := keywords.get(NETWORK)) is not None:
            values = self.economy.parameters_with(network, values)
        params = later = self.economy.parameter_class.of(values)
        for each in self.interventions:
            later = later.changed_mid_run(each.set)
        return replace(self, keywords=keywords | {name: getattr(params, name) for name in values})

    @property
    def burn_in(self) -> int:
        """The periods that statistics leave out. A run from a user's network has none."""
        return self.economy.burn_in if self.keywords.get(NETWORK) is None else 0

    def policy_start(self, changes: Mapping[str, Any] | None = None) -> int | None:
        """The first period in which a run with these changes has a policy that can act."""
        if not self.economy.view.policy:
            return None
        parameters = self.economy.parameter_class
        keywords, declared = (
            parameters.overlaid(self.keywords, changes or {}),
            parameters.declared(),
        )
        params = parameters.of({name: keywords[name] for name in keywords.keys() & declared.keys()})
        return policy_start(self.economy.view, params, self.interventions)

    def counted(self, points: Iterable[Mapping[str, Any]], since: object = None) -> CountedPeriods:
        """The periods that statistics cover at all these grid points. Raises `InputError`."""
        return CountedPeriods.of(self.periods, self.burn_in, map(self.policy_start, points), since)

    def is_mixed(self, changes: Mapping[str, Any] | None = None) -> bool:
        """Whether a class has only a share of its sector, so that its placing matters."""
        keywords = {**self.keywords, **(changes or {})}
        mixes = (keywords.get(n, getattr(self.economy, n, None)) for n in self._class_keywords())
        return any(isinstance(mix, Mapping) and set(mix.values()) - {0, 1} for mix in mixes)

    @property
    def may_be_placed(self) -> bool:
        """Whether no placing has been asked for."""
        return PLACING not in {*self.keywords, *self.economy.parameter_class.declared()}

    @property
    def fixed(self) -> set[str]:
        """The parameters that a starting network settles."""
        network = self.keywords.get(NETWORK)
        return set() if network is None else set(self.economy.parameters_with(network, {}))

    def _other_keywords(self) -> set[str]:
        """Agent classes, a starting network, and whatever a subclass's own constructor names."""
        named = inspect.signature(self.economy).parameters.values()
        own = {each.name for each in named if each.kind is not each.VAR_KEYWORD}
        placing = {PLACING} - self.economy.parameter_class.declared().keys()
        return (own - {"rng", "seed"}) | {NETWORK, *placing, *self._class_keywords()}

    def _class_keywords(self) -> dict[str, str]:
        return {f"{stock.kind}_class": stock.kind for stock in self.economy.stock_classes}

    def build(self, seed: int, changes: Mapping[str, Any] | None = None) -> Economy:
        """A new model at period 0, with the interventions planned."""
        keywords = self.economy.parameter_class.overlaid(self.keywords, changes or {})
        model = self.economy(seed=seed, **keywords, **self.reporters)
        model.plan(*self.interventions)
        return model

    def scenario(self) -> Scenario:
        """For files, with every parameter spelled out. Every class must be registered."""
        keywords, agents = dict(self.keywords), {}
        for keyword, kind in self._class_keywords().items():
            if mix := keywords.pop(keyword, None):
                shares = mix if isinstance(mix, Mapping) else {mix: 1.0}
                agents[kind] = {name_of(cls): share for cls, share in shares.items()}
        network = keywords.pop(NETWORK, None)
        placing = keywords.pop(PLACING, "spread") if PLACING in self._other_keywords() else "spread"
        parameters = dict(self.economy.parameter_class.of(keywords))
        start = name_of(self.economy), self.seed, self.periods
        return Scenario(*start, parameters, agents, self.interventions, network, placing)


def table_of(name: str, value: object) -> Mapping[str, Any]:
    """An argument that must be a dictionary, if it is given."""
    if not isinstance(value, Mapping | None):
        raise InputError(f"{name} must be a dictionary by parameter name, not {shown(value)}.")
    return value or {}
