"""Public names, parameters and flags may be added, but never removed, renamed or reordered."""

import re
from pathlib import Path

import pytest

from tests.public_surface import broken, pinned, public_objects, surface


def test_every_promise_is_kept():
    promised = pinned()
    assert promised["model.load"] == ["path"]
    assert list(broken(promised, surface())) == []


def test_the_manual_names_every_public_name_and_flag():
    pages = (Path(__file__).parents[1] / "docs").rglob("*.md")
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    code = "\n".join(re.findall(r"```.*?```|`[^`\n]+`", text, re.DOTALL))
    words = set(re.findall(r"--[\w-]+|\w+", code))
    names = {name.rpartition(".")[2] for name in public_objects()}
    flags = {part for parts in surface().values() for part in parts if part.startswith("--")}
    assert (names | flags) - words == set()


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        ({"f": "a b c * x y", "g": ""}, []),
        ({"f": "a b x"}, []),
        ({"g": "a b * x"}, ["f is gone"]),
        ({"f": "a b * y"}, ["f has lost x"]),
        ({"f": "b a * x"}, ["f no longer starts with a, b"]),
        ({"f": "a * b x"}, ["f no longer starts with a, b"]),
    ],
)
def test_only_additions_pass(now, faults):
    found = {name: parts.split() for name, parts in now.items()}
    assert list(broken({"f": ["a", "b", "*", "x"]}, found)) == faults
