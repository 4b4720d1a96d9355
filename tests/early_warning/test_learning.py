"""Eqs. 19-24."""

import numpy as np
import pytest
from pytest import approx

from creditnet.model import EarlyWarningModel

DRAWS = 20_000
SCORES = np.array([0, 1, -2, 4, 0.5, -9, 3, 0, 2, -1, 6, 0.1, -4, 5, 1]) / 100
RISKS = np.linspace(0.05, 0, 15)


def frequencies(economy, kind="firms", old_loans=0, scores=SCORES, **parameters):
    """Evenly spread draws give each strategy its probability, give or take two draws."""
    columns = {
        **{"choice_draw": (np.arange(DRAWS) + 0.5) / DRAWS, "equity": 1},
        **{"old_loans": old_loans, "scores": scores, "risks": RISKS},
    }
    sector = getattr(economy(**{kind: columns}, **parameters), kind).do("choose_leverage")
    return np.bincount(sector.values("strategy"), minlength=15) / DRAWS


@pytest.mark.parametrize(
    ("lowest", "exploration", "exponent", "scale", "aversion"),
    [
        (0, 0.05, 0.5, 0.01, 0),
        (4, 0.05, 0.5, 0.01, 0),
        (0, 0, 1, 0.001, 0),
        (3, 1, 0.5, 0.01, 0),
        (2, 0.3, 0.2, 1, 0),
        (1, 0.05, 0.5, 0.01, 0.7),
        (14, 0.05, 0.5, 0.01, 0),
    ],
)
def test_choices_follow_the_exact_softmax(economy, lowest, exploration, exponent, scale, aversion):
    scaled = (SCORES / (scale + aversion * RISKS))[lowest:]
    weights = np.exp(np.sign(scaled) * abs(scaled) ** exponent)
    exact = (1 - exploration) * weights / weights.sum() + exploration / len(weights)
    found = frequencies(
        economy,
        old_loans=lowest / 2,
        exploration=exploration,
        score_exponent=exponent,
        score_scale=scale,
        risk_aversion=aversion,
    )
    assert not found[:lowest].any()
    assert found[lowest:] == approx(exact, abs=2 / DRAWS)


@pytest.mark.parametrize(
    ("kind", "old_loans", "lowest"),
    [("firms", 0.01, 1), ("firms", 1.01, 3), ("banks", 1, 0), ("banks", 2.01, 3), ("banks", 8, 14)],
)
def test_old_loans_rule_out_low_strategies(economy, kind, old_loans, lowest):
    found = frequencies(economy, kind, old_loans, scores=0)
    assert np.flatnonzero(found).tolist() == list(range(lowest, 15))


def test_an_overextended_agent_plays_nothing(economy):
    model = economy({"old_loans": [7.01]}, {"equity": [1], "old_loans": [8.01]})
    assert model.firms.do("choose_leverage").do("plan_borrowing").get(["strategy", "demand"]) == [
        [-1, 0]
    ]
    assert model.banks.do("choose_leverage").do("plan_lending").get(["strategy", "supply"]) == [
        [-1, 0]
    ]


@pytest.mark.parametrize("shift", [0, -1e12])
def test_huge_scores_do_not_overflow(economy, shift):
    assert frequencies(economy, scores=SCORES * 1e12 + shift, exploration=0)[10] == 1


def test_all_scores_fade_and_the_played_one_gains(economy):
    firms = economy({"strategy": [3, -1], "profit": [0.5, 9], "scores": 2}).firms.do("learn")
    expected = np.full((2, 15), 1.9)
    expected[0, 3] = 0.8 * 1.9 + 0.5
    assert firms.values("scores") == approx(expected)


def test_risk_is_the_sd_of_a_strategys_last_profits(economy):
    firms = economy({"strategy": [3]}, memory=2, forgetting=0.5).firms
    risks = []
    for strategy, profit in [(3, 1), (3, 3), (5, 100), (3, 9), (-1, 50)]:
        firms.set("strategy", strategy).set("profit", profit).do("learn_risk")
        risks.append(firms[0].risks[3])
    # The windows of strategy 3 are (1), (1, 3) and (3, 9), with sd 0, 1 and 3.
    assert risks == approx([0, 1, 0.5, 0.8 * 0.25 + 3, 1.6])
    assert np.count_nonzero(firms[0].risks) == 1


def test_a_memory_of_one_is_no_aversion():
    size = {"seed": 2, "n_firms": 60, "n_banks": 6}
    averse = EarlyWarningModel(**size, risk_aversion=1, memory=1).run(50)
    assert averse.series().equals(EarlyWarningModel(**size).run(50).series())


def test_profit_histories_start_when_aversion_first_exceeds_zero():
    model = EarlyWarningModel(seed=2, n_firms=60, n_banks=6).run(10)
    assert "past_profits" not in model.firms.table
    model.set(risk_aversion=0.3)
    model.run(2).set(risk_aversion=0)
    assert model.run(2).firms.values("times_played").sum(axis=1).max() == 4


def test_both_sectors_learn_their_risks_once_they_mind_them():
    model = EarlyWarningModel(seed=1, n_firms=40, n_banks=8, risk_aversion=0.3).run(12)
    for sector in (model.firms, model.banks):
        founders = sector.values("born") == 0
        assert founders.any() and (sector.values("risks")[founders].max(axis=1) > 0).all()
