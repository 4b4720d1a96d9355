import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Tab, find_chromium, launch, serving


def pytest_itemcollected(item):
    """Pytest calls this only for the tests in this folder."""
    if not item.get_closest_marker("quick"):
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            reason = "no Chromium found; install one, or name it in CREDITNET_CHROMIUM"
            (pytest.fail if os.environ.get("CREDITNET_REQUIRE_BROWSER") else pytest.skip)(reason)
        yield playwright


@pytest.fixture(scope="package")
def browser(playwright):
    return launch(playwright)


@pytest.fixture(scope="package")
def window(playwright, tmp_path_factory):
    """With Solara's scripts in its cache, a tab opens in two thirds of the time."""
    return launch(playwright, tmp_path_factory.mktemp("profile"))


@pytest.fixture(scope="package")
def server(playwright):
    with serving() as process:
        yield process


@pytest.fixture
def open_tab(playwright, request):
    """Opens tabs, and fails the test if one logs an error or turns to another host.

    One with an address or options of its own gets a new window, and an empty cache.
    """
    tabs = []

    def opened(url=None, **options):
        where = request.getfixturevalue("browser" if url or options else "window")
        tabs.append(Tab(where, url or request.getfixturevalue("server").url, **options))
        return tabs[-1]

    yield opened
    for each in tabs:
        each.close()
    assert [problem for each in tabs for problem in each.errors + each.outside] == []


@pytest.fixture
def tab(open_tab):
    return open_tab()
