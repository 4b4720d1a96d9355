"""Where `creditnet serve` says that it is, and when it opens a browser there."""

from types import SimpleNamespace

import pytest

from creditnet.cli import browser, serve


@pytest.fixture
def opened(monkeypatch):
    """The addresses that were opened. There is a screen, and the server itself is left out."""
    addresses = []
    monkeypatch.setattr(serve, "has_screen", lambda: True)
    monkeypatch.setattr(serve, "open_in_browser", addresses.append)
    monkeypatch.setattr(serve, "_dashboard", lambda prefix: None)
    monkeypatch.setattr(serve, "_run", lambda app, listener: None)
    return addresses


def test_the_browser_opens_at_the_address_that_is_printed(cli, opened):
    done = cli("serve --port 0")
    [address] = opened
    assert done.err == f"The dashboard is at {address} (Ctrl-C ends it).\n"


def test_it_stays_shut_when_told_to(cli, opened):
    assert (cli("serve --port 0 --no-open").code, opened) == (0, [])


def test_it_stays_shut_without_a_screen(cli, opened, monkeypatch):
    monkeypatch.setattr(serve, "has_screen", lambda: False)
    assert (cli("serve --port 0").code, opened) == (0, [])


@pytest.mark.parametrize(
    ("host", "address"),
    [("0.0.0.0", "localhost"), ("::", "[::1]"), ("::1", "[::1]"), ("127.0.0.1", "127.0.0.1")],
)
def test_the_address_is_one_that_a_browser_can_open(host, address):
    assert serve._address(host, 80, "") == f"http://{address}:80"


@pytest.mark.parametrize("typed", ["/a/b", "a/b", "/a/b/"])
def test_a_prefix_needs_no_particular_slashes(cli, opened, typed):
    cli(f"serve --port 0 --root-path {typed}")
    assert opened[0].split("/", 3)[3] == "a/b/"


@pytest.mark.parametrize(
    "typed", ["https://school.example/a", "/a b", "/a?b", "/a/../b", "/a//b", '/"', "/static"]
)
def test_a_prefix_that_cannot_work_is_refused(cli, opened, typed):
    done = cli("serve --port 0 --root-path", typed)
    assert (done.code, done.err.count("\n"), opened) == (2, 1, [])
    assert done.err.startswith("Error: --root-path")


@pytest.mark.parametrize(
    ("platform", "variables", "expected"),
    [
        ("linux", {}, False),
        ("linux", {"DISPLAY": ":0"}, True),
        ("linux", {"WAYLAND_DISPLAY": "wayland-0"}, True),
        ("darwin", {}, True),
        ("win32", {}, True),
        ("darwin", {"SSH_CONNECTION": "::1 50000 ::1 22"}, False),
    ],
)
def test_whether_there_is_a_screen(monkeypatch, platform, variables, expected):
    monkeypatch.setattr(browser, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(browser, "os", SimpleNamespace(environ=variables))
    assert browser.has_screen() is expected
