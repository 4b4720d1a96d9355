"""Saved runs and result folders with parts lost or changed. No damage passes for a result."""

from pathlib import Path

import numpy as np
import pytest

from creditnet.experiments import batch, replicate
from creditnet.experiments.design import Design
from creditnet.experiments.replication.folder import write_folder
from creditnet.experiments.results.stored_runs import StoredRuns
from creditnet.model import InputError
from creditnet.model.core.saving import load_bytes
from tests.breaking.support import closed_run, contents, flipped, opened_run
from tests.core.support import refused
from tests.formats.test_formats import FIRST
from tests.formats.write import SMALL


def parts_of(economy):
    return opened_run((FIRST / f"{economy}.npz").read_bytes())


def assert_refused(header, arrays, message):
    with refused(rf"^Cannot load a\.npz: .*{message}"):
        load_bytes(closed_run(header, arrays), "a.npz", lambda _: None)


@pytest.mark.parametrize(
    "name",
    ["sector/firm/scores", "sector/bank/born", "sector/bank/serial", "attribute/closing_degrees"],
)
def test_a_lost_array_does_not_start_again_from_zero(name):
    header, arrays = parts_of("early-warning")
    del arrays[name]
    assert_refused(header, arrays, f"{name.split('/')[-1]}' is missing")


@pytest.mark.parametrize("economy", SMALL)
def test_no_link_leads_compiled_code_outside_a_sector(economy):
    header, arrays = parts_of(economy)
    for role, row in (("creditor", -1), ("debtor", 18)):
        stray = arrays["ledger/0/loans"].copy()
        stray[role][-1] = row
        assert_refused(header, {**arrays, "ledger/0/loans": stray}, f"{role} that does not exist")


@pytest.mark.parametrize(
    ("economy", "name", "change"),
    [
        ("supply-chain", "attribute/ended_avalanches", lambda values: values[:0]),
        ("supply-chain", "attribute/ended_avalanches", lambda values: values.astype(str)),
        ("supply-chain", "log_unit", str),
        ("policy", "attribute/closing_degrees", lambda values: values[1:]),
        ("policy", "sector/firm/past_profits", lambda values: values[..., 1:]),
        ("policy", "sector/firm/strategy", lambda values: values.astype(np.int32)),
        ("policy", "ledger/0/loans", lambda rows: rows[None]),
        ("accelerator", "shock_toll", list),
        ("interbank", "price_level", lambda _: None),
    ],
)
def test_a_part_of_another_shape_or_type(economy, name, change):
    header, arrays = parts_of(economy)
    owner = arrays if name in arrays else header["attributes"]
    owner[name] = change(owner[name])
    assert_refused(header, arrays, f"{name.split('/')[-1]}.* does not fit")


@pytest.fixture
def whole(no_figures):
    batch("walk", 2, seed=1, out="whole")
    return contents("whole")


def test_any_flipped_bit_in_a_runs_file_is_noticed(whole):
    files = StoredRuns(Path("whole/series"), Design("walk", 2, None, 1, None, None))
    assert files.read(0) is not None
    content = whole["series/run-000000.parquet"]
    for at in range(0, len(content), 3):
        Path("whole/series/run-000000.parquet").write_bytes(flipped(content, at))
        assert files.read(0) is None, at


DAMAGE = {
    "lost": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:-9]),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_rerun_mends_every_file_but_the_record(whole, damage):
    for name in whole.keys() - {"experiment.json", "series/run-000000.parquet"}:
        DAMAGE[damage](Path("whole", name))
    assert batch("walk", 2, out="whole").reused == 1
    assert contents("whole") == whole
    DAMAGE[damage](Path("whole/experiment.json"))
    before = contents()
    with refused(r"Cannot use whole\. .*experiment\.json"):
        batch("walk", 2, out="whole")
    assert contents() == before


@pytest.mark.parametrize("seed", [b"3", b"-1", b'"x"', b"[" * 900 + b"]" * 900], ids=len)
def test_a_damaged_seed_does_not_replace_the_runs(whole, seed):
    record = whole["experiment.json"].replace(b'"seed": 1', b'"seed": ' + seed)
    Path("whole/experiment.json").write_bytes(record)
    before = contents()
    with refused(r"whole.*experiment\.json.* damaged"):
        batch("walk", 2, out="whole")
    assert contents() == before


@pytest.mark.parametrize("damage", DAMAGE)
def test_the_series_of_a_finished_batch_name_a_damaged_file(no_figures, damage):
    done = batch("walk", 2, seed=1, out="drift=0")
    assert list(done.series()) == ["run", "seed", "period", "level"]
    DAMAGE[damage](Path("drift=0/series/run-000001.parquet"))
    with refused(r"run-000001\.parquet: (it is damaged|no such file)"):
        done.series()


@pytest.mark.parametrize("name", ["failures.txt", "means.csv", "series/run-000000.parquet"])
def test_a_folder_in_a_files_place(whole, name):
    Path("whole", name).unlink(missing_ok=True)
    Path("whole", name).mkdir()
    with refused(f"Cannot .*{Path(name).name}"):
        batch("walk", 2, out="whole")


def test_a_replication_replaces_its_own_files_and_leaves_others(replications):
    write_folder(replications, "out")
    Path("out/notes.txt").write_text("mine")
    Path("out/claims.csv").unlink()
    replications[0].seed = 2
    write_folder(replications, "out")
    found = contents("out")
    assert (found["report.html"], found["notes.txt"]) == (b"report of seed 2", b"mine")


@pytest.mark.parametrize("name", ["report.html", "claims.csv", "replication.json"])
def test_a_replication_replaces_no_file_that_a_user_wrote_or_edited(replications, name):
    write_folder(replications, "edited")
    Path("foreign").mkdir()
    for out in ("edited", "foreign"):
        Path(out, name).write_text('{"mine": 1}')
        before = contents()
        with refused(f"Cannot write {out}.{name}: the file there was edited, or no replication"):
            replicate("policy", out=out, progress=lambda *_: pytest.fail("A run was made."))
        with pytest.raises(InputError):
            write_folder(replications, out)  # as if it had appeared during the runs
        assert contents() == before


def test_a_replication_in_a_newer_format_is_left_alone(replications):
    Path("out").mkdir()
    Path("out/replication.json").write_text('{"format": 3, "creditnet": "9"}')
    with refused(r"replication\.json\. It is in format 3.*upgrade"):
        write_folder(replications, "out")
