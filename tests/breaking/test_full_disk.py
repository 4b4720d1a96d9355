"""Every writer on a disk that takes no more: the system itself refuses the write."""

import errno
import gc
import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from creditnet.experiments import batch, batches, sensitivities, stress
from creditnet.experiments.replication import folder as replication_folder
from creditnet.model.export import export
from creditnet.own_data import sample_path
from creditnet.support.blank_figure import new_figure
from creditnet.support.figure_files import save_figure
from creditnet.support.safe_writing import write_together
from tests.breaking.support import contents
from tests.core.support import refused, small
from tests.experiments.walk import Walk

resource = pytest.importorskip("resource", reason="limits the size of files as POSIX does")
pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


@contextmanager
def room_for(size):
    """No file grows beyond `size` bytes."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture(autouse=True)
def own_temporary_folder(monkeypatch, tmp_path):
    """So that what a library leaves there shows."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    # A module first imported on the full disk would leave cut-off bytecode, and stay broken.
    monkeypatch.setattr(sys, "dont_write_bytecode", True)


@pytest.fixture(scope="module")
def result():
    """Made before the disk fills, as are the compiled code and the list of fonts."""
    small().run(2)
    new_figure(1, 1)
    return stress(sample_path("exposures"), sample_path("banks"))


WRITERS = {
    "a.npz": lambda path, _: Walk(seed=1).save(path),
    "a.toml": lambda path, _: Walk(seed=1).to_scenario().write(path),
    **{
        f"a{suffix}": lambda path, _: export(Walk(seed=1).run(), path)
        for suffix in (".csv", ".parquet")
    },
    **{
        f"a{suffix}": lambda path, _: save_figure(new_figure(1, 1), path)
        for suffix in (".png", ".svg", ".pdf")
    },
    **{f"b{s}": lambda path, result: result.save(path) for s in (".csv", ".parquet", ".json")},
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_written_from_python(name, result):
    Path(name).write_text("earlier")
    with refused(f"^Cannot write {name}: file too large"), room_for(50):
        WRITERS[name](name, result)
    assert contents() == {name: b"earlier"}


@pytest.mark.parametrize("periods", [1, 1000], ids=["as a sheet is closed", "in the rows"])
def test_a_workbook_whose_sheets_fill_the_temporary_folder(periods):
    Path("a.xlsx").write_text("earlier")
    with refused(r"\.xlsx file in the temporary folder .*temporary: file too large"), room_for(50):
        export(Walk(seed=1).run(periods), "a.xlsx")
    gc.collect(1)
    assert contents() == {"a.xlsx": b"earlier"}


RUN = "run early-warning --seed 1 --periods 1 --set n_firms=8 --set n_banks=3 --out a.csv"


@pytest.mark.parametrize(
    "line",
    [
        f"{RUN} --save a.npz",
        f"{RUN} --animate a.gif",
        "run walk --seed 1 --out a.csv --plot a.png",
        "stress sample --banks sample --out a.csv --plot a.svg",
    ],
)
def test_a_command_whose_last_file_does_not_fit_replaces_none(cli, result, line):
    last = line.split()[-1]
    for name in ("a.csv", last):
        Path(name).write_text("earlier")
    with room_for(3000):
        done = cli(line)
    assert (done.code, done.out) == (2, "")
    assert done.err.endswith(f"Error: Cannot write {last}: file too large.\n")
    assert contents() == {"a.csv": b"earlier", last: b"earlier"}


def test_a_disk_that_is_full_already_is_refused_before_the_run(cli, monkeypatch):
    monkeypatch.setattr(Walk, "step", lambda _: pytest.fail("A period ran."))
    with room_for(0):
        done = cli("run walk --seed 1 --save a.npz")
    assert (done.code, done.err) == (2, "Error: Cannot write a.npz: file too large.\n")


@pytest.mark.parametrize("full_at", [0, 1])
def test_a_disk_that_owns_up_only_when_flushed(monkeypatch, full_at):
    flushed = []

    def fsync(descriptor):
        flushed.append(os.fstat(descriptor).st_size)
        if flushed[-1] == full_at + 1:
            raise OSError(errno.EDQUOT, "Disk quota exceeded")

    for name in ("0", "1"):
        Path(name).write_text("earlier")
    monkeypatch.setattr(os, "fsync", fsync)
    with refused(f"Cannot write {full_at}: disk quota exceeded"):
        write_together({Path("0"): b"x", Path("1"): b"xx"})
    assert contents() == {"0": b"earlier", "1": b"earlier"}


def test_a_batch_stops_at_any_file_and_resumes_to_the_same_folder(monkeypatch):
    monkeypatch.setattr(batches, "batch_figures", lambda *_: [("series", new_figure(9, 9))])
    batch("walk", 2, seed=1, out="whole")
    whole, stopped_at = contents("whole"), set()
    for size in sorted({len(each) for each in whole.values()} - {0}):
        with refused("Cannot write out.*: file too large"), room_for(size - 1):
            batch("walk", 2, seed=1, out=f"out{size}")
        kept = contents(f"out{size}")
        assert kept.items() < whole.items()
        stopped_at.add(len(kept))
        batch("walk", 2, seed=1, out=f"out{size}")
        assert contents(f"out{size}") == whole
    assert len(stopped_at) >= 3


def test_a_sensitivity_analysis(monkeypatch):
    pytest.importorskip("SALib")

    def analyse():
        sensitivities.sensitivity("walk", ["drift"], "mean_level", samples=8, seed=1, out="out")

    monkeypatch.setattr(sensitivities.Sensitivity, "plot", lambda _: new_figure(1, 1))
    analyse()
    before = contents()
    with refused(r"Cannot write out.runs\.csv: file too large"), room_for(50):
        analyse()
    assert contents() == before


def test_a_replication(replications, monkeypatch):
    replication_folder.write_folder(replications, "out")
    before = contents()
    monkeypatch.setattr(replication_folder, "claims_csv", lambda _: "x" * 100)
    with refused(r"Cannot write out.claims\.csv: file too large"), room_for(50):
        replication_folder.write_folder(replications, "out")
    assert contents() == before
