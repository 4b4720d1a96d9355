"""Building, running and looking at a model."""

import gc
import subprocess
import sys
import weakref

import networkx as nx
import numpy as np
import pytest

from creditnet.model import EconomyStopped, FailLargest
from tests.core.support import assert_same, refused, reloaded, small


def test_step_and_run_are_the_same():
    model = small()
    model.step()
    assert model.run(0).period == 1
    assert_same(model.run(9), small().run(10))
    assert model.steps == 10
    assert small().run().period == 500


def test_series_are_the_data_collectors_and_the_callers_to_change():
    model = small().run(5)
    series = model.series()
    assert series.equals(model.datacollector.get_model_vars_dataframe())
    counts = ["period", "firm_failures", "bank_failures", "links"]
    assert list(series.select_dtypes(np.int64)) == counts
    series.loc[:, "output"] = 0.0
    assert (model.series()["output"] > 0).all()
    assert small().series().shape == (0, series.shape[1])


@pytest.mark.parametrize("given", [{"seed": "100"}, {"seed": np.int32(100)}, {"rng": 100}])
def test_spellings_of_a_seed(given):
    assert_same(small(**{"seed": None, **given}).run(5), small(seed=100).run(5))


def test_a_run_without_a_seed_can_be_repeated():
    model = small(seed=None).run(5)
    assert_same(model, small(seed=model.seed).run(5))
    assert len({small(seed=None).seed for _ in range(3)}) > 1
    assert len({small(seed=None, rng=np.random.default_rng(5)).seed for _ in range(2)}) == 1


def test_a_fresh_process_gives_the_same_run():
    code = (
        "from creditnet.model import EarlyWarningModel as M;"
        "print(M(seed=1, n_firms=40, n_banks=6).run(30).series().to_numpy().tolist())"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert printed.decode().strip() == str(small().run(30).series().to_numpy().tolist())


def test_models_that_take_turns_do_not_disturb_each_other():
    one, other = small(), small(seed=2)
    for _ in range(10):
        one.step()
        other.step()
    assert_same(one, small().run(10))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"n_frims": 3}, "did you mean 'n_firms'"),
        ({"psi": 0.3}, "did you mean 'risk_aversion'"),
        ({"payout": 1}, "payout must be a number above 0 and below 1"),
        ({"shock_sd": float("nan")}, "shock_sd"),
        ({"shock_sd": "high"}, "shock_sd"),
        ({"shock_sd": 10**400}, "shock_sd"),
        ({"n_firms": 2.5}, "whole number"),
        ({"n_firms": True}, "whole number"),
        ({"n_firms": None}, "whole number"),
        ({"search": "firm"}, "did you mean 'firms'"),
        ({"firm_entry_low": 2}, "at most firm_entry_high"),
        ({"n_firms": 10**12}, "2,000,000"),
        ({"n_banks": 10**12}, "200,000"),
        ({"n_firms": 2_000_000, "risk_aversion": 1}, "30,000,000"),
        *[({"seed": seed}, "seed must be") for seed in ("", "abc", -1, 1.5, True, 2**63, [1])],
        ({"rng": 1}, "not both"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with refused(message):
        small(**settings)


@pytest.mark.parametrize("periods", [-1, 2.5, "many", 10**9, float("inf")])
def test_bad_numbers_of_periods_are_refused(periods):
    with refused("periods must be"):
        small().run(periods)


@pytest.mark.parametrize(
    "settings", [{"margin": 500}, {"shock_sd": 1e300}, {"bank_start_equity": 1e308}]
)
def test_an_explosion_stops_the_run_with_a_reason(settings, tmp_path):
    with pytest.warns(EconomyStopped, match="exploded in period") as caught:
        model = small(**settings).run(2000)
    assert len(caught) == 1
    assert not model.running
    assert f"period {model.period + 1}:" in model.stop_reason
    assert len(model.series()) == model.period
    assert np.isfinite(model.series().to_numpy()).all()
    for twin in (model.fork(), reloaded(model, tmp_path)):
        with pytest.warns(EconomyStopped):
            twin.run(5)
        assert_same(model, twin)
    with refused("stopped"):
        model.shock(FailLargest())


def test_the_graph_holds_the_accounts():
    model = small().run(20)
    graph = model.graph
    assert nx.is_bipartite(graph)
    for bank in model.banks:
        assert graph.degree(bank.unique_id, weight="amount") == pytest.approx(bank.loan_book)
        assert {firm.unique_id for firm in bank.borrowers} == set(graph[bank.unique_id])
        assert all(bank in firm.lenders for firm in bank.borrowers)
        assert len(bank.lenders) == 0
    assert {side for _, side in graph.nodes(data="bipartite")} == {0, 1}
    assert small().graph.number_of_edges() == 0


def test_an_entrant_never_takes_an_old_id():
    model = small().run(60)
    failures = model.series()[["firm_failures", "bank_failures"]].to_numpy().sum()
    ids = model.agents.get("unique_id")
    assert len(set(ids)) == 46
    assert max(ids) == 46 + failures > 46


@pytest.mark.parametrize("looked_at", [False, True])
def test_discarded_models_are_freed(looked_at, tmp_path):
    model = small().run(3)
    if looked_at:
        assert model.graph
    models = [model, model.fork().run(3), reloaded(model, tmp_path)]
    if looked_at:
        assert all(each.firms[0] for each in models)
    references = [weakref.ref(each) for each in models]
    del model, models
    gc.collect()
    assert [reference() for reference in references] == [None] * 3
