"""Files of each format, in the folder of its number. Every later release must open them."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from creditnet.experiments import batch, batches, monte_carlo
from creditnet.experiments.results import folders
from creditnet.model import Scenario, load
from creditnet.model.core import scenario
from creditnet.model.core.saving import saved_bytes
from creditnet.viz.lessons.reader import read_lesson
from creditnet.viz.sharing.links import link_to, scenarios_in
from tests.breaking.support import closed_run, contents, opened_run, unzipped, zipped
from tests.core.support import refused
from tests.formats.write import BATCH, SCENARIO, SMALL

FIRST = Path(__file__).with_name("1")
NEWER = "format 3, and this creditnet reads up to format 2; upgrade creditnet"


@pytest.fixture(params=["1", "2"])
def samples(request):
    return Path(__file__).with_name(request.param)


def assert_close(table, stored):
    """Another system may round differently; a later release may record more."""
    assert_frame_equal(table[list(stored)], stored, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("economy", SMALL)
def test_a_saved_run_opens_whole(economy, samples):
    path = samples / f"{economy}.npz"
    header, arrays = opened_run(path.read_bytes())
    header_now, arrays_now = opened_run(saved_bytes(load(path)))
    for name, values in arrays.items():
        np.testing.assert_array_equal(arrays_now[name], values, err_msg=name, strict=True)
    for key in ("applied", "last_id", "streams", "rng", "random", "attributes"):
        assert header_now[key] == header[key]
    assert header_now["scenario"]["parameters"].items() >= header["scenario"]["parameters"].items()


@pytest.mark.parametrize("economy", SMALL)
def test_a_saved_run_goes_on_as_its_scenario_does(economy, samples):
    model = load(samples / f"{economy}.npz")
    assert (model.period, len(model.applied), len(model.pending)) == (4, 1, 1)
    fresh = replace(model.to_scenario(), periods=8).run()
    model.run(4).check()
    assert (model.period, model.pending) == (8, [])
    assert_close(model.series(), fresh.series())


def test_a_scenario_and_a_link_give_their_run(samples):
    read = Scenario.read(samples / "scenario.toml")
    assert scenarios_in((samples / "link.txt").read_text("utf-8")) == [SCENARIO, read]
    assert (read.seed, read.periods, read.interventions) == (7, 5, SCENARIO.interventions)
    assert_frame_equal(read.run().series(), SCENARIO.run().series())


def test_a_run_from_a_network_keeps_its_names_history_and_other_chance():
    path = Path(__file__).with_name("2") / "own-network.npz"
    model, fresh = load(path), Scenario.read(path.with_suffix(".toml")).build()
    fresh.keep_history()
    assert model.history.agents["name"][:2].tolist() == ["Dairy", "Mill"]
    assert_close(fresh.run(8).series(), model.run(4).series())
    assert_close(fresh.history.loans, model.history.loans)


@pytest.fixture
def folder(tmp_path, monkeypatch, samples):
    """A copy of the batch. Only the release that began one adds to it, so this poses as that."""
    shutil.copytree(samples / "batch", tmp_path / "batch")
    release = json.loads((samples / "batch/experiment.json").read_text("utf-8"))["creditnet"]
    for module in (folders, scenario):
        monkeypatch.setattr(module, "version", lambda _: release)
    monkeypatch.setattr(batches, "batch_figures", lambda *_: ())
    return tmp_path / "batch"


@pytest.mark.filterwarnings("ignore::creditnet.experiments.RunWarning")
def test_a_result_folder_opens_and_grows(folder):
    assert_close(monte_carlo(SCENARIO, **BATCH), pd.read_parquet(folder / "series"))
    assert Scenario.read(folder / "scenario.toml").interventions == SCENARIO.interventions
    tables = {name: pd.read_csv(folder / name) for name in ("summaries.csv", "means.csv")}
    assert batch(SCENARIO, **BATCH, out=folder).reused == 2
    for name, stored in tables.items():
        assert_close(pd.read_csv(folder / name), stored)
    more = {**BATCH, "runs": 2}
    grown = batch(SCENARIO, **more, out=folder)
    assert grown.reused == 2
    assert_close(grown.series(), monte_carlo(SCENARIO, **more))


# A newer format may have changed everything but the place of its number.


def test_a_newer_saved_run(tmp_path):
    members = {**unzipped(closed_run({"format": 3}, {})), "state.arrow": b"ARROW1"}
    (tmp_path / "new.npz").write_bytes(zipped(members))
    with refused(rf"new\.npz: It is in {NEWER}"):
        load(tmp_path / "new.npz")


def test_a_newer_scenario_link_or_lesson(tmp_path):
    (tmp_path / "new.toml").write_text("format = 3\n[world]\nname = 'x'")
    with refused(rf"new\.toml: It is in {NEWER}"):
        Scenario.read(tmp_path / "new.toml")
    with refused(NEWER):
        read_lesson((tmp_path / "new.toml").read_bytes())
    for link in ("run=3.a&b&c&d", link_to([SCENARIO]) + "&what-if=3.a", "run=3." + "a" * 20_000):
        with refused(NEWER):
            scenarios_in(link)


def test_a_newer_result_folder_is_left_alone(folder):
    (folder / "experiment.json").write_text('{"format": 3}')
    before = contents(folder)
    with refused(rf"batch\. It is in {NEWER}"):
        batch(SCENARIO, **BATCH, out=folder)
    assert contents(folder) == before
