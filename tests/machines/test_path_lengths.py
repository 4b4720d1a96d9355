"""By default, Windows refuses a path of more than 259 characters."""

from importlib.metadata import distribution
from importlib.util import cache_from_source

import pytest
from packaging.requirements import Requirement

LIMIT = 259
ENVIRONMENT = 70  # the length of the virtual environment's own path


def needed_by(name, extras, found):
    """Add to `found` every installed package that this one brings, with its extras."""
    for extra in ("", *extras):
        if (name, extra) not in found:
            found.add((name, extra))
            for each in map(Requirement, distribution(name).requires or ()):
                if not each.marker or each.marker.evaluate({"extra": extra}):
                    needed_by(each.name, each.extras, found)
    return found


def on_windows(file):
    """The path within the environment. What lies outside the packages' folder starts with `..`."""
    if file.parts[0] == "..":
        return "/".join(part for part in file.parts if part != "..")
    return f"Lib/site-packages/{cache_from_source(file) if file.suffix == '.py' else file}"


@pytest.mark.slow
def test_every_dependency_fits():
    names = {name for name, _ in needed_by("creditnet", ["dev"], set())}
    assert "solara-assets" in names
    paths = [on_windows(file) for name in names for file in distribution(name).files or ()]
    assert [path for path in paths if ENVIRONMENT + 1 + len(path) > LIMIT] == []
