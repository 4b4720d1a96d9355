"""One tab left playing: whether memory levels off and the frame rate holds.

It goes round the economies, with a fork and a reset in each, for 50,000 periods. Then it plays one
run for as long.
"""

from typing import Any, NamedTuple

import psutil
from playwright.sync_api import sync_playwright

from creditnet.model import economies
from creditnet.viz.state.session import SPEEDS
from tests.browser.driver import Tab, launch, serving

from .dashboard import playing
from .report import Result, show, show_table

PERIODS = 50_000
LAPS = 5


class Reading(NamedTuple):
    server_megabytes: float
    script_megabytes: float
    elements: int
    listeners: int
    frames_per_second: float
    server_ms: float


def play(tab: Tab, periods: int) -> None:
    """At top speed. A collapse pauses the page, and then Play is pressed again."""
    tab.choose("Speed", str(SPEEDS[-1]))
    end = tab.period + periods
    while tab.period < end:
        if tab.button("Play").is_visible():
            tab.click("Play")
        tab.page.wait_for_timeout(250)
    if tab.button("Pause").is_visible():
        tab.pause()


def visit(tab: Tab, economy: str, periods: int) -> None:
    tab.choose("Economy", economy)
    play(tab, periods // 2)
    tab.click("Fork")
    play(tab, periods // 4)
    tab.click("End fork")
    tab.click("Reset")
    play(tab, periods // 4)


def read(server: Any, tab: Tab) -> Reading:
    """The browser's figures are those left after it has collected its garbage."""
    pace = playing(server, tab)
    tools = tab.context.new_cdp_session(tab.page)
    tools.send("HeapProfiler.collectGarbage")
    heap, page = tools.send("Runtime.getHeapUsage"), tools.send("Memory.getDOMCounters")
    tools.detach()
    held = psutil.Process(server.pid).memory_info().rss
    return Reading(
        held / 1e6, heap["usedSize"] / 1e6, page["nodes"], page["jsEventListeners"], *pace
    )


def main() -> None:
    first, *others = economies()
    readings = {}
    with sync_playwright() as playwright, serving() as server:
        tab = Tab(launch(playwright), server.url)
        for lap in range(1, LAPS + 1):
            for economy in (*others, first):
                visit(tab, economy, PERIODS // LAPS // len(economies()))
            tab.click("Reset")
            readings[f"Lap {lap}"] = read(server, tab)
        play(tab, PERIODS)
        readings["One long run"] = read(server, tab)
        if tab.errors:
            raise SystemExit(f"The page reported: {tab.errors[0]}")
    columns = ("After", "Server MB", "Script MB", "Elements", "Listeners", "Frames/s", "Server ms")
    show_table("A tab left playing", columns, [(what, *each) for what, each in readings.items()])

    early, *_, late, long = list(readings.values())[1:]  # the first lap loads what all use
    results = [
        Result(f"{what}, last lap / second", late[at] / early[at], "×", at_most=1.1)
        for at, what in enumerate(columns[1:5])
    ]
    results += [
        Result(f"Frame rate, {what} / second lap", rate / early.frames_per_second, "×", 0.8)
        for what, rate in (("last", late.frames_per_second), ("long run", long.frames_per_second))
    ]
    show("Levelling off", results)
