"""What the dashboard, the command line and the experiments may assume of any economy."""

import pickle

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from creditnet.agents.core import sector as sector_module
from creditnet.model import CutEquity, Economy, Fail, FailLargest, Scenario, economies
from tests.core.support import assert_same, refused, reloaded

BUILT_IN = {
    name: cls for name, cls in economies().items() if cls.__module__.startswith("creditnet.")
}
PERIODS = 10


@pytest.fixture(params=BUILT_IN.values(), ids=BUILT_IN.keys())
def cls(request):
    return request.param


@pytest.fixture
def model(cls):
    return cls(seed=3).run(PERIODS)


def takes_shocks(model):
    return type(model).absorb_shock is not Economy.absorb_shock


def test_the_first_economy_is_found():
    assert "early-warning" in BUILT_IN


def test_a_seed_fixes_the_run(cls, model):
    assert_same(model, cls(rng=3).run(PERIODS))
    assert not model.series().equals(cls(seed=4).run(PERIODS).series())


def test_series_are_as_declared(cls, model):
    series = model.series()
    assert list(series) == ["period", *cls.recorded]
    assert series["period"].tolist() == list(range(1, PERIODS + 1))
    assert np.isfinite(series.to_numpy()).all()
    assert series.dtypes.equals(cls(seed=3).series().dtypes)
    assert all(each.label and each.meaning for each in cls.recorded.values())


def test_identities_hold_in_every_period(cls):
    model = cls(seed=3)
    model.check()
    for _ in range(40):
        model.step()
        model.check()
    assert model.period == 40


def test_rules_give_the_same_numbers_agent_by_agent(cls, monkeypatch):
    by_column = cls(seed=3).run(3).series()
    monkeypatch.setattr(sector_module, "runs_by_column", lambda cls, name: False)
    assert_frame_equal(cls(seed=3).run(3).series(), by_column, rtol=1e-9)


def test_every_kind_of_copy_goes_on_alike(model, tmp_path):
    if takes_shocks(model):
        model.shock(FailLargest(next(iter(model.sectors))))
    copies = [model.fork(), reloaded(model, tmp_path), pickle.loads(pickle.dumps(model))]
    model.run(PERIODS)
    for each in copies:
        assert_same(model, each.run(PERIODS))
    assert_same(model, Scenario.from_toml(model.to_scenario().to_toml()).run())


def test_looking_changes_nothing(cls, model):
    watched = cls(seed=3)
    for _ in range(PERIODS // 2):
        _ = watched.graph, watched.flag, watched.series(), watched.check()
        watched.run(2)
    assert_same(model, watched)


def test_shocks_on_each_kind_of_agent(model):
    if not takes_shocks(model):
        with refused("takes no shocks"):
            model.shock(FailLargest(next(iter(model.sectors))))
        return
    for kind, sector in model.sectors.items():
        if not sector.stock.can_fail:
            with refused("No shock can hit"):
                model.shock(FailLargest(kind))
            continue
        largest = sector.values("serial")[sector.values("equity").argmax()]
        for shock in (FailLargest(kind), Fail(largest), CutEquity(kind, 0.5)):
            hit = model.fork()
            hit.shock(shock)
            hit.check()
            after = hit.sector(kind)
            if isinstance(shock, CutEquity):
                assert after.total("equity") < sector.total("equity")
            else:
                if largest not in after.exits["unique_id"]:  # it may fail at the next settlement
                    hit.step()
                assert largest not in after.values("serial")[~after.values("failed")]
            for _ in range(2):
                hit.step()
                hit.check()


def test_graph(model):
    graph = model.graph
    assert len(graph) == len(model.agents) == sum(map(len, model.sectors.values()))
    for node, data in graph.nodes(data=True):
        agent = data["agent"]
        assert (agent.unique_id, agent.kind, agent.equity) == (node, data["kind"], data["equity"])
        assert data["bipartite"] == (1 if agent.kind == "bank" else 0)
        assert data["leverage"] == pytest.approx(agent.leverage)
    assert graph.number_of_edges() > 0
    assert all(amount > 0 for *_, amount in graph.edges(data="amount"))
    busiest = graph.nodes[max(graph, key=graph.degree)]["agent"]
    partners = {each.unique_id for each in [*busiest.lenders, *busiest.borrowers]}
    assert partners == set(graph[busiest.unique_id])


def test_the_view_names_only_real_series(cls):
    view = cls.view
    names = [name for chart in view.charts for name in chart.series]
    assert names
    names += [view.output, view.active, view.slumps and view.slumps.series]
    if view.alarm:
        names += [view.alarm.series, view.alarm.rival]
    assert set(names) - {None} <= set(cls.recorded)


def test_the_view_names_only_real_attributes(model):
    assert model.view.nodes.keys() <= model.sectors.keys()
    for kind, nodes in model.view.nodes.items():
        sector = model.sector(kind)
        sheet = [*nodes.assets.values(), *nodes.liabilities.values(), *nodes.facts.values()]
        for name in [nodes.colour, *sheet]:
            assert sector.values(name).shape == (len(sector),), name
        if nodes.scores:
            assert sector.values(nodes.scores).shape == (len(sector), len(sector.stock.leverages))
            assert sector.values("strategy").max() < len(sector.stock.leverages)
    for mark in model.view.marks:
        assert np.arange(len(model.sector(mark.kind)))[mark.rows(model)].ndim == 1


def test_parameters_are_described_and_slider_ends_are_valid(cls):
    assert cls.title and cls.citation
    for name, each in cls.parameter_class.declared().items():
        assert each.label and each.meaning, name
        if each.slider:
            assert each.slider.low <= each.default <= each.slider.high, name
            for end in (each.slider.low, each.slider.high):
                assert getattr(cls.parameter_class.of({name: end}), name) == end
