"""Which tests each way of calling pytest chooses, tried on a small suite with our conftest."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SUITE = """
import pytest

def test_short(): ...

@pytest.mark.slow
def test_long(): ...
"""


@pytest.mark.parametrize(
    ("arguments", "chosen"),
    [
        ([], ["short"]),
        (["suite"], ["short"]),
        (["-m", "slow"], ["long"]),
        (["-m", "slow or not slow"], ["short", "long"]),
        (["suite/test_it.py"], ["short", "long"]),
        (["suite/test_it.py::test_long"], ["long"]),
        (["-k", "long"], ["long"]),
    ],
    ids=str,
)
def test_slow_tests_run_only_when_asked_for(arguments, chosen, tmp_path, monkeypatch):
    (suite := tmp_path / "suite").mkdir()
    (suite / "test_it.py").write_text(SUITE, "utf-8")
    shutil.copy(Path(__file__).with_name("conftest.py"), suite)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # they take a second to import
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", *arguments]
    listed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    lines = listed.stdout.splitlines()
    assert [
        line.removeprefix("suite/test_it.py::test_") for line in lines[: lines.index("")]
    ] == chosen
