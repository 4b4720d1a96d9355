"""A pipe on Windows takes cp1252, which has no Greek."""

import io
import sys

import pytest
import typer

from creditnet.cli import main
from creditnet.cli.app import app
from creditnet.model import economies
from creditnet.support.narrow_output import SPELL_OUT

COMMANDS = sorted(typer.main.get_command(app).commands)


@pytest.fixture
def piped(monkeypatch, tmp_path):
    """Run a command with both its outputs in one cp1252 pipe."""
    monkeypatch.chdir(tmp_path)

    def call(line, code=0):
        pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
        with monkeypatch.context() as patched:
            patched.setattr(sys, "stdout", pipe)
            patched.setattr(sys, "stderr", pipe)
            assert main(line.split()) == code
        return pipe.buffer.getvalue().decode("cp1252")

    return call


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_can_be_read(piped, command):
    text = piped(f"{command} --help")
    assert f"Usage: creditnet {command}" in text
    assert "\\u" not in text


@pytest.mark.parametrize("economy", list(economies()))
def test_every_parameter_can_be_read(piped, economy):
    assert "\\u" not in piped(f"params {economy}")


def test_greek_is_spelt_out(piped):
    assert "DeltaCoVaR" in piped("market-risk --help")
    assert "risk_aversion (psi)" in piped("params early-warning")


def test_a_mistake_in_another_script_is_still_named(piped):
    assert "\\u0431" in piped("params банк", code=2)


def test_a_users_own_prints_survive(piped, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path[:])
    (tmp_path / "prints_greek.py").write_text("print('σ ≤ 1')", encoding="utf-8")
    assert piped("--import prints_greek.py params").startswith("sigma <= 1")
    del sys.modules["prints_greek"]


def test_only_what_the_encoding_lacks_is_changed():
    assert "é × λ".encode("cp1252", SPELL_OUT).decode("cp1252") == "é × lambda"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run interbank --seed 1 --periods 5", "5 periods"),
        ("batch early-warning --runs 2 --seed 1 --periods 5 --workers 1 --out sweep", "sweep"),
        ("stress sample --banks sample --method debtrank", "DebtRank"),
        ("warn sample", "AUROC"),
        ("market-risk sample", "DeltaCoVaR"),
    ],
)
def test_results_can_be_read(piped, line, words):
    text = piped(line)
    assert words in text
    assert "\\u" not in text
