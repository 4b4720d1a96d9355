"""The format number that every stored file carries."""

from .errors import InputError, shown

FORMAT = 2
"""Of scenarios, saved runs, links, lessons and result folders alike."""


def require_format(found: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if type(found) is not int or found < 1:
        raise InputError(f"format must be a whole number from 1 to {newest}, not {shown(found)}.")
    if found > newest:
        raise InputError(
            f"It is in format {shown(found)}, and this creditnet reads up to format {newest}; "
            "upgrade creditnet to open it."
        )
