"""The dashboard. `Page()` is a Solara component."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .page import Page

__all__ = ["Page"]


def __getattr__(name: str) -> Any:
    """Import the page on first use, so that `served` can prepare for the import."""
    if name != "Page":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .page import Page

    return Page
