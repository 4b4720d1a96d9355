"""The browser's code and styles as single strings, which is how widgets take them."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

STATIC = Path(__file__).with_name("static")

_IMPORT = re.compile(r'^import [^;]* from "\./([\w.-]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)


@cache
def bundle(entry: str) -> str:
    """A module of static/ and all that it imports, in one scope. `./uplot.js` is the library."""
    parts: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in parts:
            source = _uplot("uPlot.iife.js") if name == "uplot.js" else _read(STATIC / name)
            for imported in _IMPORT.findall(source):
                add(imported)
            parts[name] = _EXPORT.sub("", _IMPORT.sub("", source))

    add(entry)
    return "\n".join(parts.values())


@cache
def styles() -> str:
    """uPlot's style sheet, then ours."""
    return "\n".join([_uplot("uPlot.min.css"), *map(_read, sorted(STATIC.glob("*.css")))])


def _uplot(name: str) -> str:
    spec = find_spec("uplot")  # only its files are wanted, so the package is not imported
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("The dashboard needs the package uplot-python.")
    return _read(Path(spec.origin).with_name("static") / name)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
