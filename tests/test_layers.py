"""Imports run one way, and everything installs inside the creditnet package."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("cli", "viz", "experiments", "model", "agents", "analysis")


def faults(source, package):
    """The imports in `source` that reach a higher layer, or reach any by an absolute name."""
    above = LAYERS[: LAYERS.index(package.split(".")[1])]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names, relative = [alias.name for alias in node.names], False
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names, relative = [f"{module}.{alias.name}" for alias in node.names], node.level > 0
        else:
            continue
        for name in names:
            parts = name.split(".")
            if parts[1] in above if relative else parts[0] in ("creditnet", *LAYERS):
                yield f"line {node.lineno}: {name}"


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    paths = sorted((ROOT / layer).rglob("*.py"))
    assert paths
    found = [
        f"{path.relative_to(ROOT)}, {fault}"
        for path in paths
        for fault in faults(
            path.read_text(encoding="utf-8"),
            ".".join(["creditnet", *path.parent.relative_to(ROOT).parts]),
        )
    ]
    assert found == []


@pytest.mark.parametrize(
    ("source", "allowed"),
    [
        ("from ..agents import Firm", True),
        ("from .. import analysis", True),
        ("from .view import View", True),
        ("from .. import viz", False),
        ("def late():\n    from ..cli.app import main", False),
        ("import agents", False),
        ("from creditnet.agents import Firm", False),
    ],
)
def test_the_check_tells_the_ways_apart(source, allowed):
    assert (list(faults(source, "creditnet.model")) == []) is allowed


def test_every_layer_is_packaged_inside_creditnet():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    expected = {"creditnet": "namespace", **{f"creditnet.{layer}": layer for layer in LAYERS}}
    assert project["tool"]["setuptools"]["package-dir"] == expected


def test_no_layer_is_installed_under_its_bare_name(tmp_path):
    code = f"""
from importlib.util import find_spec
print([name for name in {LAYERS} if find_spec(name) or not find_spec("creditnet." + name)])
"""
    done = subprocess.run(
        [sys.executable, "-I", "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.strip() == "[]", done.stderr
