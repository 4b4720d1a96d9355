"""Imports run one way, and everything installs inside the creditnet package."""

import ast
import subprocess
import sys
import tomllib
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("cli", "viz", "experiments", "own_data", "model", "agents", "analysis", "support")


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


def imported_files(path, source):
    """The source files that a file imports: at the top, in a function, or for types alone."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                tried = [module / alias.name, module]
                files = [f for t in tried for f in (t.with_suffix(".py"), t / "__init__.py")]
                yield next(each for each in files if each.is_file())


def test_no_files_import_each_other_in_a_circle():
    paths = [path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")]
    imports = {path: imported_files(path, path.read_text(encoding="utf-8")) for path in paths}
    graph = nx.DiGraph((path, other) for path in paths for other in imports[path])
    assert graph.has_edge(ROOT / "model/core/economy.py", ROOT / "model/core/saving.py")
    assert graph.has_edge(ROOT / "support/blank_figure.py", ROOT / "support/notebook_figure.py")
    assert [each for each in nx.strongly_connected_components(graph) if len(each) > 1] == []


def test_an_economy_has_one_name():
    def folders(parent):
        return {path.parent.name for path in (ROOT / parent).glob("*/*.py")}

    names = {"early_warning", "policy", "accelerator", "supply_chain", "interbank"}
    assert folders("agents") == folders("model") == {"core", *names}
    assert folders("experiments/replication") == names <= folders("tests")
    assert {page.stem.replace("-", "_") for page in (ROOT / "docs/economies").iterdir()} == names


def test_no_two_classes_share_a_name():
    classes = Counter(
        node.name
        for layer in LAYERS
        for path in (ROOT / layer).rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert classes["Table"] == 1
    assert [name for name, count in classes.items() if count > 1] == []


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
