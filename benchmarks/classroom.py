"""A class of 30 on one `creditnet serve`: one tab in real Chromium, and 29 scripted ones.

Server, browser and scripts share this machine's cores.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import cycle
from typing import Any

import psutil
from playwright.sync_api import expect, sync_playwright

from creditnet.model import economies
from creditnet.viz.server.limits import MAX_REPLAY
from creditnet.viz.state.session import SPEEDS
from creditnet.viz.sweeps.page_sweep import MAX_RUNS
from tests.browser.driver import Tab, launch, serving
from tests.browser.scripted import ScriptedTab

from .processes import processor_seconds
from .report import Result, show

TABS = 30
SECONDS = 4
FAR = 1000
LARGEST = {"n_firms": 10_000, "n_banks": 500}  # many more banks would pass the cap on state
LEAST_FRAME_RATE, LONGEST_PAUSE, MOST_MEGABYTES = 3, 1, 1500


class RealTab:
    """Chromium, driven from a thread of its own so that the scripted tabs never wait for it."""

    def __init__(self) -> None:
        self.thread = ThreadPoolExecutor(1)

    def do(self, action: Callable[[], Any]) -> Awaitable[Any]:
        return asyncio.wrap_future(self.thread.submit(action))

    async def open(self, url: str) -> None:
        self.playwright = await self.do(sync_playwright().start)
        self.tab = await self.do(lambda: Tab(launch(self.playwright), url))

    async def frames(self) -> int:
        return await self.do(lambda: self.tab.frames)

    async def play(self) -> None:
        await self.do(lambda: self.tab.button("Play").dispatch_event("click"))
        await self.do(lambda: expect(self.tab.button("Pause")).to_be_visible())

    async def pause(self) -> float:
        """Timed in the page, from the click until the button reads Play."""
        script = """button => new Promise(done => {
            const start = performance.now(), toolbar = button.closest(".cn-toolbar");
            const look = () => toolbar.querySelector(".mdi-play")
                ? done((performance.now() - start) / 1000) : requestAnimationFrame(look);
            button.click();
            look();
        })"""
        return await self.do(lambda: self.tab.button("Pause").evaluate(script))

    async def close(self) -> None:
        await self.do(lambda: self.tab.page.goto("about:blank"))
        await self.do(self.playwright.stop)


class Server:
    """The server's process, with its workers."""

    def __init__(self, process: Any) -> None:
        self.url, self.process = process.url, psutil.Process(process.pid)

    def _workers(self, measure: Callable[[psutil.Process], float]) -> float:
        total = 0.0
        for each in self.process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                total += measure(each)
        return total

    def own_seconds(self) -> float:
        return processor_seconds(self.process)

    def seconds(self) -> float:
        return self.own_seconds() + self._workers(processor_seconds)

    def own_megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    def megabytes(self) -> float:
        """The workers count for what they add: their libraries are the server's."""
        return self.own_megabytes() + self._workers(lambda each: each.memory_full_info().uss) / 1e6


async def together(actions: Iterable[Awaitable[Any]]) -> list[Any]:
    return await asyncio.gather(*actions)


async def playing(
    what: str, server: Server, real: RealTab, tabs: list[ScriptedTab]
) -> list[Result]:
    """Everybody plays, and then everybody presses Pause at the same moment."""

    async def counts() -> list[int]:
        return [await real.frames(), *(tab.frames for tab in tabs)]

    await together(tab.play() for tab in (real, *tabs))
    before, start, spent = await counts(), time.perf_counter(), server.own_seconds()
    await asyncio.sleep(SECONDS)
    frames = [late - early for late, early in zip(await counts(), before, strict=True)]
    elapsed, spent = time.perf_counter() - start, server.own_seconds() - spent
    waits = await together(tab.pause() for tab in (real, *tabs))
    return [
        Result(f"{what}: slowest tab", min(frames) / elapsed, "frames/s", LEAST_FRAME_RATE),
        Result("  the real tab", frames[0] / elapsed, "frames/s"),
        Result("  slowest Pause", max(waits), "s", at_most=LONGEST_PAUSE),
        Result("  processor time a frame", 1000 * spent / max(sum(frames), 1), "ms"),
        Result("  cores in use by the server", spent / elapsed),
    ]


async def run_far(tab: ScriptedTab, economy: str, seed: int) -> None:
    """Far enough for the snapshots to take most of the memory that they ever will."""
    await tab.type("Open at period", 0)
    await tab.type("Seed", seed)
    await tab.type("Economy", economy)
    await tab.type("Speed", SPEEDS[-1])
    await tab.type("Open at period", max(FAR, tab.frame["period"]))
    assert tab.frame["period"] >= FAR


async def take_all(tab: ScriptedTab) -> None:
    """Start a long experiment, then play a fork of the largest economy at top speed."""
    await tab.type("Economy", "early-warning")
    await tab.click("Experiments")
    await tab.type("Values", "0, 0.3")
    await tab.type("Runs for each value", MAX_RUNS)
    await tab.click("Run experiment")
    await tab.click("Live")
    await tab.type("Open at period", 0)
    for name, size in LARGEST.items():
        await tab.set(name, size)
    assert tab.frame["branches"][0]["network"]["sizes"] == list(LARGEST.values())
    await tab.click("Fork")
    await tab.type("Speed", SPEEDS[-1])
    await tab.play()


async def lesson(server: Server) -> list[Result]:
    real = RealTab()
    await real.open(server.url)
    empty, start = server.own_megabytes(), time.perf_counter()
    tabs = await together(ScriptedTab(server.url).open() for _ in range(TABS - 1))
    results = [Result(f"{TABS - 1} tabs open at once", time.perf_counter() - start, "s")]
    results += await playing("As they open", server, real, tabs)

    for seed, (tab, name) in enumerate(zip(tabs, cycle(economies()))):
        await run_far(tab, name, seed)
    results += await playing("Every economy, at top speed", server, real, tabs)

    greedy, *others = tabs
    await together(tab.type("Speed", 8) for tab in others)
    await take_all(greedy)
    results += await playing("Beside the largest fork and an experiment", server, real, others)
    await greedy.pause()
    replay = asyncio.create_task(greedy.type("Open at period", MAX_REPLAY))
    results += await playing("Beside the longest replay and an experiment", server, real, others)
    assert not replay.done(), "the replay ended too soon to be in anybody's way"
    assert greedy.shows("Cancel"), "so did the experiment"
    full = server.own_megabytes()
    results += [
        Result("Memory with one tab", empty, "MB"),
        Result(f"  with {TABS}", full, "MB"),
        Result("  with the experiment's worker", server.megabytes(), "MB", at_most=MOST_MEGABYTES),
    ]

    await together(tab.play() for tab in (real, *others))
    replay.cancel()
    await together(tab.close() for tab in (real, *tabs))
    await asyncio.sleep(4)
    spent = server.seconds()
    await asyncio.sleep(2)
    idle, left = (server.seconds() - spent) / 2, server.own_megabytes()
    return [
        *results,
        Result("Closed while playing: cores in use", idle, at_most=0.02),
        Result("  share of their memory returned", (full - left) / (full - empty), at_least=0.5),
    ]


def main() -> None:
    with serving() as process:
        results = asyncio.run(lesson(Server(process)))
    show(f"A class of {TABS}", results)
