"""The page as Solara's server shows it, with that server's calls to outside hosts turned off."""

import os
import sys
import warnings
from typing import Any

import solara
from solara.server import settings

from .server.memory import loading_libraries, sweep_after_closed_tabs
from .server.solara_patches import patch_solara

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
settings.kernel.gc_after_close = False  # `sweep_after_closed_tabs` does this and more
# The thread that serves the network waits this long behind a busy tab, several times a frame.
sys.setswitchinterval(0.001)
patch_solara()
sweep_after_closed_tabs()


@solara.component
def Layout(children: list[Any] | None = None) -> Any:
    """Takes the place of Solara's own frame, so that the page fills the window."""
    return solara.Div(children or [], classes=["cn-window"])
