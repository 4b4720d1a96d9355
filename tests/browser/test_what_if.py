"""Rewind, fork, shocks and the policy economy, in the page."""

import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from creditnet.experiments import compare
from creditnet.model import Intervention, Scenario

POLICY_COLOUR = (0x8A, 0x4F, 0xD3)
DANGER_COLOUR = (0xD1, 0x1F, 0x3C)


def pixels(canvas, colour):
    """How many of the canvas's pixels are near this colour."""
    return canvas.evaluate(
        """(canvas, colour) => {
            const { width, height } = canvas;
            const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
            let count = 0;
            for (let at = 0; at < data.length; at += 4) {
                const near = colour.every((part, i) => Math.abs(data[at + i] - part) < 12);
                count += near && data[at + 3] > 60;
            }
            return count;
        }""",
        list(colour),
    )


def test_rewinding_shows_that_period_and_plays_on_to_the_same_future(tab):
    picture, readouts = tab.picture(), tab.readouts()
    tab.seek(297)
    assert tab.picture() != picture
    assert tab.readouts() != readouts
    for _ in range(3):
        tab.click("Step")
    assert (tab.picture(), tab.readouts()) == (picture, readouts)
    tab.seek(0)
    tab.play_to(3)


def test_a_fork_stays_identical_until_something_is_changed(tab):
    tab.seek(200)
    tab.click("Fork")
    tab.choose("Speed", "60")
    tab.play_to(230)
    assert all(values[0] == values[1] for values in tab.readouts().values())
    expect(tab.page.get_by_role("region", name="Difference")).to_contain_text("same")
    tab.set("payout", 0.6)
    tab.play_to(tab.period + 30)
    original, what_if = tab.readouts()["Output"]
    assert original != what_if
    assert tab.picture(0) != tab.picture(1)
    tab.click("End fork")
    assert tab.readouts()["Output"] == [original]
    expect(tab.page.get_by_role("slider", name="Payout")).to_have_value("0.4")


def test_a_shock_shows_where_the_losses_land_and_can_be_undone(tab):
    before = tab.picture()
    red = pixels(tab.network(), DANGER_COLOUR)
    tab.button("What if").click()
    tab.page.get_by_role("combobox", name="Sector").select_option("firm")
    expect(tab.button("Fail the largest firm")).to_be_visible()
    share = tab.page.get_by_role("textbox", name="Percent of equity lost")
    share.fill("150")
    tab.click("Cut all equity by")
    expect(tab.page.get_by_role("alert")).to_contain_text("at most 100 percent, not '150'")
    share.fill("100")
    tab.click("Cut all equity by")
    tab.picture()
    assert pixels(tab.network(), DANGER_COLOUR) > 3 * red
    tab.click("Undo every firm loses 100% of its equity in period 301")
    assert tab.picture() == before


def test_what_was_done_by_hand_gives_the_same_table_on_the_command_line(tab, tmp_path):
    tab.type("Seed", "7")
    tab.set("risk_aversion", 0.3)
    tab.click("Step")
    tab.seek(280)
    tab.button("What if").click()
    tab.click("Fail the largest bank")
    tab.choose("Speed", "60")
    tab.play_to(310)
    with tab.page.expect_download() as download:
        tab.button("Download scenario").click()
    download.value.save_as(tmp_path / "by-hand.toml")
    command = [sys.executable, "-m", "creditnet.cli", "run", "by-hand.toml", "--out", "run.csv"]
    subprocess.run(command, cwd=tmp_path, check=True)
    last = pd.read_csv(tmp_path / "run.csv").iloc[-1]
    shown = {name: float(values[0]) for name, values in tab.readouts().items()}
    assert last.period == tab.period
    expected = [last.output, last.k, last.firm_leverage, last.bad_debt, last.firm_failures]
    assert list(shown.values()) == pytest.approx(expected, rel=6e-3)


def test_one_click_repeats_a_fork_over_many_seeds(tab):
    tab.type("Open at period", "20")
    tab.click("Fork")
    tab.button("What if").click()
    tab.click("Repeat over 40 seeds")
    expect(tab.page.get_by_role("alert")).to_contain_text("change something first")
    tab.button("Parameters").click()
    tab.set("payout", 0.6)
    tab.button("What if").click()
    tab.click("Repeat over 40 seeds")
    expect(tab.page.get_by_test_id("many-seeds")).to_contain_text("21 to 120", timeout=240_000)
    what_if = Scenario("early-warning", 1, interventions=(Intervention(21, {"payout": 0.6}),))
    effect = compare(Scenario("early-warning", 1), what_if, 40, 120).effects.effect["mean_output"]
    shown = tab.page.locator(".cn-effect").first
    expect(shown).to_contain_text(f"{effect:+.2g} (".replace("-", "−"))
    expect(shown).to_contain_text("lower")
    expect(shown.get_by_role("heading")).to_contain_text("Output")


def test_a_policy_marks_the_network_and_shades_the_charts(tab):
    tab.choose("Economy", "policy")
    chart = tab.page.locator("[data-chart=Output] canvas")
    tab.picture()
    assert pixels(tab.network(), POLICY_COLOUR) == pixels(chart, POLICY_COLOUR) == 0
    tab.set("policy", "permanent")
    tab.play_to(tab.period + 4)
    tab.picture()
    assert pixels(tab.network(), POLICY_COLOUR) > 500
    assert pixels(chart, POLICY_COLOUR) > 10


def test_a_policy_chosen_before_its_start_says_that_it_waits(tab):
    tab.choose("Economy", "policy")
    tab.seek(380)
    tab.click("Fork")
    tab.set("policy", "permanent")
    status = tab.page.get_by_test_id("status")
    expect(status).to_contain_text("The policy waits until period 433")
    tab.set("policy_start", 380)
    expect(status).to_have_text("")


def test_a_difference_of_rounding_alone_is_no_difference(tab):
    tab.click("Fork")
    tab.set("payout", 0.4 + 1e-12)
    for _ in range(2):
        tab.click("Step")
    expect(tab.page.get_by_role("region", name="Difference")).to_contain_text("same")


def test_the_browser_lets_go_of_the_panels_of_ended_forks(tab):
    tools = tab.context.new_cdp_session(tab.page)

    def elements_after_a_fork():
        tab.click("Fork")
        tab.click("End fork")
        tab.picture()
        tools.send("HeapProfiler.collectGarbage")
        return tools.send("Memory.getDOMCounters")["nodes"]

    first, _, third = (elements_after_a_fork() for _ in range(3))
    assert third < 1.1 * first  # one fork's panels are half as many again
