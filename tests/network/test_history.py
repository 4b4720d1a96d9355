"""A history adds up to the series, changes nothing, and goes wherever the run goes."""

import networkx as nx
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from creditnet.model import (
    CutEquity,
    EarlyWarningModel,
    Fail,
    FailLargest,
    InterbankModel,
    Intervention,
    PolicyModel,
    load,
)
from creditnet.model.core import history_keeper
from tests.core.support import assert_same, refused

PERIODS = 80
TABLES = ("loans", "agents", "failures")


def shaken(model):
    kinds = [kind for kind, sector in model.sectors.items() if kind in ("bank", "firm", "upstream")]
    for at, kind in enumerate(kinds):
        model.plan(
            Intervention(10 + at, shock=FailLargest(kind)),
            Intervention(30, shock=CutEquity(kind, 0.9)),
            Intervention(31, shock=FailLargest(kind)),
            Intervention(50 + 5 * at, shock=CutEquity(kind, 1.0 if len(kinds) > 1 else 0.5)),
        )
    return model


def per_period(table, column=None, where=None):
    table = table.query(where) if where else table
    sums = table.groupby("period")[column].sum() if column else table.groupby("period").size()
    return sums.reindex(range(1, PERIODS + 1), fill_value=0).tolist()


def assert_same_history(first, second):
    for name in TABLES:
        assert_frame_equal(getattr(first.history, name), getattr(second.history, name))


def test_it_adds_up_to_the_series(make):
    model = shaken(make(history=True)).run(PERIODS)
    series = model.series()
    loans, agents, failures = (getattr(model.history, name) for name in TABLES)
    assert set(failures["cause"]) == {"own loss", "write-offs", "shock"} or "degree" in series
    sums = {
        f"{kind}_failures": per_period(failures, where=f"kind == '{kind}'")
        for kind in model.sectors
    }
    sums["credit"] = per_period(loans, "amount", "kind == 'loan'")
    sums["links"] = per_period(loans, where="amount > 0")
    sums["interbank_losses"] = per_period(loans, "written_off", "kind == 'interbank loan'")
    sums["deposit_losses"] = per_period(loans, "written_off", "kind == 'deposit'")
    sums["bad_debt"] = per_period(loans, "written_off", "kind not in ('interbank loan', 'deposit')")
    sums["output"] = per_period(agents, "output", "kind != 'upstream'")
    sums["unpaid_failures"] = per_period(failures, where="cause == 'write-offs'")
    for name in sums.keys() & set(series):
        assert sums[name] == approx(series[name].tolist(), abs=1e-6), name
    if "log_output" in series:
        unit = agents.groupby("period")["log_unit"].first().to_numpy()
        assert sums["output"] == approx(10 ** (series["log_output"].to_numpy() - unit))
    assert_same(model, shaken(make()).run(PERIODS))


def test_write_offs_name_agents_that_failed_and_sank_their_lenders(make):
    history = shaken(make(history=True)).run(PERIODS).history
    loans, failures = history.loans.query("written_off > 0"), history.failures
    first_failed = failures.groupby("unique_id")["period"].min()
    assert (loans["debtor"].map(first_failed) <= loans["period"]).all()
    for failure in failures.query("cause == 'write-offs'").itertuples():
        lost = loans[(loans["period"] == failure.period) & (loans["creditor"] == failure.unique_id)]
        assert set(failure.debtors) == set(lost["debtor"]) != set()
        assert 0 < failure.written_off <= lost["written_off"].sum() * (1 + 1e-9)
    assert not any(failures.query("cause != 'write-offs'")["debtors"])


def test_a_bank_is_sunk_by_the_firm_that_a_shock_fells():
    model = EarlyWarningModel(seed=1, n_firms=20, n_banks=3, history=True).run(5)
    firm, bank = model.firms[0], model.banks[0]
    ids, equity = (firm.unique_id, bank.unique_id), bank.equity
    bank.lend(firm, 2 * equity)
    owed = bank.claims[firm]
    model.shock(Fail(firm))
    assert model.history.periods[-1] == 5 and model.history.failures["period"].max() <= 5
    failures = model.run(1).history.failures.set_index("unique_id").loc[list(ids)]
    assert failures["cause"].tolist() == ["shock", "write-offs"]
    expected = [6, "bank", "write-offs", equity, owed, (ids[0],)]
    assert failures.iloc[1].tolist() == expected
    assert model.graph_at(6).edges[ids]["written_off"] == owed


def test_a_periods_graph_still_has_the_loans_of_the_failed():
    model = EarlyWarningModel(seed=1, history=True).run(30)
    last, graph = model.series().iloc[-1], model.graph_at(30)
    failed = {node for node, failed in graph.nodes(data="failed") if failed}
    assert len(failed) == last["firm_failures"] + last["bank_failures"] > 0
    assert graph.size("weight") == approx(last["bank_leverage"] * last["bank_equity"])
    assert graph.size("written_off") == approx(last["bad_debt"])
    assert nx.is_bipartite(graph) and failed.isdisjoint(model.network)
    graph.remove_nodes_from(failed)
    assert nx.get_edge_attributes(graph, "amount") == nx.get_edge_attributes(model.graph, "amount")


def test_forks_and_saved_runs_carry_it_on(make, tmp_path):
    model = shaken(make(history=(5, 40))).run(30)
    model.apply_due()  # a shock whose period has yet to run
    model.save(tmp_path / "run.npz")
    twins = model.fork(), load(tmp_path / "run.npz")
    whole = shaken(make(history=True)).run(45)
    for twin in twins:
        assert twin.run(15).history.periods == list(range(5, 41))
        for name in TABLES:
            span = getattr(whole.history, name).query("5 <= period <= 40").reset_index(drop=True)
            assert_frame_equal(getattr(twin.history, name), span)
    assert model.history.periods[-1] == 30
    assert_same_history(model.run(15), twins[0])


def test_it_can_start_and_stop_in_mid_run():
    model = EarlyWarningModel(seed=1, n_firms=20, n_banks=3).run(3)
    with refused("history=True"):
        model.graph_at(2)
    model.shock(FailLargest())
    model.keep_history()
    assert [len(getattr(model.history, name)) for name in TABLES] == [0, 0, 0]
    model.run(3).keep_history(False)
    assert model.run(2).history.periods == [5, 6]  # period 4 would lack its shock
    with refused("does not hold period 7; it has periods 5 to 6"):
        model.graph_at(7)


@pytest.mark.parametrize("span", [5, "yes", (3, 2), (1, 2, 3), (1.5, 4), range(1, 9, 2)])
def test_a_wrong_span_is_refused(span):
    with refused("history"):
        EarlyWarningModel(history=span)


def test_at_its_limit_the_run_stops_and_can_go_on(monkeypatch):
    monkeypatch.setattr(history_keeper, "MAX_BYTES", 20_000)
    model = EarlyWarningModel(seed=1, n_firms=60, n_banks=8, history=True)
    with refused(r"limit.*keep_history\(False\)"):
        model.run(50)
    kept = model.period
    model.keep_history(False)
    assert model.run(5).history.periods == list(range(1, kept + 1)) != []


def test_a_failure_counts_the_write_offs_of_a_shock_before_it():
    model = PolicyModel(seed=2, n_firms=100, n_banks=10, history=True).run(10)
    calm = model.fork().run(1)
    model.shock(FailLargest("firm"))
    failures = model.run(1).history.failures.query("period == 11 and kind == 'bank'")
    lost = model.history.loans.query("period == 11").groupby("creditor")["written_off"].sum()
    assert failures["written_off"].tolist() == approx(lost[failures["unique_id"]].tolist())
    sunk = failures[failures["unique_id"].isin(calm.banks.values("serial"))]
    assert set(sunk["cause"]) == {"write-offs"}


def test_interbank_debts_are_those_of_the_loans_and_no_failure_is_made_up():
    model = InterbankModel(seed=3, n_households=180, n_firms=60, n_banks=12, history=True).run(40)
    for _ in range(5):
        model.shock(FailLargest("firm"))
        model.shock(CutEquity("firm", 0.01))
        model.run(1)
    history = model.history
    debts = history.agents.query("debt > 0").set_index(["period", "unique_id"])
    owed = history.loans.query("amount > 0").groupby(["period", "debtor"])["amount"].sum()
    assert debts["debt"].to_dict() == approx(owed.to_dict()) and "bank" in set(debts["kind"])
    assert (history.failures["kind"] == "firm").sum() == model.series()["firm_failures"].sum()
