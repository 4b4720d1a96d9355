"""What the About panel says of an economy."""

import inspect
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ...agents.registry import name_of
from ...model import Economy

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
    return _stock().get(name_of(economy)) or About(
        inspect.cleandoc(economy.__doc__ or "This economy's class has no docstring."),
        economy.citation,
    )


@cache
def _stock() -> dict[str, About]:
    pages = {}
    for path in Path(__file__).with_name("about").glob("*.toml"):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        pages[path.stem] = About(data["what"], data["citation"], {n: data[n] for n in HEADINGS})
    return pages
