"""What each patch takes for granted about Mesa, tried on Mesa's own classes."""

import gc
import weakref

import mesa
import pytest
from mesa.agent import AgentSet

from creditnet.support import mesa_patches as patches

COUNTS_ROWS = mesa.__version__.startswith("3.3.")


def test_a_released_model_is_freed():
    model = mesa.Model(rng=1)
    mesa.Agent(model)
    if COUNTS_ROWS:
        assert model in mesa.Agent._ids
    patches.release_model(model)
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None


@pytest.mark.skipif(COUNTS_ROWS, reason="Mesa 3.3 has no scenarios")
def test_mesas_scenario_becomes_keywords():
    scenario = type(mesa.Model(rng=1).scenario)(payout=0.5)
    keywords = patches.without_mesa_scenario({"scenario": scenario, "n_banks": 3})
    assert keywords == {"payout": 0.5, "n_banks": 3}


class Framed(patches.FramedModel):
    def __init__(self):
        self.calls = []
        super().__init__(1)

    def _request_period(self):
        self.calls.append("asked")
        self._step_in_mesa()

    def _run_period(self):
        self.calls.append(self.steps)


def test_mesa_counts_a_step_between_the_two_halves_of_the_frame():
    model = Framed()
    model.step()
    model.step()
    assert model.calls == ["asked", 1, "asked", 2]


def test_the_clock_goes_on_from_where_it_is_set():
    model = Framed()
    model._set_clock(40)
    model.step()
    assert model.calls == ["asked", 41]
    assert getattr(model, "time", 41) == 41


def test_an_agent_set_keeps_nothing_but_its_agents_and_its_generator():
    model = mesa.Model(rng=1)
    plain = AgentSet([agent := mesa.Agent(model)], model.random)
    assert vars(plain).keys() == {"_agents", "random"}
    assert plain._agents == weakref.WeakKeyDictionary({agent: None})
    assert callable(plain._update)


def collected(cls, steps):
    model, calls = mesa.Model(rng=1), []
    mesa.Agent(model)
    reporters = {"id": "unique_id"}
    collector = cls({"n": lambda _: calls.append(0) or 1}, reporters, {mesa.Agent: reporters})
    for _ in range(steps):
        model.step()
        collector.collect(model)
    return collector, len(calls)


def test_the_collector_keeps_its_records_where_a_rewind_looks():
    short, long = (vars(collected(mesa.DataCollector, steps)[0]) for steps in (1, 2))
    growing = {name for name in long if "report" not in name and short[name] != long[name]}
    expected = {"model_vars", "_agent_records", "_agenttype_records"}
    assert growing == expected | (set() if COUNTS_ROWS else {"_collection_steps"})


def test_only_mesas_collector_calls_a_reporter_twice():
    assert collected(mesa.DataCollector, 1)[1] == 2
    assert collected(patches.RewindableCollector, 1)[1] == 1


def test_a_rewound_collector_is_one_that_stopped_sooner():
    rewound, short = (collected(patches.RewindableCollector, steps)[0] for steps in (5, 2))
    rewound.keep(2)
    for name in vars(short).keys() - {each for each in vars(short) if "report" in each}:
        assert vars(rewound)[name] == vars(short)[name], name
