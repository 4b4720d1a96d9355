"""The page as Solara's server shows it, with that server's calls to outside hosts turned off."""

import os
import sys
import warnings
from types import SimpleNamespace
from typing import Any

import solara
import solara.lab
from solara.server import settings
from starlette.middleware.gzip import GZipMiddleware

from .server.memory import loading_libraries, sweep_after_closed_tabs

with loading_libraries():
    from .page import Page

__all__ = ["Layout", "Page"]

settings.telemetry.mixpanel_enable = False
# Otherwise `solara run` sends 13 MB of unminified script, and two hidden frames call Solara's site.
settings.main.mode = "production"
settings.theme.show_banner = False
settings.theme.title = "creditnet"
warnings.filterwarnings("ignore", "Cookies with samesite=none")  # of concern only in an iframe
if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:
    settings.kernel.cull_timeout = "30m"  # how long a tab that lost its connection keeps its run


def _compress_lightly() -> None:
    """At gzip's highest level, each new tab's scripts hold up all tabs for a third of a second."""
    if server := sys.modules.get("solara.server.starlette"):
        layer = server.app.middleware_stack or server.app.build_middleware_stack()
        server.app.middleware_stack = layer
        while layer := getattr(layer, "app", None):
            if isinstance(layer, GZipMiddleware):
                layer.compresslevel = 1
                return


def _drop_mock_events() -> None:
    """Solara fakes IPython's events with a new MagicMock per message, which is slow."""
    from solara.server import patch  # it cannot be imported before the server

    events = SimpleNamespace(**dict.fromkeys(("register", "unregister", "trigger"), _ignore))
    patch.__dict__["mock"] = SimpleNamespace(MagicMock=lambda: events)


def _ignore(*_: object) -> None:
    pass


solara.lab.on_kernel_start(_drop_mock_events)
# The thread that serves the network waits this long behind a busy tab, several times a frame.
sys.setswitchinterval(0.001)
_compress_lightly()
sweep_after_closed_tabs()


@solara.component
def Layout(children: list[Any] | None = None) -> Any:
    """Takes the place of Solara's own frame, so that the page fills the window."""
    return solara.Div(children or [], classes=["cn-window"])
