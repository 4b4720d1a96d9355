"""How an economy declares the series that it records."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from ...support.errors import unknown

Measure = TypeVar("Measure", bound=Callable[[Any], float])


@dataclass(frozen=True)
class Series:
    """One column of `model.series()`."""

    name: str
    label: str
    unit: str
    meaning: str
    dtype: type[float] | type[int]
    measure: Callable[[Any], float]


class SeriesTable(dict[str, Series]):
    """An economy's series by name. `SeriesTable(other)` starts from a copy of another's."""

    def add(
        self, label: str, unit: str, dtype: type[float] | type[int] = float
    ) -> Callable[[Measure], Measure]:
        """Decorate a function of the model. Its name and docstring are those of the series."""

        def declare(measure: Measure) -> Measure:
            meaning = " ".join((measure.__doc__ or "").split())
            self[measure.__name__] = Series(measure.__name__, label, unit, meaning, dtype, measure)
            return measure

        return declare

    def named(self, name: object) -> Series:
        """The series that a user asked for. Raises `InputError`."""
        if not isinstance(name, str) or name not in self:
            raise unknown("series", name, self)
        return self[name]
