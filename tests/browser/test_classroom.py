"""Several users of one server. Speeds and sizes are in benchmarks/classroom.py."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from creditnet.model import EarlyWarningModel
from tests.browser.scripted import ScriptedTab


def scripted(script):
    """Playwright has this thread's event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, asyncio.wait_for(script, 600)).result()


def test_tabs_that_play_at_once_each_get_their_own_run(server):
    async def student(seed):
        tab = await ScriptedTab(server.url).open()
        await tab.type("Seed", seed)
        await tab.type("Speed", 240)
        await tab.play()
        while tab.frame["period"] < 330:
            await asyncio.sleep(0.05)
        await tab.pause()
        await tab.close()
        return tab.frame

    async def everybody():
        return await asyncio.gather(*map(student, range(4)))

    for seed, frame in enumerate(scripted(everybody())):
        year = EarlyWarningModel(seed=seed).run(frame["period"]).series().tail(4).mean()
        assert f"k averaged {year['k']:.2f}" in frame["alarm"]["text"]
        assert f"was {year['firm_leverage']:.2f}" in frame["alarm"]["text"]


def test_the_page_states_its_caps_and_holds_to_them(tab):
    expect(tab.page.locator(".cn-sidebar")).to_contain_text("at most 10 times its slider's end")
    tab.set("n_firms", 10_001)
    expect(tab.page.get_by_role("alert")).to_contain_text("n_firms is at most 10,000")
    expect(tab.network()).to_have_attribute("data-nodes", "500 50")


def test_a_long_run_says_how_far_it_is(tab):
    tab.type("Open at period", "0")
    tab.set("n_firms", 9000)
    box = tab.page.get_by_role("textbox", name="Open at period")
    box.fill("5000")
    box.press("Enter")
    expect(tab.page.get_by_test_id("status")).to_contain_text("Running: period")


def test_in_a_notebook_keys_are_taken_only_after_a_click(tab):
    tab.page.evaluate("document.querySelector('.cn-window').classList.remove('cn-window')")
    tab.page.keyboard.press("ArrowRight")
    tab.page.wait_for_timeout(500)
    assert tab.period == 300
    tab.counter.click()
    with tab.new_frame():
        tab.page.keyboard.press("ArrowRight")
    assert tab.period == 301
