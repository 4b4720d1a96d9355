"""Scenarios and their files."""

import tomllib
from importlib.metadata import version

import numpy as np
import pytest

from creditnet.agents import Firm, register
from creditnet.model import CutEquity, EarlyWarningModel, Fail, FailLargest, Intervention, Scenario
from tests.core.support import assert_same, refused, small

TYPED = """# Précis
economy = "early-warning"
seed = 1
periods = 10

[parameters]
n_firms = 40
n_banks = 6

[[interventions]]
period = 7
shock = "fail-largest"

[[interventions]]
period = 4
set = { payout = 0.5 }
"""


def test_whatever_was_done_to_a_model_is_a_scenario(tmp_path):
    model = small(seed=0, risk_premium=1 / 301, search="firms")
    model.shock(FailLargest("firm", 2))
    model.run(5).set(payout=np.float32(0.3), rationing="capped")
    model.shock(Fail(model.firms[0]))
    model.set(payout=0.5)
    model.plan(Intervention(14, shock=CutEquity("bank", 1 / 3)))
    scenario = model.run(5).to_scenario()
    scenario.write(tmp_path / "run.toml")
    assert Scenario.read(tmp_path / "run.toml") == scenario
    assert_same(scenario.run().run(10), model.run(10))
    stored = tomllib.loads((tmp_path / "run.toml").read_text("utf-8"))
    assert (stored["format"], stored["creditnet"]) == (2, version("creditnet"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_typed_file_as_editors_save_it(encoding, newline, tmp_path):
    (tmp_path / "run.toml").write_text(TYPED, encoding, newline=newline)
    model = small().run(3)
    model.set(payout=0.5)
    model.run(3).shock(FailLargest("bank"))
    assert_same(Scenario.read(tmp_path / "run.toml").run(), model.run(4))


def test_only_the_economy_is_needed():
    scenario = Scenario.from_toml('economy = "early-warning"')
    assert scenario == Scenario(EarlyWarningModel)
    assert scenario.build().params == EarlyWarningModel().params


def test_shares_of_classes_keep_their_order():
    first, second = (register(name)(type(name, (Firm,), {})) for name in "ab")

    @register("mixed")
    class Mixed(EarlyWarningModel):
        firm_class = {first: 0.5, second: 0.25}  # noqa: RUF012

    for mix in (Mixed.firm_class, {second: 0.25, first: 0.5}, Firm):
        model = small(Mixed, firm_class=mix)
        twin = Scenario.from_toml(model.to_scenario().to_toml()).build()
        assert twin.firms.map(type) == model.firms.map(type)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('economy = "early-warning"', "", "names no economy"),
        ('"early-warning"', '"early_warning"', "did you mean 'early-warning'"),
        ('"early-warning"', "3", "An economy is a name"),
        ('"early-warning"', "early-warning", "not valid TOML.*line 2"),
        ("seed = 1", "sead = 1", "did you mean 'seed'"),
        ("seed = 1", "seed = -1", "seed must be"),
        ("seed = 1", "seed = 2024-01-01", "seed must be"),
        ("seed = 1", "seed = " + "9" * 5000, "not valid TOML"),
        ("seed = 1", "seed = " + "[" * 5000, "not valid TOML"),
        ("seed = 1", "seed = 1\nseed = 2", "not valid TOML"),
        ("seed = 1", "format = 3\nnovelty = 1", "upgrade creditnet"),
        ("seed = 1", 'format = "one"', "format must be"),
        ("seed = 1", "agents = 3", "agents must be a table"),
        ("seed = 1", "agents.firms.firm = 1", "did you mean 'firm'"),
        ("seed = 1", "agents.firm.bold = 1", "must be registered"),
        ("seed = 1", "agents.firm.bank = 1", "subclasses of Firm"),
        ("seed = 1", 'agents.firm.firm = "half"', "from 0 to 1"),
        ("periods = 10", "periods = 1e99", "periods must be"),
        ("n_firms = 40", "n_firm = 40", "did you mean 'n_firms'"),
        ("n_firms = 40", "n_firms = [40]", "n_firms must be"),
        ("n_firms = 40", "n_firms = 99999999999", "n_firms must be"),
        ("n_firms = 40", "payout = nan", "payout must be"),
        ("n_firms = 40", 'payout = "0,4"', "payout must be"),
        ("n_firms = 40", '"a\\nb" = 1', "Unknown parameter"),
        ("[parameters]", "[[parameters]]", "parameters must be a table"),
        ("period = 7", "", "needs a period"),
        ("period = 7", "period = 0", "period must be"),
        ('"fail-largest"', '"fail-biggest"', "did you mean 'fail-largest'"),
        ('"fail-largest"', '"fail-largest"\nrnak = 2', "did you mean 'rank'"),
        ('"fail-largest"', '"cut-equity"\nkind = "bank"', "needs share"),
        ('shock = "fail-largest"', "", "either set or shock"),
        ("set = { payout = 0.5 }", "payout = 0.5", "Unknown key of an intervention"),
        ("{ payout = 0.5 }", "0.5", "set must be a table"),
        ("{ payout = 0.5 }", "{ n_banks = 5 }", "cannot change"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(old, new, message, tmp_path):
    (tmp_path / "run.toml").write_text(TYPED.replace(old, new), "utf-8")
    with refused(rf"run\.toml: .*{message}"):
        Scenario.read(tmp_path / "run.toml")


def test_a_shock_is_checked_against_the_economy_before_the_run():
    scenario = Scenario.from_toml(TYPED.replace('"fail-largest"', '"fail-largest"\nkind = "banks"'))
    with refused("did you mean 'bank'"):
        scenario.build()


def test_files_that_are_no_scenario(tmp_path):
    with refused("no such file"):
        Scenario.read(tmp_path / "missing.toml")
    small().save(tmp_path / "run.npz")
    with refused("not valid TOML"):
        Scenario.read(tmp_path / "run.npz")
    (tmp_path / "huge.toml").write_bytes(b"#" * 4_000_001)
    with refused("at most 4,000,000 bytes"):
        Scenario.read(tmp_path / "huge.toml")


@pytest.mark.parametrize("interventions", [None, [{"period": 3}], "fail"])
def test_interventions_of_the_wrong_type(interventions):
    with refused("Expected such as Intervention"):
        Scenario("early-warning", interventions=interventions)
