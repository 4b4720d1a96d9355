"""Saved runs."""

import io
import json
import zipfile

import numpy as np
import pytest

from creditnet.model import CutEquity, FailLargest, InputError, Intervention, load
from tests.core.support import assert_same, refused, reloaded, small


@pytest.fixture
def saved(tmp_path):
    small().run(5).save(tmp_path / "run.npz")
    return tmp_path / "run.npz"


@pytest.mark.parametrize("periods", [0, 12])
def test_a_saved_run_goes_on_bit_for_bit(periods, tmp_path):
    model = small()
    model.plan(Intervention(5, {"risk_aversion": 0.4}), Intervention(15, shock=FailLargest()))
    model.run(periods).set(carry_over=0.8)
    model.shock(FailLargest("firm"))
    model.shock(CutEquity("bank", 0.5))
    twin = reloaded(reloaded(model, tmp_path), tmp_path)
    assert_same(model, twin)
    assert (twin.applied, twin.pending, twin.steps) == (model.applied, model.pending, periods)
    assert twin.firms.exits.tolist() == model.firms.exits.tolist()
    assert_same(model.run(20), twin.run(20))
    assert twin.to_scenario() == model.to_scenario()


def test_edits_by_hand_are_saved(tmp_path):
    model = small().run(5)
    model.firms[2].equity, model.firms[2].tags = 9, ["watch", {"since": np.int64(5)}, None]
    model.title_of_study = "ψ = 0"
    twin = reloaded(model, tmp_path)
    assert (twin.firms[2].equity, twin.firms[2].tags) == (9, ["watch", {"since": 5}, None])
    assert twin.title_of_study == "ψ = 0"


def test_the_file_holds_data_only_under_the_name_given(tmp_path):
    small().run(3).save(tmp_path / "my run")
    assert [path.name for path in tmp_path.iterdir()] == ["my run"]
    with np.load(tmp_path / "my run", allow_pickle=False) as arrays:
        assert not any(each.dtype.hasobject for each in arrays.values())
        assert arrays["series/period"].tolist() == [1, 2, 3]


def test_a_failed_save_keeps_the_old_file(saved, monkeypatch):
    def fill_the_disk(file, **arrays):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(np, "savez", fill_the_disk)
    with refused("no space left"):
        small().save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize("name", ["missing/run.npz", "."])
def test_paths_that_are_no_file(name, tmp_path):
    with refused("Cannot write"):
        small().save(tmp_path / name)
    with refused("Cannot load"):
        load(tmp_path / name)


@pytest.mark.parametrize("kept", [0, 0.001, 0.5, 0.999])
def test_a_truncated_file(saved, kept):
    content = saved.read_bytes()
    saved.write_bytes(content[: int(kept * len(content))])
    with refused(r"run\.npz: it is damaged"):
        load(saved)


@pytest.mark.parametrize("write", [np.savez, np.savez_compressed])
def test_a_flipped_bit_is_refused_or_harmless(saved, write):
    with np.load(saved) as file:
        arrays = dict(file)
    write(saved, **arrays)
    content, expected = saved.read_bytes(), load(saved).run(2)
    refusals = 0
    for at in np.linspace(0, len(content) - 1, 40, dtype=int):
        damaged = bytearray(content)
        damaged[at] ^= 1 << (at % 8)
        saved.write_bytes(damaged)
        try:
            assert_same(load(saved).run(2), expected)
        except InputError as error:
            assert "\n" not in str(error)
            refusals += 1
    assert refusals > 20


def stray_link(arrays, header):
    arrays["ledger/0/loans"]["debtor"][0] = 40


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda a, h: h.update(format=3), "format 3.*upgrade creditnet"),
        (lambda a, h: h["scenario"].update(format=3), "format 3.*upgrade creditnet"),
        (lambda a, h: h["scenario"].update(economy="os.system"), "Unknown economy"),
        (lambda a, h: h["scenario"]["parameters"].update(n_firms=10**10), "n_firms must be"),
        (lambda a, h: h["scenario"]["parameters"].update(n_firms=41), "does not fit"),
        (lambda a, h: h["scenario"].update(periods=6), "series 'period'"),
        (lambda a, h: h["attributes"].update(step=1), "would overwrite"),
        (lambda a, h: h.pop("streams"), "damaged"),
        (lambda a, h: a.pop("sector/firm/equity"), "'equity' is missing"),
        (lambda a, h: a.pop("series/k"), "series 'k'"),
        (lambda a, h: a["sector/firm/strategy"].fill(15), "out of range"),
        (lambda a, h: a.update(extra=np.array([print])), "not of the size|damaged"),
        (stray_link, "debtor that does not exist"),
    ],
)
def test_contents_that_do_not_fit(saved, edit, message):
    with np.load(saved) as file:
        arrays = dict(file)
    header = json.loads(arrays["header"].tobytes())
    edit(arrays, header)
    np.savez(saved, **{**arrays, "header": np.frombuffer(json.dumps(header).encode(), np.uint8)})
    with refused(message):
        load(saved)


def test_someone_elses_arrays(saved):
    np.savez(saved, weights=np.ones(3))
    with refused("not a saved run"):
        load(saved)


def test_a_small_file_cannot_claim_much_memory(saved):
    claim = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        claim, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    )
    for content, message in ((claim.getvalue(), "size it states"), (bytes(65_000_000), "unpacks")):
        with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("header.npy", content)
        with refused(message):
            load(saved)
