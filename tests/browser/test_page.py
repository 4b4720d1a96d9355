"""The page as a lecturer meets it. Every tab also fails on a console error or an outside call."""

import re

import pytest
from playwright.sync_api import expect

from creditnet.model import EarlyWarningModel


def shown_output(tab):
    return float(tab.readouts()["Output"][-1])


def final_output(periods=300, **settings):
    model = EarlyWarningModel(**{"seed": 1, **settings}).run(periods)
    return pytest.approx(model.series().output.iloc[-1], rel=6e-3)  # the page shows three digits


def in_view(locator, width, height):
    box = locator.bounding_box()
    return box["x"] >= 0 and box["x"] + box["width"] <= width and box["y"] + box["height"] <= height


def test_it_opens_paused_past_the_burn_in_with_everything_in_view(tab):
    assert tab.counter.inner_text() == "300"
    assert shown_output(tab) == final_output()
    expect(tab.network()).to_have_attribute("data-nodes", "500 50")
    charts = [tab.page.locator(f"[data-chart='{name}']") for name in ("Output", "Concentration k")]
    slider = tab.page.get_by_role("slider", name="Risk aversion")
    for part in (tab.button("Play"), slider, tab.network(), *charts):
        assert in_view(part, 1366, 768)
    for word in ("Play", "Step", "Reset"):
        expect(tab.page.get_by_role("button", name=re.compile(word, re.I))).to_have_count(1)
    sliders = tab.page.locator("[data-parameter]")
    expect(sliders).to_have_count(len(EarlyWarningModel.parameter_class.declared()))
    tab.page.wait_for_timeout(500)
    assert tab.period == 300


@pytest.mark.quick
def test_play_pause_step_and_reset(tab):
    first = tab.picture()
    tab.click("Step")
    assert tab.period == 301
    assert tab.picture() != first
    tab.play_to(305)
    paused_at = tab.period
    tab.page.wait_for_timeout(600)
    assert tab.period == paused_at
    assert shown_output(tab) == final_output(paused_at)
    tab.click("Reset")
    assert tab.period == 300
    assert tab.picture() == first


def test_a_slider_acts_next_period_and_survives_two_resets(tab):
    slider = tab.page.get_by_role("slider", name="Payout")
    with tab.new_frame():
        slider.fill("0.55")
    assert (tab.period, shown_output(tab)) == (300, final_output())
    tab.button("What if").click()
    expect(tab.page.locator(".cn-done")).to_contain_text("301payout = 0.55")
    tab.button("Parameters").click()
    tab.click("Reset")
    tab.click("Reset")
    expect(slider).to_have_value("0.55")
    assert shown_output(tab) == final_output(payout=0.55)
    tab.click("Back to the paper's values")
    expect(slider).to_have_value("0.4")
    expect(tab.page.get_by_role("textbox", name="Exact value of payout")).to_have_value("0.4")


def test_a_new_number_of_banks_says_that_it_restarts_and_shows_at_once(tab):
    expect(tab.page.locator("[data-parameter=n_banks]")).to_contain_text("Restarts the run")
    with tab.new_frame():
        tab.page.get_by_role("slider", name="Banks", exact=True).fill("20")
    expect(tab.network()).to_have_attribute("data-nodes", "500 20")
    assert shown_output(tab) == final_output(n_banks=20)


def test_typed_values_are_checked_and_shown_as_text(tab):
    tab.type("Seed", "100")
    assert shown_output(tab) == final_output(seed=100)
    for text in ("abc", "", "<img src=x>"):
        tab.type("Seed", text)
        expect(tab.page.get_by_role("alert")).to_contain_text(
            f"to 9,223,372,036,854,775,807, not '{text}'"
        )
    tab.set("payout", "7")
    expect(tab.page.get_by_role("alert")).to_have_text(
        "payout must be a number above 0 and below 1, not '7'."
    )
    assert shown_output(tab) == final_output(seed=100)
    tab.set("payout", "0.45")
    expect(tab.page.get_by_role("alert")).to_have_count(0)


def test_two_tabs_never_affect_each_other(tab):
    other = tab.context.new_page()  # the same cookies, as on one computer
    other.goto(tab.page.url)
    expect(other.get_by_test_id("period")).to_have_text("300")
    tab.page.bring_to_front()
    tab.set("n_banks", 20)
    tab.click("Step")
    other.bring_to_front()
    other.get_by_role("button", name="Step").click()
    expect(other.get_by_test_id("period")).to_have_text("301")
    expect(other.locator(".cn-network canvas")).to_have_attribute("data-nodes", "500 50")
    other.close()


def test_play_stops_at_a_runaway_and_says_why(tab):
    tab.set("margin", 50)
    tab.button("Play").click()
    expect(tab.page.get_by_role("alert")).to_contain_text("Runaway")
    expect(tab.button("Play")).to_be_enabled()


def test_dragging_the_alarm_level_changes_the_status_line(tab):
    expect(tab.page.locator(".cn-light")).to_have_text("Alarm off")
    handle = tab.page.get_by_role("slider", name="Alarm level")
    handle.hover()
    box = handle.bounding_box()
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 50, box["y"] + 200, steps=4)
    tab.page.mouse.up()
    expect(handle).to_have_attribute("aria-valuenow", "0")
    expect(tab.page.locator(".cn-light")).to_contain_text("Alarm on")


def test_charts_share_a_cursor_and_any_series_can_be_added(tab):
    tab.choose("Add a chart", "new_credit")
    tab.page.locator("[data-chart=Output] .u-over").hover()
    labels = tab.page.locator(".cn-when")
    expect(labels).to_have_text([re.compile(r"period \d+")] * 6)
    (label,) = set(labels.all_inner_texts())
    row = EarlyWarningModel(seed=1).run(int(label.split()[1])).series().iloc[-1]
    assert float(tab.readouts()["New credit"][0]) == pytest.approx(row.new_credit, rel=6e-3)
    tab.click("Remove New credit")
    assert "New credit" not in tab.readouts()


def test_hover_click_zoom_and_layouts(tab):
    whole = tab.picture()
    box = tab.network().bounding_box()
    tip, y = tab.page.locator(".cn-tip"), box["y"] + box["height"] / 2
    for x in range(0, 80, 6):
        tab.page.mouse.move(box["x"] + box["width"] / 2 + x, y)
        tab.page.wait_for_timeout(120)
        if tip.is_visible():
            break
    name = tip.inner_text().splitlines()[0].capitalize()
    with tab.new_frame():
        tab.page.mouse.down()
        tab.page.mouse.up()
    inspector = tab.page.get_by_role("region", name="Selected agent")
    expect(inspector.get_by_role("heading", level=3)).to_have_text(name)
    expect(inspector).to_contain_text(re.compile("Assets.*Deposits.*Scores.*Equity"))
    tab.click("Close")
    tab.page.mouse.move(box["x"] + 100, y)
    tab.page.mouse.wheel(0, -500)
    expect(tab.button("Fit")).to_be_visible()
    assert tab.picture() != whole
    tab.button("Fit").click()
    tab.page.mouse.move(0, 0)
    assert tab.picture() == whole
    tab.click("Clusters")
    assert tab.picture() != whole
    tab.click("Rings")
    assert tab.picture() == whole


def test_the_theme_follows_the_system_and_can_be_switched(open_tab):
    tab = open_tab(color_scheme="dark")
    expect(tab.page.locator(".cn-page")).to_have_css("color-scheme", "dark")
    dark = tab.picture()
    tab.click("Switch to the light theme")
    expect(tab.page.locator(".cn-page")).to_have_css("color-scheme", "light")
    assert tab.picture() != dark


@pytest.mark.parametrize(("width", "height"), [(1024, 768), (768, 1024)])
def test_it_fits_a_tablet(open_tab, width, height):
    tab = open_tab(width=width, height=height, has_touch=True)
    for part in (tab.button("Play"), tab.network(), tab.page.locator("[data-chart=Output]")):
        assert in_view(part, width, height)
    assert tab.page.locator(".cn-page").evaluate("page => page.scrollWidth <= page.clientWidth")
    with tab.new_frame():
        tab.page.get_by_role("slider", name="Payout").fill("0.5")


def test_keys_step_play_and_reset(tab):
    tab.page.keyboard.press("ArrowRight")
    expect(tab.counter).to_have_text("301")
    tab.page.keyboard.press("Space")
    expect(tab.button("Pause")).to_be_visible()
    tab.page.keyboard.press("r")
    expect(tab.button("Play")).to_be_visible()
    expect(tab.counter).to_have_text("300")
