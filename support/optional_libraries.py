"""Libraries that only some users install."""

from importlib import import_module
from typing import Any

from .errors import InputError


def optional(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say in one line which extra brings it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{purpose} needs an extra; install it with: pip install "creditnet[{extra}]"'
        ) from None
