"""A cheap economy with no agents and no view. Seeds divisible by 3 meet its `trouble`."""

import os
import time
from pathlib import Path
from typing import Literal

from creditnet.agents import Parameters, Slider, parameter
from creditnet.model import Economy, SeriesTable

SERIES = SeriesTable()


@SERIES.add("Level in $ and $", "steps")
def level(model):
    return model.position


class WalkParameters(Parameters):
    level: float = parameter(0.0, "Start", "", "Shares its name with a series.")
    drift: float = parameter(0.0, "Drift", "", "", slider=Slider(0, 1))
    noise: float = parameter(1.0, "Noise", "", "", ge=0)
    stride: int = parameter(1, "Stride", "", "", ge=1, slider=Slider(1, 3))
    pause: float = parameter(0.0, "Pause", "", "Seconds that a run takes.")
    trouble: Literal["none", "raise", "explode", "collapse", "die", "=1+1"] = "none"


class Walk(Economy):
    parameter_class, recorded, default_periods = WalkParameters, SERIES, 10

    def populate(self):
        self.position = self.params.level
        self.trouble = self.params.trouble if self.seed % 3 == 0 else "none"
        if log := os.environ.get("WALK_LOG"):
            with Path(log).open("a") as file:
                file.write(f"{self.seed} {os.getpid()}\n")
        time.sleep(self.params.pause)

    def step(self):
        params = self.params
        self.position += params.stride * params.drift
        self.position += params.noise * self.streams["steps"].normal()
        if self.period == 4:
            if self.trouble == "raise" and not os.environ.get("WALK_MENDED"):
                raise KeyError("tripped")
            if self.trouble == "explode":
                self.position = float("inf")
            if self.trouble == "die":
                os._exit(1)
        self.record()

    @property
    def flag(self):
        return "Collapse: for a while." if self.trouble == "collapse" and self.period == 4 else None
