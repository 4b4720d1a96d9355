"""The dashboard. `Page()` is a Solara component."""

from .page import Page

__all__ = ["Page"]
