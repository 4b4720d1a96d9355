"""See, teach and explore how credit networks breed crises."""

import sys
from importlib import import_module
from typing import Any

from ._moved import MovedModules
from .support.caches import find_room_for_caches  # pyright: ignore[reportMissingImports]

_PACKAGES = ("agents", "analysis", "experiments", "model", "own_data", "viz")

sys.meta_path.insert(0, MovedModules())
find_room_for_caches()


def __getattr__(name: str) -> Any:
    """Import a part on first use, so that `import creditnet` costs nothing."""
    if name in _PACKAGES:
        return import_module(f"{__name__}.{name}")
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
