"""The page as Solara's server shows it, with that server's calls to outside hosts turned off."""

import os
import warnings
from typing import Any

import solara
import solara.checks
from solara.server import settings

from .page import Page

__all__ = ["Layout", "Page"]

settings.telemetry.mixpanel_enable = False
solara.checks.should_perform_solara_check = lambda: False  # two hidden frames; it has no setting
settings.theme.show_banner = False
settings.theme.title = "creditnet"
warnings.filterwarnings("ignore", "Cookies with samesite=none")  # of concern only in an iframe
if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:
    settings.kernel.cull_timeout = "30m"  # how long a tab that lost its connection keeps its run


@solara.component
def Layout(children: list[Any] | None = None) -> Any:
    """Takes the place of Solara's own frame, so that the page fills the window."""
    return solara.Div(children or [], classes=["cn-window"])
