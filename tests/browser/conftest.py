import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Tab, find_chromium, launch, serving


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            reason = "no Chromium found; install one, or name it in CREDITNET_CHROMIUM"
            (pytest.fail if os.environ.get("CREDITNET_REQUIRE_BROWSER") else pytest.skip)(reason)
        yield launch(playwright)


@pytest.fixture(scope="package")
def server(browser):
    with serving() as process:
        yield process


@pytest.fixture
def open_tab(browser, request):
    """Opens tabs, and fails the test if one logs an error or turns to another host."""
    tabs = []

    def opened(url=None, **options):
        tabs.append(Tab(browser, url or request.getfixturevalue("server").url, **options))
        return tabs[-1]

    yield opened
    for each in tabs:
        each.close()
    assert [problem for each in tabs for problem in each.errors + each.outside] == []


@pytest.fixture
def tab(open_tab):
    return open_tab()
