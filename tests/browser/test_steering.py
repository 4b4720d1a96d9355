"""A user's economy that moves a parameter, deals a shock, has gaps and earns a warning."""

from playwright.sync_api import expect

from tests.browser.driver import SERVE, serving

OWN = """
from dataclasses import replace
from math import nan
from creditnet.model import EarlyWarningModel, FailLargest, Intervention, register
from creditnet.model.view import Chart

@register("leaning")
class Leaning(EarlyWarningModel):
    view = replace(
        EarlyWarningModel.view,
        charts=(
            Chart("Patchy", ("patchy",)),
            Chart("Output", ("output",), crises=True),
            Chart("Smooth", ("patchy",), smoothing=4),
        ),
        compared=("mean_patchy", "mean_output"),
        opening_period=60,
        window=100,
    )

    def step(self):
        super().step()
        self.set(payout=0.3 + self.period % 10 / 100)
        if self.period == 40:
            self.plan(Intervention(41, shock=FailLargest()))
        if self.period == 61:
            self.n_firms = 7

@Leaning.recorded.add("Patchy", "periods", int)
def patchy(model):
    return model.period if 10 < model.period < 30 or model.period % 2 else nan
"""


def test_the_page_shows_what_the_models_own_code_does(open_tab, tmp_path):
    (tmp_path / "own.py").write_text(OWN, "utf-8")
    with serving([*SERVE[:3], "--import", tmp_path / "own.py", *SERVE[3:]]) as server:
        tab, other = open_tab(server.url), open_tab(server.url)
        tab.choose("Economy", "leaning")
        (moved,) = (title for title in tab.readouts() if title.endswith("as the model sets it"))
        readouts = tab.readouts()
        assert [readouts[each] for each in ("Patchy", "Smooth", moved)] == [["–"], ["58"], ["0.39"]]
        spoken = tab.page.locator("[data-chart=Patchy] .cn-plot").get_attribute("aria-label")
        assert spoken.endswith("between 1 and 59, now undefined.")
        slider = tab.page.locator("[data-parameter=payout]")
        expect(slider).to_contain_text("The model changes this by itself")

        tab.click("Fork")
        tab.set("payout", 0.9)
        tab.click("Step")
        assert tab.readouts()[moved] == ["0.3", "0.9"]
        expect(tab.page.get_by_test_id("notes")).to_contain_text("Warning: Leaning.n_firms is")
        tab.play_to(75)
        expect(slider.get_by_role("textbox")).to_have_value("0.9")
        assert "nan" not in tab.page.locator(".cn-stage").inner_text().lower().split()
        expect(tab.page.locator(".cn-difference")).not_to_contain_text("too early")
        other.click("Step")
        expect(other.page.get_by_test_id("notes")).to_be_hidden()
        for each in (tab, other):
            each.close()  # before the server goes, which the page would log as an error
