"""The financial accelerator in the page: its tiers, its two kinds of credit, and its cascades."""

import pytest
from playwright.sync_api import expect

from creditnet.model import AcceleratorModel, CutEquity
from creditnet.viz.frames.cascade import cascade
from creditnet.viz.frames.network import first_nodes

# The share of the canvas, between two heights, that is painted in a theme's colour.
PAINTED = """(canvas, [name, top, bottom]) => {
  const hex = getComputedStyle(canvas).getPropertyValue(`--cn-${name}`).trim();
  const colour = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const { width, height } = canvas;
  const band = [0, top * height, width, (bottom - top) * height];
  const { data } = canvas.getContext("2d").getImageData(...band);
  let found = 0;
  for (let at = 0; at < data.length; at += 4) {
    const near = colour.every((part, offset) => Math.abs(data[at + offset] - part) < 20);
    found += near && data[at + 3] > (name === "danger" ? 130 : 10);
  }
  return (4 * found) / data.length;
}"""
BELOW_BANKS, BELOW_SUPPLIERS = (0.2, 0.3), (0.58, 0.68)


@pytest.fixture
def tab(open_tab):
    tab = open_tab()
    tab.choose("Economy", "accelerator")
    expect(tab.network()).to_have_attribute("data-nodes", "500 250 100")
    return tab


def painted(tab, colour, gap):
    tab.picture()
    return tab.network().evaluate(PAINTED, [colour, *gap])


def steps_lit(model):
    return str(len(cascade(model, first_nodes(model))["amount"]))


def test_trade_credit_has_its_own_colour_and_the_distributions_are_live(tab):
    legend = tab.page.locator(".cn-legend")
    for entry in ("downstream", "upstream", "bank", "bank loan", "trade credit"):
        expect(legend.get_by_text(entry, exact=True)).to_have_count(1)
    assert painted(tab, "series-1", BELOW_SUPPLIERS) > 0.05 > painted(tab, "series-1", BELOW_BANKS)
    assert painted(tab, "link", BELOW_BANKS) > 0.05

    expect(tab.button("Log-log")).to_have_attribute("aria-pressed", "true")
    plots = tab.page.get_by_role("region", name="Distributions").locator("canvas:visible")
    before = plots.evaluate_all("plots => plots.map(plot => plot.toDataURL())")
    tab.click("Step")
    after = plots.evaluate_all("plots => plots.map(plot => plot.toDataURL())")
    assert len(before) == 2 and set(before).isdisjoint(after)


def test_the_path_of_bad_debt_lights_up_only_when_lenders_fall(tab):
    model = AcceleratorModel(seed=1).run(300)
    expect(tab.network()).to_have_attribute("data-cascade", steps_lit(model))

    tab.button("What if").click()
    tab.click("Fail the largest bank")  # a bank owes nobody here, so nothing follows
    expect(tab.network()).to_have_attribute("data-cascade", "0")
    assert painted(tab, "danger", BELOW_SUPPLIERS) == 0

    tab.click("Reset")
    tab.page.get_by_role("combobox", name="Sector").select_option("downstream")
    expect(tab.button("Fail the largest downstream firm")).to_be_visible()
    tab.page.get_by_role("textbox", name="Percent of equity lost").fill("100")
    tab.click("Cut all equity by")
    model.shock(CutEquity("downstream", 1))
    expect(tab.network()).to_have_attribute("data-cascade", steps_lit(model))
    assert min(painted(tab, "danger", gap) for gap in (BELOW_BANKS, BELOW_SUPPLIERS)) > 0.01
