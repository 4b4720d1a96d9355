"""The `creditnet` command."""

from .app import main

__all__ = ["main"]
