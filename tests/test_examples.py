"""Every script in examples/ runs as a user would run it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "examples"
ARGUMENTS = {"monte_carlo_study.py": ["3"]}
EXPECTED = {  # some of what it prints, and the files that it leaves
    "first_run.py": ("over the next five years", ["first-run.png"]),
    "monte_carlo_study.py": ("over 3 seeds", ["monte-carlo-study.csv"]),
    "own_learning_rule.py": ("TrendFollower × 150", []),
    "own_policy.py": ("of quarters", []),
    "preferential_attachment.py": ("Follower: mean k", []),
    "stress_test.py": (
        "What the others lose",
        ["sample-network.xlsx", "worst-failure.png", "worst-failure.xlsx"],
    ),
    "tiny_economy.py": ("Leverage 4: mean output", []),
}


def test_none_is_left_out():
    found = [path.name for path in FOLDER.iterdir() if path.suffix in (".py", ".ipynb")]
    assert sorted(found) == list(EXPECTED)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED)
def test_an_example_runs(name, tmp_path):
    done = subprocess.run(
        [
            sys.executable,
            "-Werror::UserWarning",
            "-Werror::RuntimeWarning",
            FOLDER / name,
            *ARGUMENTS.get(name, []),
        ],
        cwd=tmp_path,
        env={**os.environ, "MPLBACKEND": "Agg", "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",  # as in a pipe on Windows
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    words, files = EXPECTED[name]
    assert words in done.stdout
    assert "nan" not in done.stdout.split()
    assert sorted(path.name for path in tmp_path.iterdir()) == files
