"""Mesa's own tools, used on an economy."""

import pickle

import mesa
import numpy as np
import pandas as pd
import pytest
from mesa.agent import AgentSet

from creditnet.agents import Bank, Firm
from creditnet.model import EarlyWarningModel
from tests.core.support import assert_same, refused, reloaded, small


def batch(processes=1, **parameters):
    rows = mesa.batch_run(
        EarlyWarningModel,
        {"n_firms": 40, "n_banks": 6, **parameters},
        number_processes=processes,
        data_collection_period=1,
        max_steps=8,
        display_progress=False,
    )
    return pd.DataFrame(rows)


@pytest.mark.parametrize("processes", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_batch_rows_are_a_direct_runs(processes):
    runs = batch(processes, seed=[1, 2], payout=[0.3, 0.5]).groupby(["seed", "payout"])
    assert len(runs) == 4
    for (seed, payout), rows in runs:
        assert len(rows) in (8, 9)  # Mesa 3.3 runs one step more than it is asked to
        direct = small(seed=seed, payout=payout).run(len(rows)).series()
        assert rows[list(direct)].reset_index(drop=True).equals(direct)


def test_batch_rows_pair_agents_with_their_own_period():
    rows = batch(seed=1, agent_reporters=[{"made": "output"}]).groupby("period")
    assert set(rows.size()) == {46}
    assert rows["made"].sum().tolist() == pytest.approx(rows["output"].first().tolist())
    with refused("put the dictionary in a list"):
        batch(seed=1, agent_reporters={"made": "output"})


def scaled(agent, factor):
    return factor * agent.equity


def test_agent_reporters_tell_an_entrant_from_its_predecessor():
    model = small(agent_reporters={"failed": "failed", "kind": lambda agent: agent.kind}).run(40)
    rows = model.datacollector.get_agent_vars_dataframe().reset_index()
    failures = rows[rows["kind"] == "firm"].groupby("Step")["failed"].sum()
    assert failures.to_dict() == model.series().set_index("period")["firm_failures"].to_dict()
    last_seen = rows.groupby("AgentID")["Step"].max()
    failed = rows[rows["failed"]]
    assert len(failed) > 0
    assert failed["Step"].tolist() == last_seen[failed["AgentID"]].tolist()
    assert_same(model, small().run(40))


def test_reporters_survive_forks_and_pickles_and_keep_old_arrays():
    model = small(
        agent_reporters={"scores": "scores", "twice": [scaled, [2]], "equity": "equity"},
        agenttype_reporters={Bank: {"supply": "supply"}},
    ).run(2)
    for twin in (model.fork(), pickle.loads(pickle.dumps(model))):
        rows = twin.run(2).datacollector.get_agent_vars_dataframe()
        assert (rows["twice"] == 2 * rows["equity"]).all()
        assert np.count_nonzero(rows["scores"][1, 1]) == 1
        assert len(twin.datacollector.get_agenttype_vars_dataframe(Bank)) == 4 * 6
    assert len(model.datacollector.get_agent_vars_dataframe()) == 2 * 46


def test_the_order_of_agents_does_not_depend_on_who_was_looked_at_first():
    model = small()
    assert model.banks[0].unique_id == 41
    assert model.agents.get("unique_id") == list(range(1, 47))
    assert model.agent_types == [Firm, Bank]
    assert list(model.agents_by_type[Bank]) == list(model.banks)


def test_a_sector_is_an_agent_set():
    model = small().run(10)
    firms, equity = model.firms, model.firms.values("equity").tolist()
    assert isinstance(firms, AgentSet)
    assert firms.get("equity") == firms.map(lambda firm: firm.equity) == equity
    assert firms.agg("equity", max) == max(equity)
    assert firms.sort("equity").get("equity") == sorted(equity, reverse=True)
    assert len(firms.select(lambda firm: firm.equity > 1)) == sum(each > 1 for each in equity)
    assert len(firms.select(at_most=0.5)) == 20
    assert sum(firms.groupby("strategy").count().values()) == 40
    assert set(firms.shuffle()) == set(firms.select()) == set(firms)
    assert firms[3] in firms and firms[3] not in model.banks
    assert firms[-2:] == list(firms)[-2:]
    assert len(firms | model.banks) == 46
    firms.set("equity", 2).set("new_loans", 0).set("old_loans", 0).shuffle_do("produce")
    assert set(firms.values("output")) == {0.2}
    firms.do(lambda firm, value: setattr(firm, "profit", value), 7)
    assert set(firms.values("profit")) == {7}


@pytest.mark.parametrize(
    "change",
    [
        lambda firms: firms.shuffle(inplace=True),
        lambda firms: firms.sort("equity", True, True),
        lambda firms: firms.select(at_most=3, inplace=True),
        lambda firms: firms.remove(firms[0]),
        lambda firms: firms.clear(),
        lambda firms: firms[0].remove(),
    ],
)
def test_a_sector_keeps_its_agents_and_their_order(change):
    model = small()
    with pytest.raises(TypeError, match=r"keeps its agents|cannot be removed"):
        change(model.firms)
    assert model.firms.get("unique_id") == list(range(1, 41))


@pytest.mark.skipif(not hasattr(mesa.Model, "run_for"), reason="Mesa 3.3 has no run_for")
def test_mesas_clock_goes_on_in_copies(tmp_path):
    model = small().run(4)
    for each in (model.fork(), reloaded(model, tmp_path), model):
        each.run_for(3)
        assert (each.time, each.steps) == (7, 7)
        assert_same(each, small().run(7))
