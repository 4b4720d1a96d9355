"""One economy's replication: its experiments, claims and figures.

The study of economy `some-name` is the package `some_name` beside this file, which calls
`register_study` when imported. Nothing else needs to know of it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec

from ...model import Economy, InputError, economies, economy_class
from ...support.registry import name_of
from .claims import Claim, Section
from .experiment import Experiment

_STUDIES: dict[str, "Study"] = {}


@dataclass(frozen=True)
class Study:
    """`introduction` tells the reader how the paper was read and what was left out."""

    economy: str
    introduction: str
    experiments: Sequence[Experiment]
    sections: Sequence[Section]

    def __post_init__(self) -> None:
        names = [each.name for each in self.experiments]
        for what, labels in (("experiment", names), ("claim", [c.text for c in self.claims])):
            for label, count in Counter(labels).items():
                if count > 1:
                    raise ValueError(f"The {what} {label!r} is declared {count} times.")

    @property
    def claims(self) -> list[Claim]:
        return [claim for section in self.sections for claim in section.claims]


def register_study(study: Study) -> Study:
    """Make `study` the one that `replicate` runs for its economy."""
    _STUDIES[study.economy] = study
    return study


def study_of(economy: str | type[Economy]) -> Study:
    """The study of an economy. Raises `InputError`."""
    name = name_of(economy_class(economy))
    if study := _find(name):
        return study
    known = ", ".join(each.economy for each in studies())
    raise InputError(f"No claims are declared for {name!r}. Economies with claims: {known}.")


def studies() -> list[Study]:
    """Every study, in the order of the economies."""
    return [study for name in economies() if (study := _find(name))]


def _find(economy: str) -> Study | None:
    package = economy.replace("-", "_")
    if economy not in _STUDIES and package.isidentifier():
        found = find_spec(f".{package}", __package__)
        if found and found.submodule_search_locations:
            import_module(found.name)
    return _STUDIES.get(economy)
