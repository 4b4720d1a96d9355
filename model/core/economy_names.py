"""Finding an economy by its registered name. No type checker can know which class that is."""

from typing import Any

from ...support.errors import InputError, shown
from ...support.registry import lookup, registered
from .simulation import Simulation


def economies() -> dict[str, type[Any]]:
    """Every registered economy by name."""
    return registered(Simulation)


def economy_class(economy: str | type[Simulation]) -> type[Any]:
    """The class meant by a name; a class stands for itself. Raises `InputError`."""
    if isinstance(economy, type) and issubclass(economy, Simulation):
        return economy
    if not isinstance(economy, str):
        raise InputError(f"An economy is a name or a model class, not {shown(economy)}.")
    return lookup("economy", economy, Simulation)
