"""A user's own economy, with mistakes in it."""

from playwright.sync_api import expect

from tests.browser.driver import SERVE, serving

OWN = """
from dataclasses import replace
from creditnet.agents import register
from creditnet.model import EarlyWarningModel, Economy
from creditnet.model.view import Table

@register("faulty")
class Faulty(EarlyWarningModel):
    table = Table("Mine", lambda model: {"a": {"b": 1 / (model.period < 3)}})
    view = replace(EarlyWarningModel.view, panels=(table,), opening_period=0)

@register("empty")
class Empty(Economy):
    pass
"""


def test_a_view_that_raises_pauses_the_page_and_leaves_its_controls(open_tab, tmp_path):
    (tmp_path / "own.py").write_text(OWN, "utf-8")
    with serving([*SERVE[:3], "--import", tmp_path / "own.py", *SERVE[3:]]) as server:
        tab = open_tab(server.url)
        status = tab.page.get_by_test_id("status")
        tab.choose("Economy", "faulty")
        tab.button("Play").click()
        expect(status).to_contain_text("cannot be drawn. ZeroDivisionError")
        expect(tab.button("Play")).to_be_visible()
        tab.click("Reset")
        assert tab.period == 0
        tab.page.get_by_role("combobox", name="Economy", exact=True).select_option("empty")
        expect(status).to_contain_text("cannot be drawn")
        tab.choose("Economy", "early-warning")
        assert tab.period == 300
        tab.close()  # before the server goes, which the page would log as an error
