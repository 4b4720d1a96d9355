"""What if the selected agent failed now?"""

import pytest
from playwright.sync_api import expect

from creditnet.model import Scenario
from creditnet.viz.frames.display import Display
from creditnet.viz.frames.network import first_nodes
from creditnet.viz.state.session import Session

MARGIN = 16  # as in network.js
ASK = "What if it failed now?"


def most_dangerous(economy, kind):
    """The page's opening view, with the agent of this kind whose failure costs others most."""
    session = Session(Scenario(economy, seed=1))
    model, display = session.edited.model, Display(session)

    def harm(node):
        display.select(node)
        display.choose_spread("DebtRank")
        report = display.frame()["spread"]
        return report["lost"][-1].sum(), len(report["borrowers"])

    first = first_nodes(model)[kind]
    harm(max(range(first, first + 50), key=harm))
    return display


def point_at(tab, display, node, branch=0):
    tab.picture(branch)
    nodes, box = display.frame()["branches"][0]["network"], tab.network(branch).bounding_box()
    place = [
        float(box[axis] + box[size] / 2 + nodes[axis][node] * (box[size] / 2 - MARGIN))
        for axis, size in (("x", "width"), ("y", "height"))
    ]
    tab.page.mouse.move(*place)
    return place


def ask(tab, display, branch=0):
    place = point_at(tab, display, display.frame()["selected"], branch)
    with tab.new_frame():
        tab.page.mouse.click(*place)
    tab.page.mouse.move(0, 0)
    tab.click(ASK)
    return tab.page.get_by_role("region", name=ASK)


@pytest.mark.parametrize(
    ("economy", "kind"), [("accelerator", "downstream"), ("interbank", "bank")]
)
def test_distress_spreads_round_by_round_and_leaves_the_run_as_it_was(tab, economy, kind):
    display = most_dangerous(economy, kind)
    expected = display.frame()["spread"]
    tab.choose("Economy", economy)
    expect(tab.counter).to_have_text(str(display.session.period), timeout=120_000)
    before = tab.picture(), tab.readouts(), tab.period

    panel = ask(tab, display)
    expect(panel.get_by_role("heading")).to_have_text(expected["title"])
    expect(panel).to_contain_text(expected["summary"])
    expect(panel).to_have_attribute("data-round", str(len(expected["columns"])))
    expect(panel.locator("td").last).to_have_text(expected["rows"][-1]["cells"][-1])
    whole = tab.picture()
    tab.button("Round 1").click()
    expect(panel).to_have_attribute("data-round", "1")
    assert len({before[0], whole, tab.picture()}) == 3

    point_at(tab, display, expected["arrows"]["creditor"][expected["arrows"]["round"] == 1][-1])
    expect(tab.page.locator(".cn-tip")).to_contain_text("% of its equity")
    tab.click("Default cascade")
    expect(panel).to_contain_text("only an agent that loses all its equity defaults")

    tab.click("Back to the agent")
    tab.click("Close")
    assert (tab.picture(), tab.readouts(), tab.period) == before


def test_the_answer_follows_the_run_in_the_what_if_branch(tab):
    display = most_dangerous("early-warning", "bank")
    tab.click("Fork")
    panel = ask(tab, display, branch=1)
    expect(panel).to_contain_text(display.frame()["spread"]["summary"])
    assert tab.picture(0) != tab.picture(1)
    tab.click("Step")
    display.session.step()
    expect(panel).to_contain_text(display.frame()["spread"]["summary"])
