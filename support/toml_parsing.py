"""TOML from users, with hints for common slips and limits against huge input."""

import re
import tomllib
from typing import Any

from .errors import InputError

MAX_DEPTH = 32
# What word processors, and habits from spreadsheets, do to TOML.
_SLIPS = (
    ("\xa0", "It holds no-break spaces; retype them as plain ones."),
    (r"= *[“”„‘’]", "It holds curly quotation marks; retype them as plain ones."),
    (r"= *-?\d+,\d", "Write numbers with a decimal point, and without commas."),
    (r"= *[−–]\d", "It holds a typographic minus; retype it as a plain one."),
)
# tomllib's time and memory grow with the square of the number of parts in a key such as a.b.c.
_KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+(?:{_KEY_PART})[ \t]*+){{{MAX_DEPTH}}}")


def parse_toml(text: str) -> dict[str, Any]:
    """Raises `InputError`, with a hint if the fault is a common one."""
    too_deep = InputError(
        f"It is not valid TOML for creditnet: it nests more than {MAX_DEPTH} deep."
    )
    if _LONG_KEY.search(text):
        raise too_deep
    if re.search(r"0[xo][0-9a-fA-F_]{2000}|0b[01_]{2000}", text):  # Python would not print it
        raise InputError("It holds a number of thousands of digits.")
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        hint = next((f" {hint}" for slip, hint in _SLIPS if re.search(slip, text)), "")
        reason = str(error)  # it may quote a key of any length, and ends with the line
        reason = reason if len(reason) < 200 else f"{reason[:100]}…{reason[-60:]}"
        raise InputError(f"It is not valid TOML: {reason}.{hint}") from None
    if not is_shallow(data):
        raise too_deep
    return data


def is_shallow(data: dict[str, Any]) -> bool:
    """Whether tables and lists are nested so little that no recursion over them can overflow."""
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        contents = (each.values() if isinstance(each, dict) else each for each in level)
        level = [each for inner in contents for each in inner if isinstance(each, dict | list)]
    return not level
