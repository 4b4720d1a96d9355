"""A mistake gets one line and exit code 2, before any period runs, and harms no file."""

import errno
from pathlib import Path

import pytest

from creditnet.model import EarlyWarningModel

FILES = {
    "old.csv": "kept",
    "old.png": "kept",
    "mine.scenario.toml": 'economy = "early-warning"\n',
    "scenario.csv": 'economy = "early-warning"\n',
    "broken.toml": "economy = \n",
    "pasted.toml": 'economy =\xa0"early-warning"\n',
    "typo.toml": 'economy = "early-warning"\nsed = 1\n',
    "future.toml": 'format = 99\neconomy = "early-warning"\n',
    "damaged.npz": "not an archive",
    "raises.py": "x = 1\n1 / 0\n",
    "json.py": "",
}


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def files(cli, monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    Path("folder.csv").mkdir()
    EarlyWarningModel(seed=1, n_firms=5, n_banks=2).save("saved.npz")
    return contents()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("rnu", "'run'"),
        ("run --perods 3", "--periods"),
        ("run --seed", "requires an argument"),
        ("run early-warning extra", "extra"),
        ("run --import raises.py", "before the command"),
        ("run early-warnign --out old.csv", "did you mean 'early-warning'"),
        ("params early-warnign", "did you mean 'early-warning'"),
        ("run --set payot=0.3 --out old.csv", "did you mean 'payout'"),
        ("run --set psi=0.3", "did you mean 'risk_aversion'"),
        ("run --set payout", "NAME=VALUE"),
        ("run --set =3", "NAME=VALUE"),
        ("run --set payout=2 --out old.csv", "payout must be a number above 0 and below 1"),
        ("run --set payout=nan", "payout must be"),
        ("run --set payout=[/bold]:smile:", "'[/bold]:smile:'"),
        ("run --set search=bank", "did you mean 'banks'"),
        ("run --set n_firms=2.5", "whole number"),
        ("run --set n_firms=1000000000", "from 1 to 2,000,000"),
        ("run --periods -1", "periods must be"),
        ("run --periods 99999999999", "to 1,000,000"),
        ("run --seed abc", "seed must be"),
        ("run --out a.txt", ".csv, .parquet, .xlsx, .gexf or .graphml"),
        ("run --out=", ".csv, .parquet, .xlsx, .gexf or .graphml"),
        ("run --out old.csv --plot a.bmp", ".png, .svg or .pdf"),
        ("run --save a.zip", "end in .npz"),
        ("run --out old.csv --plot nowhere/a.png", "nowhere"),
        ("run --out old.csv/a.csv", "Cannot write"),
        ("run --out folder.csv", "folder"),
        pytest.param(f"run --out {'a' * 300}.csv", "Cannot write", id="long name"),
        ("run --out mine.csv", "mine.scenario.toml"),
        ("run mine.scenario.toml --out mine.csv", "mine.scenario.toml"),
        ("run scenario.csv --out scenario.csv", "which it reads"),
        ("run missing.toml", "Cannot read missing.toml"),
        ("run folder.csv", "Cannot read folder.csv"),
        ("run broken.toml", "line 1"),
        ("run pasted.toml", "no-break spaces"),
        ("run typo.toml", "did you mean 'seed'"),
        ("run future.toml", "upgrade"),
        ("run damaged.npz --save damaged.npz", "damaged"),
        ("run saved.npz --seed 2", "--seed"),
        ("run saved.npz --set n_firms=9 --save saved.npz", "cannot change"),
        ("--import missing.py run", "no such file"),
        ("--import no_such_module run", "No module named"),
        ("--import raises.py run", "line 2: ZeroDivisionError"),
        ("--import json.py run", "rename"),
    ],
)
def test_refused_at_once(cli, files, monkeypatch, line, words):
    monkeypatch.setattr(EarlyWarningModel, "step", lambda _: pytest.fail("a period ran"))
    done = cli(line)
    assert (done.code, done.out) == (2, "")
    assert done.err.startswith("Error: ")
    assert done.err.count("\n") == 1
    assert words in done.err
    assert contents() == files


def test_a_files_name_cannot_break_the_line_or_steer_the_terminal(cli):
    assert cli("run", "a\n\x1b[2J.toml").err.startswith(r"Error: Cannot read a\n\x1b[2J.toml")


def test_a_full_disk_at_the_last_file_leaves_all_as_they_were(cli, files, monkeypatch):
    def savez(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("numpy.savez", savez)
    done = cli("run --seed 1 --periods 2 --out old.csv --plot old.png --save saved.npz")
    assert (done.code, done.err) == (2, "Error: Cannot write saved.npz: no space left on device.\n")
    assert contents() == files


@pytest.mark.parametrize("in_compiled_code", [False, True])
def test_ctrl_c_ends_quietly_and_writes_nothing(cli, files, monkeypatch, in_compiled_code):
    def step(_):
        if in_compiled_code:
            raise SystemError("returned a result with an exception set") from KeyboardInterrupt()
        raise KeyboardInterrupt

    monkeypatch.setattr(EarlyWarningModel, "step", step)
    done = cli("run --seed 1 --out old.csv")
    assert (done.code, done.out, done.err) == (130, "", "")
    assert contents() == files


def test_a_fault_in_the_code_is_not_passed_off_as_bad_input(cli, monkeypatch):
    monkeypatch.setattr(EarlyWarningModel, "step", lambda _: int("x"))
    with pytest.raises(ValueError, match="invalid literal"):
        cli("run")
