"""The two ways in: `solara run app.py` in a checkout, and a wheel installed anywhere else."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pandas as pd
import pytest

from creditnet.model import EarlyWarningModel
from tests.browser.driver import serving

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PARTS = PROJECT["tool"]["setuptools"]["package-dir"].values()

# Refuses, and reports, any attempt by the server to reach or look up another host.
GUARD = """
import os, sys

def guard(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        address = arguments[1] if event == "socket.connect" else arguments
        if isinstance(address, tuple) and address[0] not in ("localhost", "127.0.0.1", "::1", None):
            print("OUTSIDE", address[0], file=sys.stderr, flush=True)
            raise OSError("no outside calls")

sys.addaudithook(guard)
"""


@pytest.fixture
def guarded(tmp_path):
    """An environment in which Python runs the guard, and Solara thinks it is new here."""
    (tmp_path / "guard").mkdir()
    (tmp_path / "guard" / "sitecustomize.py").write_text(GUARD, "utf-8")
    kept = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
    return {**kept, "PYTHONPATH": str(tmp_path / "guard"), "SOLARA_HOME": str(tmp_path / "solara")}


def install_wheel(folder):
    """A new environment with the wheel. It borrows this one's dependencies, not the checkout."""
    source, environment = folder / "source", folder / "environment"
    for part in PARTS:
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, source]
    subprocess.run(build, check=True, capture_output=True)
    shutil.rmtree(source)
    venv.create(environment, with_pip=True)
    places = sysconfig.get_paths("venv", vars={"base": environment, "platbase": environment})
    scripts = Path(places["scripts"])
    install = [scripts / "python", "-m", "pip", "install", "--no-deps", "--no-index"]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True)
    Path(places["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    return scripts


def test_the_wheel_runs_and_serves_offline_from_outside_the_checkout(open_tab, guarded, tmp_path):
    scripts = install_wheel(tmp_path)
    for name in ("share", "etc"):  # Solara's assets and widgets install beside the packages
        ours, theirs = Path(sys.prefix, name), tmp_path / "environment" / name
        if sys.platform == "win32":  # where only an administrator may make links
            shutil.copytree(ours, theirs)
        else:
            theirs.symlink_to(ours)
    options = {"cwd": tmp_path, "env": guarded}
    where = [scripts / "python", "-c", "import creditnet.model as m; print(m.__file__)"]
    assert str(tmp_path) in subprocess.check_output(where, text=True, **options)

    run = [scripts / "creditnet", "run", "--seed", "3", "--periods", "20", "--out", "run.csv"]
    first = subprocess.run(run, check=True, capture_output=True, text=True, **options)
    assert "Compiling" in first.stderr
    table = pd.read_csv(tmp_path / "run.csv")
    pd.testing.assert_frame_equal(table, EarlyWarningModel(seed=3).run(20).series(), rtol=1e-12)

    log = tmp_path / "server.log"
    serve = [scripts / "creditnet", "serve", "--no-open", "--port", "{port}"]
    with log.open("w") as errors, serving(serve, stderr=errors, **options) as server:
        tab = open_tab(server.url)
        tab.play_to(303)
        tab.button("Experiments").click()
        tab.page.locator(".cn-invitation").wait_for()
        tab.close()
    assert "OUTSIDE" not in log.read_text("utf-8")
    assert "Traceback" not in log.read_text("utf-8")


def test_solara_run_shows_the_page_and_sends_no_telemetry(open_tab, guarded, tmp_path):
    log = tmp_path / "server.log"
    command = [sys.executable, "-m", "solara", "run", "app.py", "--port", "{port}"]
    command += ["--host", "127.0.0.1", "--no-open", "--no-check-version"]
    with log.open("w") as errors, serving(command, cwd=ROOT, env=guarded, stderr=errors) as server:
        tab = open_tab(server.url)
        tab.click("Step")
        assert tab.period == 301
        fetched = "performance.getEntriesByType('resource').map(each => each.decodedBodySize)"
        assert sum(tab.page.evaluate(fetched)) < 6e6  # Solara's unminified script alone is 13 MB
        tab.close()
    assert "OUTSIDE" not in log.read_text("utf-8")
