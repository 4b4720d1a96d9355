"""A computer lab: neither the install nor the home folder can be written to."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sets POSIX permissions")

ROOT = Path(__file__).parents[2]
WHERE = "import creditnet, os; print(os.environ.get('NUMBA_CACHE_DIR', ''))"
CACHE_SETTINGS = ("XDG_", "NUMBA_CACHE_DIR", "MPLCONFIGDIR", "IPYTHONDIR", "SOLARA_HOME")


def bound_by_permissions():
    """What must come before a command, since root may otherwise write anywhere."""
    if os.geteuid():
        return []
    if not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to give up its rights")
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"]


@pytest.fixture(scope="module")
def install(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for package, part in project["tool"]["setuptools"]["package-dir"].items():
        target = site.joinpath(*package.split("."))
        shutil.copytree(ROOT / part, target, ignore=shutil.ignore_patterns("__pycache__"))
    folders = [each for each in site.rglob("*") if each.is_dir()]
    for folder in folders:
        folder.chmod(0o555)
    yield site
    for folder in folders:
        folder.chmod(0o755)


class Lab:
    def __init__(self, install, folder):
        self.home, self.temporary, self.work = (folder / each for each in ("home", "tmp", "work"))
        self.home.mkdir(0o555)
        self.temporary.mkdir()
        self.work.mkdir()
        self.spare = self.temporary / f"creditnet-{os.geteuid()}"
        kept = {k: v for k, v in os.environ.items() if not k.startswith(CACHE_SETTINGS)}
        self.env = kept | {"HOME": self.home, "TMPDIR": self.temporary, "PYTHONPATH": install}

    def python(self, *arguments, **env):
        """What it printed, and the lines that it wrote to stderr."""
        done = subprocess.run(
            [*bound_by_permissions(), sys.executable, *arguments],
            cwd=self.work,
            env=self.env | env,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), done.stderr.splitlines()


@pytest.fixture
def lab(install, tmp_path):
    return Lab(install, tmp_path)


def test_compiled_code_goes_to_a_private_folder_and_one_line_says_so(lab):
    where, [line] = lab.python("-c", WHERE)
    assert Path(where).parent == lab.spare
    assert lab.spare.stat().st_mode & 0o777 == 0o700
    assert "read-only" in line
    assert str(lab.spare) in line


def test_a_writable_home_is_used_in_silence(lab):
    lab.home.chmod(0o755)
    where, said = lab.python("-c", WHERE)
    assert (Path(where).is_relative_to(lab.home), said) == (True, [])


def test_a_folder_that_the_user_names_is_used_in_silence(lab):
    assert lab.python("-c", WHERE, NUMBA_CACHE_DIR=lab.work) == (str(lab.work), [])


@pytest.mark.parametrize("flaw", ["open to others", "a link", "a file", "another's"])
def test_a_folder_that_others_could_have_filled_is_not_used(lab, flaw):
    if flaw == "a link":
        lab.work.chmod(0o700)
        lab.spare.symlink_to(lab.work)
    elif flaw == "a file":
        lab.spare.touch(0o700)
    else:
        lab.spare.mkdir(0o700)
    if flaw == "open to others":
        lab.spare.chmod(0o777)
    elif flaw == "another's":
        if os.geteuid():
            pytest.skip("only root can give a folder away")
        os.chown(lab.spare, 65534, 65534)
    where, [line] = lab.python("-c", WHERE)
    assert Path(where).parent != lab.spare
    assert "every time" in line
    assert list(lab.temporary.iterdir()) == [lab.spare]  # it has cleared up


@pytest.mark.slow
def test_a_script_that_imports_numba_first_runs(lab):
    script = "import numba; from creditnet.model import EarlyWarningModel as M; print(M().period)"
    out, said = lab.python("-c", script)
    assert (out, len(said)) == ("0", 1)


@pytest.mark.slow
def test_runs_plots_workers_and_the_server_say_one_line_each(lab):
    for line in (
        "run --seed 1 --periods 20 --plot run.png",
        "batch early-warning --runs 2 --seed 1 --periods 20 --workers 2 --out sweep",
    ):
        _, said = lab.python("-m", "creditnet.cli", *line.split())
        assert len(said) == 1, said
    _, said = lab.python("-c", "import creditnet, solara.server.starlette, creditnet.viz.served")
    assert len(said) == 1, said
    assert (lab.work / "run.png").exists()
    assert list(lab.spare.rglob("*.nbi"))
