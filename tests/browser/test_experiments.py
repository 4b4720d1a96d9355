"""The Experiments page."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from creditnet import analysis
from creditnet.experiments import monte_carlo
from creditnet.model import EarlyWarningModel


def fill(tab, **fields):
    for label, text in fields.items():
        box = tab.page.get_by_role("textbox", name=label)
        box.fill(text)
        box.blur()


def test_an_experiment_shows_its_findings_and_a_run_opens_in_the_live_view(tab):
    tab.button("Experiments").click()
    fill(tab, Values="0, abc", Runs="6", Periods="300")
    tab.button("Run experiment").click()
    expect(tab.page.get_by_role("alert")).to_contain_text("risk_aversion must be a number")
    fill(tab, Values="0, 0.5")
    tab.button("Run experiment").click()
    dots = tab.page.locator(".cn-dot")
    expect(dots).to_have_count(12, timeout=240_000)
    expect(tab.page.locator(".cn-band")).to_have_count(4)
    with tab.page.expect_download() as download:
        tab.button("Download the fan chart as SVG").click()
    assert download.value.suggested_filename == "early-warning-risk_aversion-fan.svg"

    runs = monte_carlo("early-warning", runs=6, periods=300, seed=1).query("period > 100")
    k, output = (
        analysis.annual(runs.pivot(index="run", columns="period", values=name))
        for name in ("k", "output")
    )
    crisis = analysis.crisis_ahead(output)
    tab.page.get_by_role("slider", name="Alarm level in the experiment").fill("0.35")
    alarm = k[:, :-3] >= 0.35
    counts = {"Hits": alarm & crisis, "Misses": ~alarm & crisis, "False alarms": alarm & ~crisis}
    for name, years in counts.items():
        expect(tab.page.locator(f"[data-count='{name}'] b")).to_have_text(str(np.sum(years)))
    tab.page.get_by_role("group", name="ROC curves").click(position={"x": 340, "y": 15})
    expect(tab.page.locator("[data-count=Misses] b")).to_have_text("0")

    seed = re.match(r"Seed (\d+)", dots.last.get_attribute("aria-label"))[1]
    dots.last.click()
    expect(tab.page.get_by_role("textbox", name="Seed")).to_have_value(seed)
    expect(tab.page.get_by_role("slider", name="Risk aversion")).to_have_value("0.5")
    last = EarlyWarningModel(seed=int(seed), risk_aversion=0.5).run(300).series().output.iloc[-1]
    tab.picture()
    assert float(tab.readouts()["Output"][0]) == pytest.approx(last, rel=6e-3)


def test_an_experiment_is_capped_runs_behind_the_live_view_and_can_be_cancelled(tab):
    tab.button("Experiments").click()
    fill(tab, Values="0, 0.1, 0.2", Runs="200")
    tab.button("Run experiment").click()
    expect(tab.page.get_by_role("alert")).to_contain_text("at most 120,000,000")
    fill(tab, Runs="140")
    tab.button("Run experiment").click()
    expect(tab.page.get_by_text(re.compile(r"[1-9]\d* of 420 runs"))).to_be_visible(timeout=120_000)
    tab.button("Live").click()
    tab.play_to(305)
    tab.button("Experiments").click()
    tab.button("Cancel").click()
    fill(tab, Values="0", Runs="2", Periods="150")
    tab.button("Run experiment").click()
    expect(tab.page.locator(".cn-dot")).to_have_count(2)
