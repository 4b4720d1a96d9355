"""`creditnet serve --root-path`, behind both kinds of proxy."""

import pytest

from tests.browser.driver import SERVE, serving
from tests.browser.proxy import proxying

pytestmark = pytest.mark.slow

PREFIX = "/class/economy"


@pytest.fixture(scope="module")
def prefixed(playwright, tmp_path_factory):
    log = tmp_path_factory.mktemp("prefixed") / "server.log"
    command = [*SERVE, "--root-path", f"{PREFIX}/"]
    with log.open("wb") as errors, serving(command, stderr=errors) as server:
        yield server
    [line] = log.read_text(encoding="utf-8").splitlines()
    assert f"{PREFIX}/ " in line


@pytest.mark.parametrize(("strip", "slash"), [(True, "/"), (False, "/"), (False, "")])
def test_the_page_plays_and_asks_for_nothing_outside_its_prefix(prefixed, open_tab, strip, slash):
    with proxying(prefixed.url, PREFIX, strip) as (address, refused):
        tab = open_tab(address + PREFIX + slash)
        tab.play_to(303)
        tab.close()
    assert refused == []
