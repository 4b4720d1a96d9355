import json

import numpy as np
import pytest

from creditnet.model import EarlyWarningModel, Scenario
from creditnet.viz.frames import charts, status
from creditnet.viz.frames.display import Display
from creditnet.viz.frames.layouts import Clusters, layouts_of
from creditnet.viz.frames.network import network
from creditnet.viz.frames.packing import pack
from creditnet.viz.state.session import Session
from tests.viz.test_timeline import BUILT_IN


def display_of(scenario):
    session = Session(scenario)
    session.start()
    return Display(session)


def packed_size(display):
    content, buffer = pack(display.frame())
    return len(json.dumps(content, allow_nan=False)) + len(buffer)


@pytest.mark.parametrize("economy", BUILT_IN)
@pytest.mark.parametrize("period", [0, 1, 30])
def test_every_economy_gives_a_sendable_frame_in_every_layout(economy, period):
    display = display_of(Scenario(economy, 1, period))
    for forked in (False, True):
        for layout in display.frame()["setup"]["layouts"]:
            display.choose_layout(layout)
            nodes = display.frame()["branches"][-1]["network"]
            assert len(nodes["x"]) == sum(nodes["sizes"])
            assert np.abs([nodes["x"], nodes["y"]]).max() <= 1.001
            for node in (None, 0, len(nodes["x"]) - 1):
                display.select(node)
                display.choose_tails(forked)
                assert packed_size(display) > 0
        display.session.fork()


@pytest.mark.filterwarnings("ignore:The economy exploded")
@pytest.mark.parametrize("parameters", [{"margin": 1e30}, {"n_firms": 1, "n_banks": 1}])
def test_an_exploded_or_tiny_economy_can_be_drawn(parameters):
    display = display_of(Scenario("early-warning", 1, 50, parameters))
    display.choose_layout("Clusters")
    for node in (None, 0):
        display.select(node)
        assert packed_size(display) > 0


def test_a_frame_does_not_grow_with_the_run():
    small = {"n_firms": 50, "n_banks": 5}
    early, late = (
        packed_size(display_of(Scenario("early-warning", 1, n, small))) for n in (390, 5000)
    )
    assert late < 1.1 * early


def test_the_network_is_the_models_graph():
    model = EarlyWarningModel(seed=4).run(30)
    drawn, graph = network(model, layouts_of(EarlyWarningModel)["Rings"]), model.graph
    ids, links = drawn["id"], drawn["links"]
    assert drawn["colour"] == pytest.approx([graph.nodes[each]["leverage"] for each in ids], 1e-6)
    assert len(links["amount"]) == graph.number_of_edges()
    edges = zip(ids[links["creditor"]], ids[links["debtor"]], strict=True)
    assert links["amount"] == pytest.approx([graph.edges[edge]["amount"] for edge in edges], 1e-6)
    last = model.series().iloc[-1]
    assert len(drawn["failed"]) == last.firm_failures + last.bank_failures
    assert drawn["writeOffs"]["amount"].sum() == pytest.approx(last.bad_debt, 1e-5)
    degrees = model.closing_degrees
    assert degrees[drawn["marks"][0] - 500].sum() / degrees.sum() == pytest.approx(last.k)


@pytest.mark.parametrize("name", ["Rings", "Rows"])
def test_banks_sit_apart_from_firms_and_nobody_moves_as_links_change(name):
    model, layout = EarlyWarningModel(seed=1).run(20), layouts_of(EarlyWarningModel)[name]
    before = network(model, layout)
    after = network(model.run(5), layout)
    assert not np.array_equal(before["links"]["creditor"], after["links"]["creditor"])
    assert all(np.array_equal(before[axis], after[axis]) for axis in "xy")
    depth = np.hypot(after["x"], after["y"]) if name == "Rings" else after["y"]
    assert depth[500:].max() + 0.1 < depth[:500].min()


def test_in_clusters_a_firm_sits_by_its_main_lender_until_that_changes():
    def main_lenders():
        graph = model.graph
        return {
            firm.row: max(
                firm.lenders, key=lambda b: graph[firm.unique_id][b.unique_id]["amount"]
            ).row
            for firm in model.firms
            if len(firm.lenders)
        }

    model, layout = EarlyWarningModel(seed=4).run(30), Clusters()
    before, lenders_before = layout(model), main_lenders()
    model.step()
    after, lenders = layout(model), main_lenders()
    loyal = [row for row in lenders if lenders[row] == lenders_before.get(row)]
    assert len(loyal) > 50
    assert np.array_equal(before["firm"][loyal], after["firm"][loyal])
    assert np.array_equal(before["bank"], after["bank"])
    gaps = np.hypot(*(after["firm"][list(lenders)] - after["bank"][list(lenders.values())]).T)
    assert gaps.max() < 0.35
    assert len(np.unique(after["firm"], axis=0)) == 500


def test_crisis_shading_covers_crash_years_and_the_years_of_a_slump():
    yearly = [100, 100, 84, 100, 100, 100, 94, 88, 82, 100, 100]
    model = EarlyWarningModel(seed=1)
    model.datacollector.model_vars["output"] = np.repeat(yearly, 4).tolist()
    # 84 is a crash, in year 3; 100 → 82 is a fall of 6.4% a year over years 7 to 9.
    assert charts.crisis_spans(model, 1) == [(9, 12), (25, 36)]
    assert charts.crisis_spans(model, 30) == [(25, 36)]


def test_the_alarm_looks_at_the_last_year_alone():
    model = EarlyWarningModel(seed=1).run(50)
    mean = model.series().k[-4:].mean()
    assert status.alarm(model, mean - 0.001)["on"]
    assert not status.alarm(model, mean + 0.001)["on"]


def test_the_inspector_tells_an_entrant_from_the_agent_that_was_clicked():
    display = display_of(Scenario("early-warning", 1, 50))
    bank = display.session.edited.model.banks[7]
    clicked = bank.unique_id
    display.select(507)
    agent = display.frame()["inspector"]
    assert agent["title"] == f"Bank {clicked}"
    assert sum(dict(agent["assets"]).values()) == pytest.approx(
        sum(dict(agent["liabilities"]).values())
    )
    assert dict(agent["facts"])["Borrowers"] == len(bank.borrowers)
    display.fail_selected()
    assert bank.unique_id != clicked
    assert f"Bank {clicked} failed" in display.frame()["inspector"]["note"]
