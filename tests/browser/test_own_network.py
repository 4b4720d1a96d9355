"""A user's own network, and a user's own rules of lending, in the page."""

from playwright.sync_api import expect

from tests.browser.driver import SERVE, serving
from tests.viz.test_own_network import TABLES

OWN = """
from dataclasses import replace
from creditnet.agents import Bank, Firm, register
from creditnet.model import EarlyWarningModel

class Loyal(Firm):
    def choose_lenders(self, banks):
        return banks[:2]

class Careful(Bank):
    def offer(self, firm, asked):
        return asked if firm.leverage < 4 else 0

@register("loyal")
class LoyalEconomy(EarlyWarningModel):
    firm_class, bank_class = Loyal, Careful
    view = replace(EarlyWarningModel.view, opening_period=10)
"""


def drop(tab, name, text):
    file = {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    with tab.new_frame():
        tab.page.get_by_label(f"{name.capitalize()} file", exact=True).set_input_files(file)


def in_words(tab, branch):
    """The counts of agents, links and failures that a screen reader hears."""
    return tab.network(branch).get_attribute("aria-label").partition("Agents:")[2]


def test_dropped_tables_start_the_economy_until_the_way_back_is_taken(tab):
    page, notes = tab.page, tab.page.get_by_test_id("notes")
    tab.click("Start from your own network…")
    for name, text in (TABLES | {"loans": "bank,firm,amount\nWest,$x$,1\n"}).items():
        drop(tab, name, text)
    tab.click("Start from these tables")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("West")
    assert tab.period == 300

    drop(tab, "loans", TABLES["loans"])
    tab.click("Start from these tables")
    expect(tab.counter).to_have_text("0")
    expect(notes).to_contain_text("one unit is 2,000 of your money")
    expect(page.locator("[data-parameter=n_firms]")).to_contain_text("Set by your network")
    page.get_by_role("application").press("ArrowDown")
    expect(page.get_by_label("Selected agent")).to_contain_text("Bank “<b>North</b>”")

    tab.choose("Economy", "policy")
    tab.click("Step")
    expect(notes).to_contain_text("of your network's credit have ended")
    expect(tab.network()).to_have_attribute("data-nodes", "3 2")
    tab.click("Back to the published start")
    expect(tab.network()).to_have_attribute("data-nodes", "500 50")
    expect(page.get_by_label("Exact value of n_firms")).to_have_value("500")


def test_own_rules_of_lending_play_fork_and_rewind(open_tab, tmp_path):
    (tmp_path / "own.py").write_text(OWN, "utf-8")
    with serving([*SERVE[:3], "--import", tmp_path / "own.py", *SERVE[3:]]) as server:
        tab = open_tab(server.url)
        tab.choose("Economy", "loyal")
        at_ten = tab.readouts()
        tab.play_to(14)
        assert tab.readouts() != at_ten
        tab.seek(10)
        assert tab.readouts() == at_ten
        tab.click("Fork")
        tab.play_to(20)
        assert in_words(tab, 0) == in_words(tab, 1)
        tab.set("most_lenders", 1)
        tab.click("Step")
        assert in_words(tab, 0) != in_words(tab, 1)
        tab.close()  # before the server goes, which the page would log as an error
