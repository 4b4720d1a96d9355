"""Links, downloads and uploads; the keyboard, screen readers and large type."""

import re

import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import expect

from creditnet.model import EarlyWarningModel, Scenario
from creditnet.viz.sharing.links import link_to

# What a browser leaves out over plain http, on any host but localhost.
NO_CLIPBOARD_API = "Object.defineProperty(navigator, 'clipboard', { value: undefined })"


def download(tab, name, folder):
    with tab.page.expect_download() as started:
        tab.button(f"Download {name}").click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def press(tab, key):
    with tab.new_frame():
        tab.page.keyboard.press(key)


def rows_of_toolbar(tab):
    return round(tab.page.locator(".cn-toolbar").bounding_box()["height"] / 48)


def test_a_link_copied_without_the_clipboard_api_opens_the_same_state(tab, open_tab):
    tab.page.evaluate(NO_CLIPBOARD_API)
    tab.set("risk_aversion", 0.3)
    tab.click("Step")
    tab.click("Step")
    tab.click("Share")
    tab.button("Copy link").click()
    expect(tab.page.get_by_role("dialog").get_by_role("status")).to_have_text("Copied.")
    link = tab.page.get_by_label("Link to this run").input_value()
    tab.page.keyboard.press("Escape")
    expect(tab.button("Share")).to_be_focused()
    tab.page.evaluate(
        "addEventListener('paste', e => window.got = e.clipboardData.getData('text'))"
    )
    tab.page.keyboard.press("ControlOrMeta+V")
    assert tab.page.evaluate("window.got") == link

    other = open_tab(link)
    assert (other.period, other.readouts()) == (302, tab.readouts())
    expect(other.page.get_by_label("Exact value of risk_aversion")).to_have_value("0.3")
    other.click("Step")
    other.page.goto(link)  # the same address again, which loads no page
    expect(other.counter).to_have_text("302")
    tab.page.goto(f"{link.split('#')[0]}#{link_to([Scenario('accelerator', 1, 5)])}")
    expect(tab.counter).to_have_text("5")
    expect(tab.page.get_by_role("combobox", name="Economy")).to_have_value("accelerator")


@pytest.mark.parametrize(
    ("data", "reason"),
    [("<b>x", "damaged"), ("A" * 300_000, "longer than")],
    ids=["damaged", "oversized"],
)
def test_a_bad_link_gives_a_message_and_the_default_economy(open_tab, server, data, reason):
    tab = open_tab(f"{server.url}/#run=1.{data}")
    expect(tab.page.get_by_role("alert")).to_contain_text(re.compile(f"default economy.*{reason}"))
    tab.click("Step")
    assert tab.period == 301


def test_downloads_are_of_the_period_shown_and_the_saved_run_comes_back(tab, tmp_path):
    tab.seek(250)
    tab.click("Share")
    model = EarlyWarningModel(seed=1).run(250)
    series = pd.read_excel(download(tab, "series as Excel", tmp_path))
    assert series.output.tolist() == model.series().output.tolist()
    graph = nx.read_graphml(download(tab, "network as GraphML", tmp_path), node_type=int)
    assert set(graph) == set(model.graph)
    tab.page.get_by_role("combobox", name="Figure").select_option("Bad debt")
    tab.page.wait_for_timeout(500)
    assert download(tab, "figure as PNG", tmp_path).name == "early-warning-250-bad-debt.png"
    saved = download(tab, "saved run as NPZ", tmp_path)
    names = []
    tab.page.on("download", lambda file: names.append(file.suggested_filename))
    with tab.page.expect_download(lambda file: file.suggested_filename.endswith(".toml")):
        tab.button("Download agents as CSV").click()
    assert "early-warning-250-agents.csv" in names
    tab.button("Close").click()

    shown = tab.readouts()
    tab.choose("Economy", "supply-chain")
    period = tab.period
    tab.click("Share")
    markup = {"name": "<img src=x>.toml", "mimeType": "text/plain", "buffer": b'economy = "<i>"'}
    tab.page.get_by_label("Open a run file").set_input_files(markup)
    expect(tab.page.get_by_role("alert")).to_contain_text(
        "'<img src=x>.toml': Unknown economy '<i>'"
    )
    assert tab.period == period
    tab.page.get_by_label("Open a run file").set_input_files(saved)
    expect(tab.counter).to_have_text("250")
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    assert tab.readouts() == shown
    tab.seek(120)
    assert float(tab.readouts()["Output"][0]) == pytest.approx(series.output[119], rel=6e-3)


def test_the_keyboard_runs_the_economy_and_reaches_its_agents(tab):
    spoken = tab.page.locator(".cn-status [role=status]")
    for key, period in (("ArrowRight", 301), ("ArrowLeft", 300), ("ArrowLeft", 299), ("R", 300)):
        press(tab, key)
        expect(spoken).to_contain_text(f"Paused at period {period}")
    tab.page.get_by_role("application").focus()
    press(tab, "ArrowDown")
    largest = max(EarlyWarningModel(seed=1).run(300).banks, key=lambda bank: bank.equity)
    expect(spoken).to_contain_text(f"Bank {largest.unique_id} is selected")
    tab.page.get_by_role("slider", name="Payout").focus()
    press(tab, "Space")
    expect(spoken).to_contain_text("Playing")


def test_every_control_has_a_name_and_shows_its_focus(tab):
    def unnamed():
        tree = tab.page.locator(".cn-page").aria_snapshot()
        roles = "button|textbox|combobox|slider|checkbox|img|dialog|application"
        return re.findall(rf'- (?:{roles})(?! ").*', tree)

    assert unnamed() == []
    tab.page.get_by_role("combobox", name="Economy").focus()
    for _ in range(45):
        tab.page.keyboard.press("Tab")
        focused = tab.page.locator(".cn-page :focus")
        if focused.count():
            expect(focused).to_have_css("outline-style", "solid")
    tab.click("Share")
    expect(tab.button("Copy link")).to_be_visible()
    assert unnamed() == []


def test_lines_and_links_differ_in_more_than_colour(tab):
    tab.choose("Economy", "interbank")
    for legend in ("[data-chart='Bank failures'] header", ".cn-networks .cn-legend"):
        keys = tab.page.locator(f"{legend} .cn-line-key")
        expect(keys).to_have_count(3)
        drawn = keys.evaluate_all("keys => keys.map(key => key.innerHTML)")
        assert len({re.sub(r'(stroke|fill)="[^"]*"', "", each) for each in drawn}) == 3


def test_the_toolbar_is_compact_and_presentation_mode_has_large_type(tab):
    tab.click("Fork")  # which has the longer label
    assert rows_of_toolbar(tab) == 1
    press(tab, "p")
    expect(tab.button("Presentation mode")).to_have_attribute("aria-pressed", "true")
    size = "page => parseFloat(getComputedStyle(page).fontSize)"
    assert tab.page.locator(".cn-page").evaluate(size) >= 20
    assert tab.page.locator(".cn-page").evaluate("page => page.scrollHeight <= page.clientHeight")
    assert rows_of_toolbar(tab) == 1
    tab.click("Presentation mode")
    tab.page.set_viewport_size({"width": 768, "height": 1024})
    assert rows_of_toolbar(tab) == 2
