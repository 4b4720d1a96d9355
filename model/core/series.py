"""How an economy declares the series that it records."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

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

    @property
    def may_be_undefined(self) -> bool:
        """A user's series may be NaN. In a stock one, that means that the economy has exploded."""
        function = getattr(self.measure, "func", self.measure)
        return not str(getattr(function, "__module__", "")).startswith("creditnet.model.")


class SeriesTable(dict[str, Series]):
    """An economy's series by name. `SeriesTable(other)` starts from a copy of another's."""

    def add(
        self, label: str, unit: str, dtype: type[float] | type[int] = float
    ) -> Callable[[Measure], Measure]:
        """Decorate a function of the model. Its name and docstring are those of the series."""

        def declare(measure: Measure) -> Measure:
            meaning = " ".join((measure.__doc__ or "").split())
            self._declare(Series(measure.__name__, label, unit, meaning, dtype, measure))
            return measure

        return declare

    def handed_down_to(self, heir: type) -> "SeriesTable":
        """A subclass's own copy. What is added here later reaches it, but not the other way."""
        _INHERITED[heir] = self
        return SeriesTable(self)

    def _declare(self, series: Series) -> None:
        replaced, self[series.name] = self.get(series.name), series
        for heir, table in list(_INHERITED.items()):
            if table is self and heir.recorded.get(series.name) is replaced:
                heir.recorded._declare(series)

    def named(self, name: object) -> Series:
        """The series that a user asked for. Raises `InputError`."""
        if not isinstance(name, str) or name not in self:
            raise unknown("series", name, self)
        return self[name]


_INHERITED: WeakKeyDictionary[Any, SeriesTable] = WeakKeyDictionary()
