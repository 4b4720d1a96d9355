"""Users' economies and agents reach the command line by --import, and by nothing else."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

BARE_ECONOMY = """
from creditnet.agents import Parameters, parameter
from creditnet.model import Economy, SeriesTable, register

SERIES = SeriesTable()

def count(model):
    return model.period * model.params.pace

count.__name__ = "=1+1"
SERIES.add("From $1 to $^", "$ and $_")(count)

class Settings(Parameters):
    pace: float = parameter(1.0, "Pace", "", "[/bold] a period", gt=0)

@register("counter")
class Counter(Economy):
    parameter_class, recorded, default_periods = Settings, SERIES, 3

    def step(self):
        self.record()
"""
IDLE_FIRM = """
from creditnet.agents import Firm, register

@register("idle_firms")
class Idle(Firm):
    def produce(self):
        self.output = 0.0
"""


@pytest.mark.parametrize("source", ["counting.py", "counting"])
def test_an_economy_with_no_agents_and_no_view_runs_and_its_text_stays_text(cli, source):
    Path("counting.py").write_text(BARE_ECONOMY, "utf-8")
    assert cli(f"--import {source} run counter --set pace=2 --out a.xlsx --plot a.svg").code == 0
    sheet = openpyxl.load_workbook("a.xlsx")["series"]
    assert list(sheet.values) == [("period", "=1+1"), (1, 2), (2, 4), (3, 6)]
    assert sheet["B1"].data_type == "s"
    assert "[/bold] a period" in cli(f"--import {source} params counter").out


def test_a_scenario_never_imports_the_agents_it_names(cli):
    Path("idle_firms.py").write_text(IDLE_FIRM, "utf-8")
    Path("a.toml").write_text('economy = "early-warning"\nagents.firm.idle_firms = 1.0\n')
    refused = cli("run a.toml")
    assert refused.code == 2
    assert "Unknown agent class 'idle_firms'" in refused.err
    assert cli("--import idle_firms.py run a.toml --periods 2 --out a.csv").code == 0
    assert pd.read_csv("a.csv")["output"].tolist() == [0, 0]


def test_an_end_of_file_in_own_code_is_not_taken_for_ctrl_c(cli):
    source = BARE_ECONOMY.replace("counter", "reader").replace("self.record()", "raise EOFError")
    Path("reader.py").write_text(source, "utf-8")
    with pytest.raises(EOFError):
        cli("--import reader.py run reader")
