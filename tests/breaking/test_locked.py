"""Files that cannot be replaced: open in Excel on Windows, or read-only. And Ctrl-C meanwhile."""

import errno
import io
import os
import shutil
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

from creditnet import own_data
from creditnet.cli import run_outputs
from creditnet.experiments import batch, batch_plots, batches, sensitivities
from creditnet.experiments.replication import folder as replication_folder
from creditnet.model.export import export
from creditnet.support import figure_files
from creditnet.support.safe_writing import replacing, require_writable, write_together
from tests.breaking.support import contents
from tests.core.support import refused
from tests.experiments.walk import Walk

IS_OPEN = "another program, such as Excel, may have it open"
CHANGES = ((os, "replace"), (os, "rename"), (os, "unlink"))
EVERY_WAY = (*CHANGES, (io, "open"))
# A lock that only the last step meets is one that came after every check.
AT_THE_LAST_MOMENT = ((os, "replace"), (os, "unlink"))


@contextmanager
def locked(name, ways=EVERY_WAY):
    """Refuse as Windows does while another program has the file open. Reading is allowed."""
    held = os.path.realpath(name)

    def guarded(function, opens):
        def call(*arguments, **options):
            paths = [each for each in arguments[: 1 if opens else 2] if not isinstance(each, int)]
            mode = options.get("mode", arguments[1] if arguments[1:] else "r")
            reads = opens and set(mode) <= set("rbt")
            if not reads and "dir_fd" not in options and held in map(os.path.realpath, paths):
                error = PermissionError(errno.EACCES, "Access is denied", name)
                error.winerror = None if opens else 32
                raise error
            return function(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for module, way in ways:
            patch.setattr(module, way, guarded(getattr(module, way), way == "open"))
        yield


def everything():
    """The files' bytes, and the folders too, as one left behind would be empty."""
    return contents(), sorted(Path().rglob("*"))


CHANGE = {Path("a"): b"new a", Path("fresh"): b"new", Path("stale"): None, Path("b"): b"new b"}


@pytest.fixture(params=["hard links", "no hard links"])
def before(request, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "no hard links":
        monkeypatch.setattr(os, "link", unsupported)
    for name in ("a", "stale", "b"):
        Path(name).write_text(f"earlier {name}", "utf-8")
    return everything()


def test_without_a_lock_all_changes_are_made_and_nothing_else_is_left(before):
    write_together(CHANGE)
    assert contents() == {"a": b"new a", "fresh": b"new", "b": b"new b"}
    assert len(os.listdir()) == 3  # noqa: PTH208


@pytest.mark.parametrize("ways", [EVERY_WAY, AT_THE_LAST_MOMENT], ids=["early", "late"])
@pytest.mark.parametrize("name", ["a", "stale", "b"])
def test_a_lock_on_any_file_leaves_all_as_they_were(before, name, ways):
    written_at = Path("a").stat().st_mtime_ns
    with refused(f"^Cannot (write|remove) {name}: {IS_OPEN}"), locked(name, ways):
        write_together(CHANGE)
    assert everything() == before
    assert Path("a").stat().st_mtime_ns == written_at


@pytest.mark.parametrize("ways", [CHANGES, [(io, "open")]], ids=["renaming", "opening"])
def test_the_check_finds_a_lock_that_forbids_only_one_thing(ways):
    Path("a").write_text("earlier")
    with refused(f"^Cannot write a: {IS_OPEN}"), locked("a", ways):
        require_writable("a")
    assert contents() == {"a": b"earlier"}


def test_one_file_that_is_locked_while_its_draft_is_written():
    Path("a").write_text("earlier")
    with refused(IS_OPEN), locked("a", AT_THE_LAST_MOMENT), replacing("a") as draft:
        draft.write_text("new")
    assert contents() == {"a": b"earlier"}


def after_each_change(monkeypatch, act):
    """Call `act` whenever a file of `CHANGE` has been replaced or removed."""

    def watched(function):
        def call(*paths, **options):
            function(*paths, **options)
            if "dir_fd" not in options and Path(os.path.relpath(paths[-1])) in CHANGE:
                act()

        return call

    for way in ("replace", "unlink"):
        monkeypatch.setattr(os, way, watched(getattr(os, way)))


@pytest.mark.parametrize("moment", range(len(CHANGE)))
def test_ctrl_c_after_any_change_undoes_them_all(before, monkeypatch, moment):
    moments = count()

    def interrupt():
        if next(moments) == moment:
            raise KeyboardInterrupt

    after_each_change(monkeypatch, interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_together(CHANGE)
    assert everything() == before


def test_a_kill_after_any_change_would_find_every_earlier_file_on_the_disk(before, monkeypatch):
    seen = []
    after_each_change(monkeypatch, lambda: seen.append(contents()))
    write_together(CHANGE)
    assert len(seen) == len(CHANGE)
    for files in seen:
        assert {"a", "b"} <= files.keys()
        assert before[0].items() <= {(Path(name).name, each) for name, each in files.items()}


def test_a_file_that_cannot_be_put_back_is_kept_and_the_error_says_where(before, monkeypatch):
    replace, calls = os.replace, count()

    def only_once(*paths):
        if next(calls):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", only_once)
    with refused(f"^Cannot write b: {IS_OPEN}.* to a could not be undone; .*older-.{{8}}.a"):
        write_together({Path("a"): b"new a", Path("b"): b"new b"})
    [kept] = Path().glob("older-*/*")
    assert kept.read_text("utf-8") == "earlier a"


@pytest.mark.parametrize("name", ["a", "stale", "b"])
def test_a_read_only_file_is_respected(before, name):
    Path(name).chmod(0o444)
    with refused(f"^Cannot (write|remove) {name}: it is read-only"):
        write_together(CHANGE)
    assert everything() == before


@pytest.mark.parametrize("name", ["a.csv", "a.scenario.toml"])
def test_an_export_keeps_a_table_and_its_scenario_together(name):
    export(Walk(seed=1).run(2), "a.csv")
    before = everything()
    with refused(f"^Cannot write {name}: {IS_OPEN}"), locked(name, AT_THE_LAST_MOMENT):
        export(Walk(seed=2).run(3), "a.csv")
    assert everything() == before


# Each command, and the function that does its long work.
COMMANDS = {
    "run walk --seed 1 --out a.csv --plot a.png --save a.npz": (Walk, "step"),
    "batch walk --runs 2 --seed 1 --vary drift=0,1 --out out": (batches, "as_finished"),
    "sensitivity walk --vary drift --statistic mean_level --samples 4 --seed 1 --out out": (
        sensitivities,
        "attempt_all",
    ),
    "stress sample --out a.csv --plot a.png": (own_data, "stress"),
    "warn sample --out a.csv": (own_data, "warn"),
    "market-risk sample --out a.csv --plot a.png": (own_data, "market_risk"),
}


@pytest.fixture
def blank_figures(monkeypatch):
    """Drawing would take most of the time."""
    for module in (figure_files, run_outputs, batches, sensitivities):
        monkeypatch.setattr(module, "figure_bytes", lambda *_: b"figure")
    for name in batch_plots.FIGURE_NAMES:
        monkeypatch.setattr(batch_plots, f"_{name}", lambda *_: None)
    monkeypatch.setattr(run_outputs, "plot_run", lambda _: None)
    for result in (own_data.DataResult, sensitivities.Sensitivity):
        monkeypatch.setattr(result, "plot", lambda _: None)


@pytest.mark.parametrize("line", COMMANDS, ids=lambda line: line.split()[0])
def test_a_command_finds_a_lock_before_its_work_and_survives_one_after(
    cli, blank_figures, monkeypatch, line
):
    if line.startswith("sensitivity"):
        pytest.importorskip("SALib")
    owner, work = COMMANDS[line]
    if owner is own_data:  # the same answer each time, so once is enough
        analyse, answers = getattr(owner, work), []

        def remembered(*arguments, **options):
            answers[:] = answers or [analyse(*arguments, **options)]
            return answers[0]

        monkeypatch.setattr(owner, work, remembered)
    assert cli(line).code == 0
    written_as_it_goes = ("out/.lock", "out/experiment.json", "out/scenario.toml", "out/series/")
    results = [name for name in contents() if not name.startswith(written_as_it_goes)]
    assert len(results) >= 2
    for name in results:
        Path(name).write_bytes(Path(name).read_bytes() + b"# earlier")
    before = everything()

    def assert_refused(name, reason):
        done = cli(line)
        assert (done.code, done.out) == (2, "")
        assert done.err.splitlines()[-1].startswith(f"Error: Cannot write {Path(name)}: {reason}")
        assert everything() == before

    for name in results:
        with locked(name, AT_THE_LAST_MOMENT):
            assert_refused(name, IS_OPEN)
    monkeypatch.setattr(owner, work, lambda *_, **__: pytest.fail("The work began."))
    for name in results:
        with locked(name):
            assert_refused(name, IS_OPEN)
        Path(name).chmod(0o444)
        assert_refused(name, "it is read-only")
        Path(name).chmod(0o644)


def test_a_larger_batch_that_meets_a_lock_keeps_its_runs_for_the_next_try(no_figures):
    batch("walk", 2, seed=1, out="out")
    shutil.copy("out/means.csv", "out/failures.txt")
    before = contents("out")
    with refused(IS_OPEN), locked("out/means.csv"):
        batch("walk", 4, seed=1, out="out")
    assert contents("out") == before
    with refused(IS_OPEN), locked("out/means.csv", AT_THE_LAST_MOMENT):
        batch("walk", 4, seed=1, out="out")
    assert {name for name, _ in before.items() - contents("out").items()} == {"experiment.json"}
    assert batch("walk", 4, seed=1, out="out").reused == 4


@pytest.mark.parametrize("name", ["report.html", "claims.csv", "replication.json"])
def test_a_replication(cli, replications, monkeypatch, name):
    replication_folder.write_folder(replications, "out")
    before = everything()
    replications[0].seed = 2
    monkeypatch.setattr(replication_folder, "claims_csv", lambda _: "other claims")
    with refused(f"{name}: {IS_OPEN}"), locked(f"out/{name}", AT_THE_LAST_MOMENT):
        replication_folder.write_folder(replications, "out")
    monkeypatch.setattr(replication_folder, "run_studies", lambda *_, **__: pytest.fail("It ran."))
    with locked(f"out/{name}"):
        assert f"{name}: {IS_OPEN}" in cli("replicate early-warning --quick --out out").err
    assert everything() == before
