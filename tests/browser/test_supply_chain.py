"""The credit chain's picture, avalanche table and presets, in the page."""

import pytest
from playwright.sync_api import expect

from creditnet.model import SupplyChainModel

WIDTH = 20
BANKRUPT_COLOURS = [[209, 31, 60], [23, 33, 46]]


@pytest.fixture
def chain(tab):
    tab.choose("Economy", "supply-chain")
    tab.set("firms_per_level", WIDTH)
    tab.click("Status")
    return tab


def canvas(tab, branch=0):
    return tab.page.locator(".cn-picture canvas").nth(branch)


def bankrupt_cells(tab, branch=0):
    """By level and position, from the last row of pixels in each band."""
    tab.page.wait_for_timeout(300)  # a new canvas is painted once it knows its size
    return canvas(tab, branch).evaluate(
        """(canvas, [width, colours]) => {
            const context = canvas.getContext("2d");
            const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
            const pixel = (x, y) => data.subarray(4 * (y * canvas.width + x)).subarray(0, 4);
            const step = Math.floor((canvas.getBoundingClientRect().height + 4) / 4);
            let left = 0;
            while (pixel(left, step - 5)[3] < 255 && left < canvas.width) left++;
            return [0, 1, 2, 3].map((band) => Array.from({ length: width }, (_, position) => {
                const x = Math.floor(left + ((position + 0.5) / width) * (canvas.width - left));
                const seen = pixel(x, (band + 1) * step - 5);
                return colours.some((colour) => colour.every((part, i) => seen[i] === part));
            }));
        }""",
        [WIDTH, BANKRUPT_COLOURS],
    )


def expected_cells(model):
    return model.firms.values("bankrupt").reshape(4, WIDTH).tolist()


def test_the_picture_is_the_models_after_a_rewind_and_in_a_fork(chain):
    model = SupplyChainModel(seed=1, firms_per_level=WIDTH).run(30)
    assert bankrupt_cells(chain) == expected_cells(model.fork().run(chain.period - 30))
    chain.seek(30)
    assert bankrupt_cells(chain) == expected_cells(model)

    chain.set("loss_chance", 0.3)
    model.set(loss_chance=0.3)
    chain.click("Fork")
    chain.button("Parameters").click()
    chain.set("loss_chance", 0.1)
    chain.click("Step")
    twin = model.fork()
    twin.set(loss_chance=0.1)
    assert bankrupt_cells(chain, 0) == expected_cells(model.run(1))
    assert bankrupt_cells(chain, 1) == expected_cells(twin.run(1)) != expected_cells(model)


def test_a_clicked_firm_fails_and_the_avalanche_follows_the_regime(chain):
    chain.set("conditions", "fragile")
    under_way = chain.page.get_by_role("row").filter(has_text="Under way").get_by_role("cell")
    for payment, by_level, sizes in (
        ("delayed", [5, 3, 1, 0], "0001000"),
        ("advance", [0, 0, 1, 0], "1000000"),
    ):
        chain.set("payment", payment)
        chain.click("Reset")
        box = canvas(chain).bounding_box()
        with chain.new_frame():
            canvas(chain).click(position={"x": box["width"] * 0.55, "y": box["height"] * 0.62})
        chain.click("Fail this firm")
        assert list(map(sum, bankrupt_cells(chain))) == by_level
        expect(under_way).to_have_text(list(sizes))


def test_the_scenario_slider_moves_its_switches(chain):
    chain.set("paper_scenario", 3)
    expect(chain.page.locator("[data-parameter=orders] select")).to_have_value("by-equity")
    expect(chain.page.get_by_label("Exact value of local_feedback")).to_have_value("1.25")
    chain.set("orders", "even")
    chain.click("Reset")
    expect(chain.page.locator("[data-parameter=orders] select")).to_have_value("even")
    expect(chain.page.locator("[data-parameter=resources] select")).to_have_value("adaptive")
