"""Real processes, killed by SIGKILL between any two steps of writing."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from creditnet.experiments import batch
from creditnet.model import load
from creditnet.support.safe_writing import ABANDONED_AFTER, is_draft
from tests.breaking.support import contents
from tests.experiments.walk import Walk


@pytest.mark.skipif(sys.platform != "linux", reason="forks, and sends POSIX signals")
def test_the_earlier_save_survives_and_a_batch_resumes_to_the_same_folder(no_figures):
    for name in ("save", "batch"):
        Path(name).mkdir()
    Walk(seed=1).run(3).save("save/run.npz")
    root = str(Path(__file__).parents[2])
    script = [sys.executable, "-m", "tests.breaking.victims"]
    subprocess.run(script, env={**os.environ, "PYTHONPATH": root}, check=True, timeout=900)

    *killed, survivor = sorted(Path().glob("save-*"))
    sizes = {len(v) for each in killed for n, v in contents(each).items() if is_draft(n)}
    assert len(sizes) >= 3  # empty, partly written and whole
    assert {(each / "run.npz").read_bytes() for each in killed} == {contents("save")["run.npz"]}
    assert load(survivor / "run.npz").period == 2000

    *killed, survivor = sorted(Path().glob("batch-*"))
    whole, reused = contents(survivor), set()
    for folder in killed:
        kept = {n: v for n, v in contents(folder).items() if not is_draft(Path(n).name)}
        assert kept.items() < whole.items()
        reused.add(batch("walk", 2, seed=1, out=folder).reused)
        assert contents(folder) == whole
    assert reused == {0, 1, 2}


def test_a_later_write_removes_abandoned_drafts_and_nothing_else():
    abandoned, in_use = ".0123456789ab.draft.npz", ".ba9876543210.draft.npz"
    mine = [".thesis-final.draft.tex", "0123456789ab.draft.npz"]
    long_ago = time.time() - ABANDONED_AFTER - 60
    for name in (abandoned, *mine):
        Path(name).touch()
        os.utime(name, (long_ago, long_ago))
    Path(in_use).touch()
    Walk(seed=1).save("run.npz")
    assert contents().keys() == {in_use, *mine, "run.npz"}
