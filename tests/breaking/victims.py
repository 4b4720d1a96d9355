"""A script that saves a run and runs a batch in child processes, each killed at a later moment."""

import os
import shutil
import signal
import sys
from itertools import count
from pathlib import Path

import pyarrow.parquet  # noqa: F401 (once, and not in every child)

from creditnet.experiments import batch, batches
from creditnet.model import register
from tests.experiments.walk import Walk


def die_at(moment, stride):
    """SIGKILL just before a write or a rename, which is also just after the one before."""
    moments, writes = count(), count()

    def watch(frame, event, function):
        if event != "c_call":
            return
        to_disk = function.__qualname__ in ("BufferedWriter.write", "TextIOWrapper.write")
        chosen = function is os.replace or (to_disk and next(writes) % stride == 0)
        if chosen and next(moments) == moment:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)


def at_every_moment(name, work, stride=1):
    """Each child works on its own copy of the folder `name`. The last is the first to survive."""
    for moment in count():
        folder = shutil.copytree(name, Path(f"{name}-{moment:02d}"))
        if not (child := os.fork()):
            die_at(moment, stride)
            work(folder)
            os._exit(0)
        if (code := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != -signal.SIGKILL:
            assert code == 0
            return


if __name__ == "__main__":
    register("walk")(Walk)
    batches.batch_figures = lambda *_: ()
    model = Walk(seed=1).run(2000)
    at_every_moment("save", lambda folder: model.save(folder / "run.npz"), stride=3)
    at_every_moment("batch", lambda folder: batch("walk", 2, seed=1, out=folder))
