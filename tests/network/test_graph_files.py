"""GEXF and GraphML files, read back by networkx, hold what the model does."""

import math
import xml.etree.ElementTree as ET
from importlib.metadata import version

import networkx as nx
import pandas as pd
import pytest

from creditnet.model import EarlyWarningModel, FailLargest, Scenario
from creditnet.model.export import export
from creditnet.support.errors import InputError

GEXF = "{http://www.gexf.net/1.2draft}"
READERS = {".gexf": nx.read_gexf, ".graphml": nx.read_graphml}


@pytest.fixture
def written(tmp_path):
    def write_and_read(model, suffix):
        export(model, path := tmp_path / f"run{suffix}")
        return READERS[suffix](path, node_type=int)

    return write_and_read


def shocked(make):
    """Its history has a gap, and a shock's victim, who is in no period's table of agents."""
    model = make(history=(3, 8)).run(12)
    model.keep_history()
    model.shock(FailLargest("bank" if "bank" in model.sectors else "firm"))
    return model.run(12)


def loans_of(model):
    return sorted(model.history.loans.itertuples(index=False, name=None))


def periods_of(facts):
    return [period for start, end in facts["spells"] for period in range(start, end + 1)]


def test_gexf_holds_the_history_exactly(make, written, tmp_path):
    model = shocked(make)
    graph, history, loans = written(model, ".gexf"), model.history, []
    for creditor, debtor, edge in graph.edges(data=True):
        assert periods_of(edge) == [start for _, start, _ in edge["amount"]]
        for (amount, period, end), (lost, *_) in zip(
            edge["amount"], edge["written_off"], strict=True
        ):
            assert period == end
            assert all(period in periods_of(graph.nodes[each]) for each in (creditor, debtor))
            loans.append((period, edge["kind"], creditor, debtor, amount, lost))
    assert sorted(loans) == loans_of(model)

    def read(name):
        nodes = graph.nodes(data=name, default=[])
        return {(period, node): value for node, values in nodes for value, period, _ in values}

    agents = history.agents.set_index(["period", "unique_id"])
    for name in {"equity", "leverage", "log_unit"} & set(agents):
        assert read(name) == {at: v for at, v in agents[name].items() if math.isfinite(v)}
    causes = history.failures.set_index(["period", "unique_id"])["cause"].to_dict()
    assert read("cause") == causes
    assert {at for at, failed in read("failed").items() if failed} == set(causes)
    assert "shock" in causes.values()
    # networkx keeps only an edge's last weight.
    values = ET.parse(tmp_path / "run.gexf").iter(f"{GEXF}attvalue")
    weights = [
        (int(v.attrib["start"]), float(v.attrib["value"]))
        for v in values
        if v.get("for") == "weight"
    ]
    assert sorted(weights) == sorted((loan[0], loan[4]) for loan in loans)


def test_graphml_holds_every_agent_that_lived_and_each_periods_loans(make, written):
    model = shocked(make)
    graph, history = written(model, ".graphml"), model.history
    loans = [
        (edge["period"], edge["kind"], creditor, debtor, edge["weight"], edge["written_off"])
        for creditor, debtor, edge in graph.edges(data=True)
    ]
    assert sorted(loans) == loans_of(model)
    seen = pd.concat([history.agents, history.failures]).groupby("unique_id")["period"]
    assert dict(graph.nodes(data="first_period")) == seen.min().to_dict()
    assert dict(graph.nodes(data="last_period")) == seen.max().to_dict()
    failed = {node for node, failed in graph.nodes(data="failed") if failed}
    assert failed == set(history.failures["unique_id"])


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize("periods", [0, 9])
def test_without_a_history_it_is_the_network_as_it_stands(make, written, suffix, periods):
    model = make().run(periods)
    graph = written(model, suffix)
    assert dict(graph.nodes(data="equity")) == dict(model.graph.nodes(data="equity"))
    assert graph.size("weight") == pytest.approx(model.graph.size("weight"))
    assert all(graph.has_edge(e["creditor"], e["debtor"]) for *_, e in model.graph.edges.data())


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize("history", [False, True])
def test_awkward_names_survive_and_the_file_gives_its_run_again(written, tmp_path, suffix, history):
    names = ["A & <B>", '"it\'s" ]]>', "bell\x07", "two\nlines", "Škoda\uffff"]
    loans = pd.DataFrame({"bank": "N&N", "firm": names, "amount": 2.0})
    firms = pd.DataFrame({"id": names, "equity": 1.0})
    banks = pd.DataFrame({"id": ["N&N"], "equity": [3.0]})
    model = EarlyWarningModel.from_network(loans, firms, banks, seed=1, history=history)
    graph = written(model.run(int(history)), suffix)
    given = {*model.starting_network.firms, "N&N"}
    spelt = {name.replace("\x07", r"\u0007").replace("\uffff", r"\uffff") for name in given}
    assert {label for _, label in graph.nodes(data="label")} == spelt
    root = ET.parse(tmp_path / f"run{suffix}")
    text = graph.graph.get("scenario") or root.findtext(f"{GEXF}meta/{GEXF}description", "")
    assert f'creditnet = "{version("creditnet")}"' in text
    assert Scenario.from_toml(text) == model.to_scenario()


@pytest.mark.parametrize("suffix", READERS)
def test_numbers_that_are_not_finite_are_left_out(written, suffix):
    model = EarlyWarningModel(seed=1, n_firms=9, n_banks=2).run(3)
    model.firms.values("equity")[:3] = math.nan, math.inf, -math.inf
    nodes = written(model, suffix).nodes
    assert ["equity" in nodes[firm.unique_id] for firm in model.firms] == [False] * 3 + [True] * 6


def test_a_history_that_has_not_begun_is_not_replaced_by_the_present(tmp_path):
    model = EarlyWarningModel(seed=1, n_firms=9, n_banks=2, history=(50, 60)).run(3)
    with pytest.raises(InputError, match="no history to write"):
        export(model, tmp_path / "run.gexf")
    assert not list(tmp_path.iterdir())
