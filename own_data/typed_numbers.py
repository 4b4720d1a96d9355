"""Options that are numbers, given as such or typed as text, such as 0.4, 0,4 or 40%."""

import math

from ..support.errors import InputError, shown


def share(name: str, value: object) -> float:
    """A number from 0 to 1. Raises `InputError`."""
    if not 0 <= (number := _number(value)) <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {shown(value)}.")
    return number


def between(name: str, value: object, low: float, high: float) -> float:
    """A number above `low` and below `high`. Raises `InputError`."""
    if not low < (number := _number(value)) < high:
        raise InputError(
            f"{name} must be a number above {low} and below {high}, not {shown(value)}."
        )
    return number


def _number(value: object) -> float:
    try:
        text = str(value).strip().replace(",", ".").replace("−", "-")
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return math.nan
