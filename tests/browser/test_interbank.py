"""The interbank economy in the page."""

import pytest
from playwright.sync_api import expect

from creditnet.model import InterbankModel

OPENING = InterbankModel.view.opening_period


@pytest.fixture
def economy(tab):
    tab.choose("Economy", "interbank")
    expect(tab.counter).to_have_text(str(OPENING), timeout=120_000)
    return tab


def sheets(tab):
    rows = tab.page.get_by_role("table", name="Balance sheets").locator("tr")
    cells = rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")
    return {label: dict(zip(cells[0][1:], values, strict=True)) for label, *values in cells[1:]}


def test_it_opens_past_the_transient_with_the_models_own_balance_sheets(economy):
    model = InterbankModel(seed=1).run(OPENING)
    assert model.burn_in < OPENING
    assert economy.network().get_attribute("data-nodes") == "750 250 50"
    shown = sheets(economy)
    assert shown["Deposits"]["Firms"] == f"{model.firms.total('deposits'):.0f}"
    assert economy.readouts()["Output"] == [f"{model.series()['output'].iloc[-1]:.0f}"]
    expect(economy.page.get_by_text("slumps: unemployment above 0.05")).to_be_visible()

    economy.play_to(OPENING + 10)
    assert sheets(economy) != shown
    assert {row["Sum"] for row in sheets(economy).values()} == {"0"}


def test_a_failed_bank_lights_the_path_to_its_depositors(economy):
    economy.button("What if").click()
    sectors = economy.page.get_by_role("combobox", name="Sector").locator("option")
    expect(sectors).to_have_text(["bank", "firm"])
    picture = economy.picture()
    economy.click("Fail the largest bank")
    assert int(economy.network().get_attribute("data-cascade")) >= 15  # its households
    assert economy.picture() != picture
    assert {row["Sum"] for row in sheets(economy).values()} == {"0"}


def test_two_levels_of_connectivity_run_side_by_side(economy):
    economy.click("Fork")
    economy.set("connectivity", 1)
    names = economy.page.locator(".cn-branch-name")
    expect(names).to_have_text(["Original\nconnectivity = 5", "What if\nconnectivity = 1"])
    expect(economy.page.get_by_label("Difference")).to_contain_text("Hoarding")
    assert economy.period == OPENING
    credit = [
        InterbankModel(seed=1, connectivity=level).run(OPENING).series()["credit"].iloc[-1]
        for level in (5, 1)
    ]
    assert economy.readouts()["Credit"] == [f"{each:.0f}" for each in credit]


def colour_by(tab, measure):
    with tab.new_frame():
        menu = tab.page.get_by_role("combobox", name="Colour and rank by")
        menu.select_option(label=f"Colour banks by {measure}")


def ranking(tab, label="Ranking"):
    names = tab.page.get_by_role("region", name=label, exact=True).locator("li:not([hidden]) span")
    return [int(name.removeprefix("bank ")) for name in names.all_text_contents()]


def test_banks_are_coloured_and_ranked_by_a_measure(economy):
    by_leverage = economy.picture()
    colour_by(economy, "DebtRank impact")
    table = InterbankModel(seed=1).run(OPENING).systemic_risk()
    expected = table[~table["closed"]].nlargest(10, "debtrank_impact").index.tolist()
    assert ranking(economy)[:10] == expected
    expect(economy.page.locator(".cn-legend").first).to_contain_text("bank DebtRank impact")

    with economy.new_frame():
        economy.page.locator(".cn-ranking button").nth(1).click()
    expect(economy.page.get_by_label("Selected agent")).to_contain_text(f"Bank {expected[1]}")
    economy.click("Close")
    colour_by(economy, "leverage")
    assert not ranking(economy) and economy.picture() == by_leverage

    colour_by(economy, "DebtRank impact")
    economy.play_to(OPENING + 10)
    assert ranking(economy)[:10] != expected


def test_two_capital_rules_run_side_by_side(economy):
    rules = "debtrank-vulnerability", "lrmes"
    economy.set("capital_rule", rules[0])
    economy.click("Fork")
    economy.set("capital_rule", rules[1])
    colour_by(economy, "capital required")
    economy.click("Step")
    expect(economy.page.locator(".cn-branch-name")).to_have_text(
        [f"Original\ncapital_rule = {rules[0]}", f"What if\ncapital_rule = {rules[1]}"]
    )
    shown, opening = economy.readouts()["Leverage cap"], InterbankModel(seed=1).run(OPENING)
    for branch, rule, cap in zip(("Original", "What if"), rules, shown, strict=True):
        model = opening.fork()
        model.set(capital_rule=rule)
        assert cap == f"{model.run(1).series()['leverage_cap'].iloc[-1]:.3g}"
        open_banks = model.banks.select(lambda bank: not bank.failed)
        tightest = min(open_banks, key=lambda bank: bank.leverage_cap)
        assert ranking(economy, f"Ranking: {branch}")[0] == tightest.unique_id
