"""The time from a command to the first picture, in a browser with an empty cache."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from tests.browser.driver import SERVE, launch, serving

from .processes import cost
from .report import Result, show

ROOT = Path(__file__).parents[1]
SOLARA_RUN = [
    *(sys.executable, "-m", "solara", "run", "app.py", "--port", "{port}"),
    *("--host", "127.0.0.1", "--no-open", "--no-check-version"),
]
WARM_STARTS = 5
LIBRARIES = "import solara.server.starlette, mesa, numba, os; os._exit(0)"
PATIENCE_MS = 180_000
PAINTED = "document.querySelector('.cn-network canvas') && new Promise(requestAnimationFrame)"


def first_picture(browser: Any, command: list[str], cache: str) -> float:
    """Seconds, with numba's cache in `cache`, and Python keeping bytecode as it does by default."""
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    start = time.perf_counter()
    with serving(command, cwd=ROOT, env=environment, **quiet) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url, wait_until="commit", timeout=PATIENCE_MS)
        page.wait_for_function(PAINTED, timeout=PATIENCE_MS)
        seconds = time.perf_counter() - start
        page.close()
    return seconds


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        browser = launch(playwright)
        results = [Result("Cold, compiling", first_picture(browser, SOLARA_RUN, cache), "s")]
        for name, command in (("solara run app.py", SOLARA_RUN), ("creditnet serve", SERVE)):
            starts = [first_picture(browser, command, cache) for _ in range(WARM_STARTS)]
            results.append(Result(f"Warm, {name}", statistics.median(starts), "s", at_most=5))
    floor = statistics.median(cost("-c", LIBRARIES).seconds for _ in range(WARM_STARTS))
    results.append(Result("Importing Solara, Mesa and numba alone", floor, "s"))
    show("To the first picture", results)
