"""Experiments carry a starting network, histories and agents' records, on any workers."""

import pickle
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from creditnet.agents import Bank, Firm, register
from creditnet.experiments import (
    RunWarning,
    batch,
    batches,
    compare,
    monte_carlo,
    run_seeds,
    sample_path,
    sensitivity,
    summarise_runs,
)
from creditnet.model import EarlyWarningModel, Intervention, Scenario
from creditnet.model.core.network_reader import read_network
from creditnet.support.errors import InputError

SMALL = {"n_firms": 30, "n_banks": 5}
WORKERS = [1, pytest.param(2, marks=pytest.mark.slow)]


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())


@pytest.fixture
def own():
    network = read_network(*map(sample_path, ("loans", "firms", "banks")), note=lambda _: None)
    return Scenario("early-warning", 1, 8, starting_network=network)


def alone(scenario, seed):
    return replace(scenario, seed=seed).run().series()


@pytest.mark.parametrize("workers", WORKERS)
def test_a_batch_runs_users_lending_rules_on_their_network(own, workers):
    @register("loyal")
    class Loyal(Firm):
        def choose_lenders(self, banks):
            return banks[:1]

    @register("careful")
    class Careful(Bank):
        def offer(self, firm, asked):
            return asked / 2

    mixed = replace(own, agents={"firm": {"loyal": 1}, "bank": {"careful": 0.5}})
    table = batch(mixed, 3, workers=workers, out="b").series()
    for seed, rows in table.groupby("seed"):
        assert rows["output"].tolist() == alone(mixed, seed)["output"].tolist()
        assert rows["output"].tolist() != alone(own, seed)["output"].tolist()
    assert table.equals(monte_carlo(mixed, 3))
    assert Scenario.read("b/scenario.toml").starting_network == own.starting_network


def test_compare_counts_from_the_start_of_a_network_and_tells_it_from_none(own):
    own = replace(own, periods=104)
    late = (Intervention(50, {"payout": 0.5}),)
    stock = replace(own, starting_network=None, interventions=late)
    result = compare(own, stock, runs=1)
    means = [alone(each, run_seeds(1, 1)[0])["output"].mean() for each in (own, stock)]
    assert result.since == 1
    assert result.runs["mean_output"].tolist() == pytest.approx(means)


@pytest.mark.slow
def test_sensitivity_runs_from_the_network(own):
    pytest.importorskip("SALib")
    result = sensitivity(own, statistic="mean_output", samples=2)
    row = result.runs.iloc[0]
    point = replace(own, parameters={name: row[name] for name in result.ranges})
    assert row["mean_output"] == pytest.approx(alone(point, row["seed"])["output"].mean())


@pytest.mark.parametrize("workers", WORKERS)
def test_a_batch_keeps_each_runs_history(workers):
    grid = {"params": SMALL, "vary": {"payout": [0.4, 0.5]}, "workers": workers}
    result = batch("early-warning", 2, 30, 1, **grid, out="b", history=(2, 25))
    for name in ("loans", "agents", "failures"):
        table = pd.read_parquet(f"b/history/{name}")
        for row in result.summaries.to_dict("records"):
            model = EarlyWarningModel(
                seed=row["seed"], payout=row["payout"], history=(2, 25), **SMALL
            )
            expected = getattr(model.run(30).history, name).assign(run=row["run"], seed=row["seed"])
            found = table.loc[table["run"] == row["run"]].reset_index(drop=True)
            if name == "failures":
                found["debtors"] = found["debtors"].map(tuple)
            pd.testing.assert_frame_equal(found, expected, check_like=True, check_exact=True)


def test_a_lost_or_damaged_history_is_made_again_and_no_other():
    same = {"params": SMALL, "out": "b", "history": True}
    batch("early-warning", 3, 4, 1, **same)
    before = {path: path.read_bytes() for path in Path("b/history").glob("*/*")}
    Path("b/history/loans/run-000000.parquet").unlink()
    Path("b/history/agents/run-000002.parquet").write_bytes(b"PAR1")
    assert batch("early-warning", 3, 4, 1, **same).reused == 1
    assert {path: path.read_bytes() for path in Path("b/history").glob("*/*")} == before
    for other in ({"history": False}, {"history": (1, 2)}, {"history_format": "csv"}):
        with pytest.raises(InputError, match=r"different experiment.*history"):
            batch("early-warning", 3, 4, 1, **same | other)


def test_runs_without_failures_have_the_same_columns_as_the_others():
    grid = {"shock_sd": [0.0, 3.0]}
    batch("early-warning", 1, 4, 1, SMALL, grid, out="b", history=True)
    assert set(pd.read_parquet("b/history/failures")["run"]) == {1}


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: monte_carlo("policy", params={"history": True}), r"batch\(..., history=True"),
        (lambda: monte_carlo("policy", vary={"history": [True]}), r"batch\(..., history=True"),
        (lambda: batch("policy", params={"history": True}, out="b"), r"batch\(..., history=True"),
        (lambda: Scenario("policy", parameters={"history": True}), "keep_history"),
        (lambda: batch("policy", history_format="csv", out="b"), "needs history=True"),
        (lambda: batch("policy", params={"agent_reporters": {}}, out="b"), "Only monte_carlo"),
        (lambda: summarise_runs("policy", params={"agent_reporters": {}}), "Only monte_carlo"),
        (lambda: monte_carlo("policy", agent_reporters=["equity"]), "must be a dictionary"),
        (
            lambda: monte_carlo("policy", params={"agent_reporters": {}}, agent_reporters={}),
            "twice",
        ),
        (lambda: monte_carlo("policy", 1, 1, agent_reporters={"seed": "equity"}), "is taken"),
        (lambda: monte_carlo("policy", vary={"starting_network": [None]}), "cannot be varied"),
    ],
)
def test_what_would_be_dropped_is_refused(call, advice):
    with pytest.raises(InputError, match=advice):
        call()


REPORTERS = {
    "agent_reporters": {"equity": "equity", "now": lambda agent: agent.model.period},
    "agenttype_reporters": {Bank: {"lent": "loan_book"}},
}


@pytest.mark.parametrize("workers", WORKERS)
@pytest.mark.parametrize("way", ["keywords", "params", "class"])
def test_agent_reporters_come_back_with_their_run_and_period(way, workers):
    economy = type("Reporting", (EarlyWarningModel,), REPORTERS if way == "class" else {})
    params = SMALL | (REPORTERS if way == "params" else {})
    keywords = REPORTERS if way == "keywords" else {}
    grid = {"payout": [0.4, 0.5]}
    table = monte_carlo(economy, 2, 25, 1, params, grid, workers, **keywords)
    plain = monte_carlo("early-warning", 2, 25, 1, SMALL, grid)
    assert type(plain) is pd.DataFrame
    assert plain.equals(table)
    agents = pickle.loads(pickle.dumps(table)).agents
    assert list(agents) == ["run", "seed", "period", "payout", "unique_id", "equity", "now"]
    assert agents["period"].equals(agents["now"])
    assert agents["run"].nunique() == 4
    for (run, seed, payout), rows in agents.groupby(["run", "seed", "payout"]):
        model = EarlyWarningModel(seed=seed, payout=payout, history=True, **SMALL).run(25)
        key, history = ["period", "unique_id"], model.history
        expected = history.agents.set_index(key)["equity"]
        assert rows.set_index(key)["equity"].to_dict() == expected.to_dict()
        lent = table.agents_by_type[Bank].query(f"run == {run}").groupby("period")["lent"].sum()
        loans = history.loans.groupby("period")["amount"].sum()
        assert lent.tolist() == pytest.approx(loans.reindex(lent.index, fill_value=0).tolist())


def test_a_misspelt_reporter_is_pointed_out():
    with pytest.warns(RunWarning, match="'wealth' gave no value"):
        monte_carlo("early-warning", 1, 2, 1, SMALL, agent_reporters={"wealth": "equty"})
