"""The dashboard in real Chromium, beside Mesa's stock SolaraViz, all on this machine's cores."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import psutil
from playwright.sync_api import expect, sync_playwright

from creditnet.model import economies
from creditnet.viz.frames.display import Display
from creditnet.viz.frames.packing import pack
from creditnet.viz.session import Session
from tests.browser.driver import Tab, launch, serving

from .report import Result, seconds_per_call, show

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


def per_second(count: Callable[[], int], seconds: float = SECONDS) -> float:
    before, start = count(), time.perf_counter()
    time.sleep(seconds)
    return (count() - before) / (time.perf_counter() - start)


def frame_rate(tab: Tab) -> float:
    """Frames painted a second, each with new periods, when asked for 60."""
    tab.choose("Speed", "60")
    tab.button("Play").click()
    time.sleep(1)
    rate = per_second(lambda: tab.frames)
    tab.pause()
    return rate


def stock_frame_rate(browser: Any) -> float:
    quiet = {**os.environ, "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false"}
    with serving(STOCK, env=quiet, stdout=subprocess.DEVNULL) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.locator("img.widget-image").first.wait_for(timeout=120_000)
        page.evaluate(COUNT_PICTURES)
        page.get_by_role("button", name="▶").click()
        time.sleep(3)
        rate = per_second(lambda: page.evaluate("window.pictures"), 5 * SECONDS)
        page.close()
    return rate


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


def growth_over_resets(tab: Tab, server: Any) -> float:
    """The server's memory after 60 resets over that after 10."""
    sizes = []
    for _ in range(60):
        tab.click("Reset")
        sizes.append(psutil.Process(server.pid).memory_info().rss)
    return sizes[-1] / sizes[9]


def late_frame_cost() -> float:
    """The server's time for a frame at period 10,000 over that at period 200."""

    def frame_at(period: int) -> Callable[[], object]:
        session = Session()
        session.edited.seek(period)
        display = Display(session)
        return lambda: pack(display.frame())

    cost = seconds_per_call({"early": frame_at(200), "late": frame_at(10_000)})
    return cost["late"] / cost["early"]


def page_results(browser: Any) -> list[Result]:
    start = time.perf_counter()
    with serving() as server:
        tab = Tab(browser, server.url)
        results = [Result("First picture after a warm start", time.perf_counter() - start, "s")]
        growth = growth_over_resets(tab, server)
        results.append(Result("Memory after 60 resets / 10", growth, "×", at_most=1.1))
        for name in economies():
            tab.choose("Economy", name)
            results.append(Result(f"Playing {name}", frame_rate(tab), "frames/s", at_least=20))
            if name in ("early-warning", "policy"):
                tab.click("Fork")
                expect(tab.button("End fork")).to_be_visible()
                results.append(Result("  forked", frame_rate(tab), "frames/s", at_least=15))
                results.append(Result("  slowest jump", slowest_jump(tab), "s", at_most=0.5))
        tab.choose("Economy", "early-warning")
        tab.set("n_firms", 5000)
        results.append(Result("Playing 5,000 firms", frame_rate(tab), "frames/s"))
        tab.close()
    return results


def main() -> None:
    for economy in economies().values():
        economy(seed=1).run(5)  # so that the server finds everything compiled
    with sync_playwright() as playwright:
        browser = launch(playwright)
        results, stock = page_results(browser), stock_frame_rate(browser)
    ours = next(each.value for each in results if each.what == "Playing early-warning")
    results += [
        Result("Stock SolaraViz", stock, "frames/s"),
        Result("Frame rate / stock SolaraViz", ours / stock, "×", at_least=30),
        Result("A frame at period 10,000 / at 200", late_frame_cost(), "×", at_most=1.1),
    ]
    show("The dashboard", results)


if __name__ == "__main__":
    main()
