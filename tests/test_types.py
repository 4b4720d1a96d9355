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
from creditnet.model import AcceleratorModel, EarlyWarningModel, InterbankModel
from creditnet.model import PolicyModel, SupplyChainModel
from tiny_economy import Village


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


class Thrifty(DownstreamFirm):
    def produce(self) -> None:
        self.output = self.params.output_scale * self.cash
        self.output = self.params.output_scal  # wrong


class Eager(ChainFirm):
    def plan_output(self) -> None:
        self.capacity = self.params.productivity * self.level
        self.capacity = self.params.productivty  # wrong


class Hoarder(InterbankBank):
    def set_buffer(self) -> None:
        self.buffer = self.params.reserve_ratio * self.liquidity
        self.buffer = self.params.reserve_ration  # wrong


model = EarlyWarningModel(seed=1).run(5)
assert_type(model.params.n_firms, int)
assert_type(model.banks[0], Bank)
assert_type(next(iter(model.firms)).equity, float)
assert_type(model.firms[0].failed, bool)
assert_type(PolicyModel().firms[0], PolicyFirm)
print(model.params.pay_out)  # wrong
print(model.firms[0].supply)  # wrong

accelerator = AcceleratorModel().run(5)
assert_type(accelerator.params.min_price, float)
assert_type(accelerator.banks[0].leverage, float)
print(accelerator.params.max_price)  # wrong
print(accelerator.banks[0].wage_bill)  # wrong

chain = SupplyChainModel().fork()
assert_type(chain.params.n_levels, int)
assert_type(chain.firms[0].level, int)
print(chain.params.levels)  # wrong
print(chain.firms[0].bankrupted)  # wrong

interbank = InterbankModel()
assert_type(interbank.params.liquidation, bool)
assert_type(interbank.banks[0].short, bool)
assert_type(interbank.households[0].bank, InterbankBank)
print(interbank.params.conectivity)  # wrong
print(interbank.banks[0].markup)  # wrong

village = Village()
assert_type(village.farmers[0].crop, float)
print(village.params.wether)  # wrong
print(village.farmers[0].params.wether)  # wrong
"""


@pytest.mark.slow
def test_misspelt_names_are_errors_and_right_ones_are_not(tmp_path):
    pytest.importorskip("pyright")
    # As a wheel lays it out: pyright cannot follow the import hook of an editable install.
    no_cache = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "namespace", tmp_path / "creditnet", ignore=no_cache)
    for layer in ("model", "agents", "analysis", "own_data", "support"):
        shutil.copytree(ROOT / layer, tmp_path / "creditnet" / layer, ignore=no_cache)
    shutil.copy(ROOT / "examples" / "tiny_economy.py", tmp_path)
    (tmp_path / "mine.py").write_text(USERS_CODE, encoding="utf-8")
    command = [sys.executable, "-m", "pyright", "--outputjson", "--pythonpath", sys.executable]
    command += ["mine.py", "tiny_economy.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    found = json.loads(done.stdout)["generalDiagnostics"]
    assert [each for each in found if not each["file"].endswith("mine.py")] == []
    lines = USERS_CODE.splitlines()
    wrong = [line for line in lines if line.endswith("# wrong")]
    assert [lines[each["range"]["start"]["line"]] for each in found] == wrong
