"""An economy that starts from a user's banks, firms and loans."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from creditnet.model import (
    AcceleratorModel,
    EarlyWarningModel,
    Fail,
    PolicyModel,
    Scenario,
    load,
)
from creditnet.model.core import scenario as scenario_module
from tests.core.support import assert_same, refused

pytestmark = pytest.mark.filterwarnings("ignore:.*summed")
ECONOMIES = pytest.mark.parametrize("economy", [EarlyWarningModel, PolicyModel])
AWKWARD = 'Müller, "Söhne" =1 \\'


def tables(unit=1.0):
    rng = np.random.default_rng(1)
    firms = pd.DataFrame({"id": [AWKWARD, *(f"F{n}" for n in range(39))]})
    firms["equity"] = rng.lognormal(14, 1, 40) * unit
    banks = pd.DataFrame({"id": [f"B{n}" for n in range(5)]})
    banks["equity"] = rng.lognormal(16, 0.3, 5) * unit
    loans = pd.DataFrame({"bank": rng.choice(banks["id"], 90), "firm": rng.choice(firms["id"], 90)})
    loans["amount"] = rng.lognormal(13, 1, 90) * unit
    return loans, firms, banks


@ECONOMIES
def test_it_starts_as_the_tables_say(economy):
    loans, firms, banks = tables()
    model = economy.from_network(loans, firms, banks, seed=1)
    model.check()
    unit = model.money_unit
    assert unit == approx(firms["equity"].mean() / model.params.firm_start_equity)
    equity = pd.concat([firms, banks]).set_index("id")["equity"].to_dict()
    assert {agent.name: agent.equity * unit for agent in model.agents} == approx(equity, rel=1e-9)
    owed = {(b.name, f.name): x * unit for b in model.banks for f, x in b.claims.items()}
    assert owed == approx(loans.groupby(["bank", "firm"])["amount"].sum().to_dict(), rel=1e-9)
    assert set(dict(model.network.nodes(data="name")).values()) == set(equity)
    for _ in range(10):
        model.run(1).check()


@ECONOMIES
@pytest.mark.parametrize("unit", [1e-6, 1e3, 1.0837])
def test_the_unit_of_money_does_not_matter(economy, unit):
    runs = [economy.from_network(*tables(each), seed=1).run(100) for each in (1.0, unit)]
    assert_same(*runs)


def test_a_graph_starts_what_its_tables_start():
    model = EarlyWarningModel.from_network(*tables(), seed=1)
    again = EarlyWarningModel.from_network(model.network, seed=1)
    assert again.run(3).series().to_numpy() == approx(model.run(3).series().to_numpy(), rel=1e-6)


def test_an_entrant_does_not_inherit_a_name():
    model = EarlyWarningModel.from_network(*tables(), seed=1, history=True)
    firm = next(each for each in model.firms if each.name == AWKWARD)
    model.shock(Fail(firm))
    assert firm.name == "firm 46"
    assert model.run(1).history.failures["name"][0] == AWKWARD


@ECONOMIES
def test_scenarios_and_saved_runs_carry_the_tables(economy, tmp_path, monkeypatch):
    monkeypatch.setattr(scenario_module, "MAX_BYTES", 2000)  # the tables do not count towards it
    model = economy.from_network(*tables(), seed=1, payout=0.3).run(4)
    model.save(tmp_path / "run.npz")
    twins = [load(tmp_path / "run.npz").run(6), model.fork().run(6)]
    model.run(6).to_scenario().write(tmp_path / "run.toml")
    read = Scenario.read(tmp_path / "run.toml")
    assert read == model.to_scenario()
    for twin in [*twins, read.run()]:
        assert_same(twin, model)
        assert [each.name for each in twin.firms] == [each.name for each in model.firms]
        assert twin.starting_links_left == model.starting_links_left


def test_it_measures_how_soon_the_network_is_forgotten():
    model = EarlyWarningModel.from_network(*tables(), seed=1, history=True)
    lasting = {(e["creditor"], e["debtor"]): e["amount"] for *_, e in model.graph.edges(data=True)}
    total, expected = sum(lasting.values()), []
    assert "links will fade" in model.view.remark(model)
    for _, loans in model.run(60).history.loans.groupby("period"):
        pairs = set(zip(loans["creditor"], loans["debtor"], strict=True))
        expected.append(sum(x for pair, x in lasting.items() if pair in pairs) / total)
        if not (lasting := {pair: x for pair, x in lasting.items() if pair in pairs}):
            break
    assert model.starting_links_left == approx(expected) and expected[0] == approx(1)
    half = 1 + sum(share > 0.5 for share in expected)
    assert f"half by quarter {half}," in model.view.remark(model)


def test_what_the_tables_settle_cannot_be_set():
    for keywords in ({"n_firms": 7}, {"bank_start_equity": 2}):
        with refused(f"{next(iter(keywords))} cannot be set"):
            EarlyWarningModel.from_network(*tables(), **keywords)
    scenario = EarlyWarningModel.from_network(*tables()).to_scenario()
    with refused("AcceleratorModel cannot start from a network"):
        replace(scenario, economy=AcceleratorModel, parameters={})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\nF1,", "\nF0,", "no firm 'F1'|twice"),
        ("\nB1,", "\nB1,-", "equity of the bank 'B1'"),
        ("id,equity", "name,equity", "network.firms, row 1"),
        ("\nF2,", "\nF2,x", "network.firms, row [0-9]+: each row must hold id,equity"),
        ("loans =", "links =", "needs the tables"),
    ],
)
def test_a_damaged_network_in_a_scenario_is_refused(old, new, message):
    text = EarlyWarningModel.from_network(*tables()).to_scenario().to_toml()
    with refused(message):
        Scenario.from_toml(text.replace(old, new, 1))


def test_a_name_with_a_carriage_return_survives_a_scenario():
    model = EarlyWarningModel.from_network(*(each.replace("F1", "F\r1") for each in tables()))
    again = Scenario.from_toml(model.to_scenario().to_toml()).build()
    assert [each.name for each in again.firms] == [each.name for each in model.firms]
