"""Colouring and ranking by the measures that an economy declares."""

import numpy as np
import pytest
from pytest import approx

from creditnet.model import FailLargest, InputError, InterbankModel, Scenario
from creditnet.viz.frames.display import Display
from creditnet.viz.frames.packing import pack
from creditnet.viz.state.session import Session
from tests.core.support import assert_same

SMALL = {"n_households": 90, "n_firms": 30, "n_banks": 8, "shortest_window": 20}
MEASURES = InterbankModel.view.nodes["bank"].measures


def display_of(measure, period=40, **parameters):
    session = Session(Scenario("interbank", 1, period, {**SMALL, **parameters}))
    session.start()
    display = Display(session)
    display.colouring.choose(["bank", measure])
    return display


def ranked(display, branch=0):
    ranking = display.frame()["branches"][branch]["ranking"]
    return dict(zip(ranking["id"].tolist(), ranking["value"].tolist(), strict=True))


def fresh(model, column):
    table = model.systemic_risk()
    return table.loc[~table["closed"], column].to_dict()


@pytest.mark.parametrize(
    ("measure", "column"),
    [
        ("LRMES", "lrmes"),
        ("ΔCoVaR", "delta_covar"),
        ("DebtRank vulnerability", "debtrank_vulnerability"),
        ("DebtRank impact", "debtrank_impact"),
    ],
)
def test_open_banks_are_ranked_and_coloured_by_the_models_own_measure(measure, column):
    display = display_of(measure)
    display.session.shock(FailLargest("bank"))
    shown, frame = ranked(display), display.frame()
    assert shown == fresh(display.session.edited.model, column) and 1 < len(shown) < 8
    assert list(shown.values()) == sorted(shown.values(), reverse=True)
    (branch,) = frame["branches"]
    nodes = branch["ranking"]["node"]
    assert branch["network"]["colour"][nodes] == approx(list(shown.values()))
    assert branch["network"]["id"][nodes].tolist() == list(shown)
    colours = [kind["colour"] for kind in frame["setup"]["kinds"]]
    assert colours == ["unemployment", "leverage", measure]


@pytest.mark.parametrize("rule", ["baseline", "delta-covar", "debtrank-impact"])
def test_looking_does_not_change_the_run(rule):
    display = display_of("LRMES", 0, capital_rule=rule)
    for name in list(MEASURES) * 5:
        display.colouring.choose(["bank", name])
        pack(display.frame())
        display.session.step()
    model = display.session.edited.model
    assert_same(model, InterbankModel(seed=1, capital_rule=rule, **SMALL).run(35))


def test_the_ranking_follows_steps_shocks_and_settings():
    display = display_of("DebtRank vulnerability")
    session, seen = display.session, [ranked(display)]
    for act in (
        session.step,
        lambda: session.shock(FailLargest("bank")),
        lambda: session.set({"stress_log_mean": -5}),
        lambda: session.set({"capital_rule": "debtrank-vulnerability"}),
    ):
        act()
        seen.append(ranked(display))
        assert seen[-1] == fresh(session.edited.model, "debtrank_vulnerability")
    assert seen[0] != seen[1] != seen[2] != seen[3]


def test_under_a_rule_the_ranking_explains_the_caps():
    display = display_of("DebtRank vulnerability", 43, capital_rule="debtrank-vulnerability")
    scores = np.array(list(ranked(display).values()))
    display.colouring.choose(["bank", "capital required"])
    assert list(ranked(display).values()) == approx(1 / (24 - 23 * scores))


def test_a_measure_that_cannot_be_had_is_given_up_with_the_reason():
    sizes = {"n_households": 3000, "n_firms": 3000, "stress_draws": 10_000}
    frame = display_of("DebtRank impact", 0, **sizes).frame()
    assert "stress_draws must be at most" in frame["warning"]
    assert frame["branches"][0]["ranking"] is None
    assert not any(each["chosen"] for each in frame["setup"]["measures"])


def test_another_economy_forgets_the_measure_and_refuses_it():
    display = display_of("LRMES")
    display.session.open(Scenario("early-warning", 1, 0))
    assert display.frame()["setup"]["measures"] == []
    for choice in (["bank", "LRMES"], "LRMES", [[], 1]):
        with pytest.raises(InputError, match="no measure"):
            display.colouring.choose(choice)
