"""A real server on localhost and a real Chromium, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import Browser, expect

expect.set_options(timeout=30_000)

SERVE = [sys.executable, "-m", "creditnet.cli", "serve", "--no-open", "--port", "{port}"]
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]
# Each window would spend a second of processor time on an address bar that nobody sees.
NO_TOOLBAR = (
    "--disable-features=InitialWebUI,PreloadTopChromeWebUI,"
    "WebUIOmniboxAimPopup,WebUIOmniboxPopup,WebUIReloadButton"
)


def find_chromium(playwright):
    """The path of a Chromium: CREDITNET_CHROMIUM, one on the PATH, or Playwright's own."""
    names = ["chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path]
    given = os.environ.get("CREDITNET_CHROMIUM")
    return next(filter(None, map(shutil.which, [given] if given else names)), None)


def launch(playwright, profile=None):
    """A browser; with a folder as its `profile`, a window that keeps what it has loaded."""
    options = {"executable_path": find_chromium(playwright), "args": [*OFFLINE, NO_TOOLBAR]}
    if profile:
        return playwright.chromium.launch_persistent_context(profile, **options)
    return playwright.chromium.launch(**options)


@contextmanager
def serving(command=SERVE, **options):
    """Run a server command, with `{port}` filled in. The process gets a `url`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen(
        [str(part).replace("{port}", str(port)) for part in command], **options
    )
    process.url = f"http://127.0.0.1:{port}"
    try:
        deadline = time.monotonic() + 180
        while not _listening(port):
            assert process.poll() is None, "the server ended"
            assert time.monotonic() < deadline, "the server never listened"
            time.sleep(0.05)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Tab:
    """The dashboard, in a browser's new window with an empty cache, or in a given window.

    Requests to other hosts fail, and are noted.
    """

    def __init__(self, browser, url, width=1366, height=768, **options):
        self._own_window = isinstance(browser, Browser)
        self.context = browser.new_context(**options) if self._own_window else browser
        self.errors, self.outside = [], []
        self.page = self.context.new_page()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.on("request", self._note)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda note: note.type == "error" and self.errors.append(note.text))
        self.page.goto(url, timeout=120_000)
        self.counter = self.page.get_by_test_id("period")
        self.counter.wait_for(timeout=180_000)  # the first start compiles

    def _note(self, request):
        if not _is_local(request.url):
            self.outside.append(request.url)

    @property
    def period(self):
        return int(self.counter.inner_text())

    @property
    def frames(self):
        """How many frames have been shown."""
        return int(self.page.locator(".cn-stage").get_attribute("data-frames"))

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    @contextmanager
    def new_frame(self):
        """Wait, after the block, for the frame that it causes."""
        before = self.frames
        yield
        expect(self.page.locator(".cn-stage")).not_to_have_attribute(
            "data-frames", str(before), timeout=120_000
        )

    def click(self, name):
        with self.new_frame():
            self.button(name).click()

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label, exact=True)
        with self.new_frame():
            box.fill(text)
            box.press("Enter")

    def set(self, name, value):
        """Give a parameter a value through its box or menu, unfolding its group."""
        control = self.page.locator(f"[data-parameter={name}]")
        control.evaluate("control => control.closest('details').open = true")
        if control.locator("select").count():
            with self.new_frame():
                control.locator("select").select_option(value)
        elif isinstance(value, bool):
            with self.new_frame():
                control.get_by_role("checkbox").set_checked(value)
        else:
            self.type(f"Exact value of {name}", str(value))

    def choose(self, label, value):
        with self.new_frame():
            self.page.get_by_role("combobox", name=label, exact=True).select_option(value)

    def seek(self, period):
        self.page.get_by_role("slider", name="Timeline").fill(str(period))
        expect(self.counter).to_have_text(str(period))

    def play_to(self, period):
        """Play until at least this period, and pause."""
        self.button("Play").click()
        self.page.wait_for_function(
            "end => +document.querySelector('[data-testid=period]').textContent >= end",
            arg=period,
            timeout=180_000,
        )
        self.pause()

    def pause(self):
        self.button("Pause").click()
        expect(self.button("Play")).to_be_visible()
        self.page.wait_for_timeout(150)  # the last frame is painted on the next animation frame

    def readouts(self):
        """The latest values in the charts' headers, by chart."""
        return self.page.evaluate(
            """() => Object.fromEntries([...document.querySelectorAll('.cn-chart')].map(chart =>
                [chart.dataset.chart, [...chart.querySelectorAll('b')].map(b => b.textContent)]))"""
        )

    def network(self, branch=0):
        return self.page.locator(".cn-network canvas").nth(branch)

    def picture(self, branch=0):
        """The network's pixels, once it has come to rest."""
        seen = None
        while seen != (seen := self.network(branch).evaluate("canvas => canvas.toDataURL()")):
            self.page.wait_for_timeout(200)
        return seen

    def close(self):
        (self.context if self._own_window else self.page).close()


def _is_local(address):
    return urlsplit(address).hostname in ("127.0.0.1", "localhost", None)
