"""What the About panel says of an economy."""

import inspect
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ...model import Economy, economy_class

HEADINGS = {
    "period": "How a period works",
    "notice": "Things to notice",
    "try": "Things to try",
    "departures": "How it departs from the paper",
}


@dataclass(frozen=True)
class About:
    """`sections` gives the items under each key of `HEADINGS`."""

    what: str
    citation: str
    sections: dict[str, list[str]] = field(default_factory=dict)


def about(economy: type[Economy]) -> About:
    """A stock economy's page. Any other has its docstring and its `citation`."""
    return _stock().get(economy) or About(
        inspect.cleandoc(economy.__doc__ or "This economy's class has no docstring."),
        economy.citation,
    )


@cache
def _stock() -> dict[type[Economy], About]:
    pages = {}
    for path in Path(__file__).with_name("about").glob("*.toml"):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        sections = {key: data[key] for key in HEADINGS}
        pages[economy_class(path.stem)] = About(data["what"], data["citation"], sections)
    return pages
