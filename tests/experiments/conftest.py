import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from creditnet.cli import main
from creditnet.support import registry
from tests.experiments.walk import Walk


@pytest.fixture(autouse=True)
def own_folder_and_registry(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_CLASSES", {**registry._CLASSES, "walk": Walk})


@pytest.fixture
def cli(capsys):
    def call(line, *more):
        code = main([*line.split(), *more])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return call


@pytest.fixture
def start():
    """Start Python in a process of its own, which ends with the test."""
    started = []

    def launch(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, **options}
        started.append(subprocess.Popen([sys.executable, *arguments], text=True, **options))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()
        if process.stdout:
            process.stdout.close()


@pytest.fixture
def start_cli(start):
    """Start `creditnet`, with the walk as a user's own file."""
    source = Path(__file__).with_name("walk.py").read_text("utf-8")
    registration = "\nfrom creditnet.model import register\nregister('walk')(Walk)\n"
    Path("own_walk.py").write_text(source + registration, "utf-8")
    return lambda line: start("-m", "creditnet.cli", "--import", "own_walk.py", *line.split())


@pytest.fixture
def wait_for():
    def wait(condition, *processes):
        deadline = time.monotonic() + 400
        while not condition():
            for process in processes:
                assert process.poll() is None, process.stdout and process.stdout.read()
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait


@pytest.fixture
def begun(monkeypatch, tmp_path):
    """The seed and process of each walk begun so far."""
    log = tmp_path / "begun.log"
    log.touch()
    monkeypatch.setenv("WALK_LOG", str(log))
    return lambda: [tuple(map(int, line.split())) for line in log.read_text("utf-8").splitlines()]
