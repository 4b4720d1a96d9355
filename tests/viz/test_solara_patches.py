"""Each test first shows the fault in Solara as it comes, and then that the patch mends it.

Importing Solara's server changes the whole process, so each runs in one of its own.
"""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

MOCK_EVENTS = """
from types import SimpleNamespace
from unittest.mock import MagicMock
from solara.server import app, patch
from creditnet.viz.server.solara_patches import drop_mock_events

tab = SimpleNamespace(kernel=MagicMock())
assert isinstance(patch.FakeIPython(tab).events, MagicMock), "the patch is no longer needed"
source = open(patch.__file__, encoding="utf-8").read()
assert source.count("mock.") == 1, "Solara now wants more of the module that the patch replaces"

drop_mock_events()
events = patch.FakeIPython(tab).events
assert not isinstance(events, MagicMock)
events.register("post_execute", print)
"""

RELOAD = """
import sys
from solara.server.reload import reloader
from creditnet.viz.server.solara_patches import keep_libraries_on_reload
import tomli_w

# Both now seem to lie beside app.py.
reloader.root_path = ""
reloader.ignore_modules = set(sys.modules) - {"mine", "tomli_w"}
import mine
assert "tomli_w" in reloader.get_reload_module_names(), "the patch is no longer needed"

keep_libraries_on_reload()
reloader.reload()
assert "tomli_w" in sys.modules
assert "mine" not in sys.modules
"""


def check(script, folder):
    done = subprocess.run([sys.executable, "-c", script], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")


def test_a_message_makes_no_mock(tmp_path):
    check(MOCK_EVENTS, tmp_path)


def test_a_reload_spares_the_libraries(tmp_path):
    (tmp_path / "mine.py").touch()
    check(RELOAD, tmp_path)
