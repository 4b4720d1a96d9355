"""The dashboard in real Chromium, beside Mesa's stock SolaraViz, all on this machine's cores."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import psutil
from playwright.sync_api import expect, sync_playwright

from creditnet.model import economies
from creditnet.viz.frames.display import Display
from creditnet.viz.frames.packing import pack
from creditnet.viz.state.session import FIRST_SCENARIO, Session
from tests.browser.driver import Tab, launch, serving

from .processes import processor_seconds
from .report import Result, seconds_per_call, show, show_table

SECONDS = 6
STOCK = [
    *(sys.executable, "-m", "solara", "run", "benchmarks.stock_viz", "--port", "{port}"),
    *("--host", "127.0.0.1", "--production", "--no-open", "--no-check-version"),
]
COUNT_PICTURES = """() => {
    window.pictures = 0;
    let shown;
    const look = () => {
        const source = document.querySelector("img.widget-image")?.src;
        if (source && source !== shown) [shown, window.pictures] = [source, window.pictures + 1];
        requestAnimationFrame(look);
    };
    look();
}"""


class Pace(NamedTuple):
    frames_per_second: float
    server_ms: float
    """The server's processor time for one frame, its periods included."""


def pace(server: Any, frames: Callable[[], int], seconds: float = SECONDS) -> Pace:
    process = psutil.Process(server.pid)
    before, start, spent = frames(), time.perf_counter(), processor_seconds(process)
    time.sleep(seconds)
    painted, elapsed = frames() - before, time.perf_counter() - start
    return Pace(painted / elapsed, 1000 * (processor_seconds(process) - spent) / max(painted, 1))


def playing(server: Any, tab: Tab) -> Pace:
    """Frames painted, each with new periods, when asked for 60 periods a second."""
    tab.choose("Speed", "60")
    tab.button("Play").click()
    time.sleep(1)
    measured = pace(server, lambda: tab.frames)
    tab.pause()
    return measured


def stock_playing(browser: Any) -> Pace:
    quiet = {**os.environ, "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false"}
    with serving(STOCK, env=quiet, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.locator("img.widget-image").first.wait_for(timeout=120_000)
        page.evaluate(COUNT_PICTURES)
        page.get_by_role("button", name="▶").click()
        time.sleep(3)
        measured = pace(server, lambda: page.evaluate("window.pictures"), 5 * SECONDS)
        page.close()
    return measured


def slowest_jump(tab: Tab) -> float:
    """Seconds from moving the timeline to seeing that period, in a run of 2,000."""
    tab.type("Open at period", "2000")
    times = []
    for period in (1999, 39, 1639, 838, 1239, 439, 1438, 239, 1839, 2000):
        start = time.perf_counter()
        tab.page.get_by_role("slider", name="Timeline").fill(str(period))
        tab.page.wait_for_function(
            "period => document.querySelector('[data-testid=period]').textContent == period",
            arg=period,
        )
        times.append(time.perf_counter() - start)
    return max(times)


def late_frame_cost() -> float:
    """The server's time for a frame at period 10,000 over that at period 200."""

    def frame_at(period: int) -> Callable[[], object]:
        session = Session()
        session.edited.seek(period)
        display = Display(session)
        return lambda: pack(display.frame())

    cost = seconds_per_call({"early": frame_at(200), "late": frame_at(10_000)})
    return cost["late"] / cost["early"]


def main() -> None:
    paces, results = {}, []

    def measure(what: str, least: int) -> None:
        paces[what] = playing(server, tab)
        results.append(Result(what, paces[what].frames_per_second, "frames/s", at_least=least))

    with sync_playwright() as playwright:
        browser = launch(playwright)
        with serving() as server:
            tab = Tab(browser, server.url)
            for name in economies():
                if name != FIRST_SCENARIO.economy:
                    tab.choose("Economy", name)
                measure(name, 20)
                if name in ("early-warning", "policy"):
                    tab.click("Fork")
                    expect(tab.button("End fork")).to_be_visible()
                    measure(f"{name}, forked", 15)
                    results.append(Result("  slowest jump", slowest_jump(tab), "s", at_most=0.5))
            tab.choose("Economy", "early-warning")
            tab.set("n_firms", 5000)
            measure("early-warning, 5,000 firms", 15)
            tab.close()
        stock = paces["Mesa's stock SolaraViz"] = stock_playing(browser)
    rows = [(what, *each) for what, each in paces.items()]
    show_table("Playing", ("What", "Frames/s", "Server ms a frame"), rows)
    ours = paces["early-warning"]
    lead = ours.frames_per_second / stock.frames_per_second
    results += [
        Result("Frame rate against stock SolaraViz", lead, "×", at_least=30),
        Result("Its server time a frame over ours", stock.server_ms / ours.server_ms, "×"),
        Result("A frame at period 10,000 / at 200", late_frame_cost(), "×", at_most=1.1),
    ]
    show("The dashboard against its targets", results)
