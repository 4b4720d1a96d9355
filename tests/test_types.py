"""A type checker, and so a user's editor, sees parameters, sectors and columns."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

USERS_CODE = """
from typing import assert_type

import numpy as np

from creditnet.agents import Bank, ChainFirm, DownstreamFirm, Firm, InterbankBank, PolicyFirm, rule
from creditnet.model import EarlyWarningModel, PolicyModel


class Cautious(Firm):
    @rule
    def plan_borrowing(self) -> None:
        super().plan_borrowing()
        self.demand *= 1 - self.params.payout
        self.rate = np.where(self.leverage > 2, self.rate, self.params.base_rate)
        self.rate += self.params.risk_premuim  # wrong
        print(self.equty)  # wrong


class Capped(PolicyFirm):
    def produce(self) -> None:
        self.output = self.params.leverage_cap
        self.output = self.params.risk_aversion  # wrong


model = EarlyWarningModel(seed=1).run(5)
assert_type(model.params.n_firms, int)
assert_type(model.banks[0], Bank)
assert_type(next(iter(model.firms)).equity, float)
assert_type(model.firms[0].failed, bool)
assert_type(PolicyModel().firms[0], PolicyFirm)
print(model.params.pay_out)  # wrong
print(model.firms[0].supply)  # wrong
"""


@pytest.mark.slow
def test_misspelt_names_are_errors_and_right_ones_are_not(tmp_path):
    pytest.importorskip("pyright")
    # As a wheel lays it out: pyright cannot follow the import hook of an editable install.
    no_cache = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "namespace", tmp_path / "creditnet", ignore=no_cache)
    for layer in ("model", "agents", "analysis", "own_data", "support"):
        shutil.copytree(ROOT / layer, tmp_path / "creditnet" / layer, ignore=no_cache)
    (tmp_path / "mine.py").write_text(USERS_CODE, encoding="utf-8")
    command = [sys.executable, "-m", "pyright", "--outputjson", "--pythonpath", sys.executable]
    done = subprocess.run([*command, "mine.py"], cwd=tmp_path, capture_output=True, text=True)
    found = json.loads(done.stdout)["generalDiagnostics"]
    lines = USERS_CODE.splitlines()
    wrong = [line for line in lines if line.endswith("# wrong")]
    assert [lines[each["range"]["start"]["line"]] for each in found] == wrong
