from pathlib import Path

import pandas as pd
from PIL import Image

from creditnet.model import Scenario
from creditnet.viz.sharing import clip

SMALL = "run --seed 1 --set n_firms=40 --set n_banks=5"


def test_a_clip_has_a_frame_for_each_last_period_and_leaves_the_run_alone(cli, monkeypatch):
    monkeypatch.setattr(clip, "PERIODS", 3)
    assert cli(f"{SMALL} --periods 8 --animate run.gif --out run.parquet").code == 0
    with Image.open("run.gif") as gif:
        scenario = Scenario.from_toml(gif.info["comment"].decode())
        assert (gif.n_frames, gif.size) == (3, (960, 540))
    assert scenario.run().series().equals(pd.read_parquet("run.parquet"))


def test_a_run_of_no_periods_is_one_frame(cli):
    assert cli(f"{SMALL} --periods 0 --animate run.gif").code == 0
    with Image.open("run.gif") as gif:
        assert gif.n_frames == 1


def test_another_format_is_refused_before_the_run(cli):
    done = cli(f"{SMALL} --animate run.mp4 --out run.csv")
    assert (done.code, list(Path().iterdir())) == (2, [])
    assert "must end in .gif" in done.err


def test_a_clip_ends_where_the_economy_explodes(cli):
    assert cli(f"{SMALL} --set margin=1e60 --animate run.gif --out run.parquet").code == 3
    with Image.open("run.gif") as gif:
        assert gif.n_frames == len(pd.read_parquet("run.parquet")) > 1
