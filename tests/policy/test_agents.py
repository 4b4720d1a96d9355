"""The equations that differ from the early-warning paper's, on cases worked on paper."""

import numpy as np
import pytest
from pytest import approx

MANY = 20_000


def test_the_grids_are_the_published_ones(economy):
    model = economy()
    assert (model.firms[0].leverages + 1).tolist() == [1 + step / 2 for step in range(19)]
    assert (model.banks[0].leverages + 1).tolist() == list(range(10, 101, 5))


def test_a_firm_pays_and_is_refused_by_assets_over_equity(economy):
    model = economy({"equity": [2, 2], "old_loans": [1, 1], "strategy": [6, 0]}, refusal=0.01)
    firms = model.firms.do("plan_borrowing")
    assert firms.values("demand") == approx([3 * 2 - 1, 0])
    assert firms.values("rate") == approx([0.001 + 0.004, 0.001 + 0.001])
    assert firms.values("refusal_chance") == approx([0.04, 0.01])


def test_a_bank_offers_its_deposits_only(economy):
    model = economy(banks={"equity": [2, 2], "old_loans": [8, 40], "strategy": [1, 1]})
    assert model.banks.do("plan_lending").values("supply") == approx([14 * 2 - 8, 0])


def test_output_and_a_firms_profit(economy):
    loans = {"new_loans": [20], "old_loans": [8], "rate": [0.01], "previous_rate": [0.005]}
    model = economy({"equity": [4], "n_links": [3], "shock": [1], **loans})
    (firm,) = model.firms.do("produce").do("earn").do("note_credit")
    assert firm.output == approx(0.5 * 16)  # 32^0.8
    assert firm.profit == approx(0.249 * 8 - 0.004 - 0.2 - 0.04 - 0.003 - 0.001)
    assert firm.realised_leverage == 7


def test_a_banks_profit(economy):
    books = {"new_loans": [70], "old_loans": [30], "interest_income": [0.9], "bad_debt": [0.5]}
    (bank,) = economy(banks={"n_links": [40], **books}).banks.do("earn")
    assert bank.profit == approx(0.9 - 0.5 - 0.1 - 0.04 - 0.001)


def test_only_levels_that_pay_are_open(economy):
    """At β = 0.5 and E = 1, a loan pays while 0.02(√h − 1) > 0.001(1 + h)(h − 1).

    That is (1 + h)(1 + √h) < 20: 19.4 at h = 5 and 21.7 at 5.5. With E = 100 the bound is 2.
    """
    model = economy({"equity": [1, 100]}, returns_to_scale=0.5)
    assert model.firms.values("highest_level").tolist() == [8, 0]
    assert [firm.highest_level for firm in model.firms] == [8, 0]


def chosen(economy, level, old_loans=0.0, equity=1.0, scores=(), risks=(), **parameters):
    """The share of firms at each level, from draws spread evenly over [0, 1)."""
    columns = {"equity": np.full(MANY, equity), "old_loans": old_loans, "strategy": level}
    columns["choice_draw"] = (np.arange(MANY) + 0.5) / MANY
    firms = economy(columns, returns_to_scale=0.5, memory=1, **parameters).firms
    for name, values in (("scores", scores), ("risks", risks)):
        for at, value in dict(values).items():
            firms.values(name)[:, at] = value
    levels, counts = np.unique(firms.do("choose_leverage").values("strategy"), return_counts=True)
    return dict(zip(levels.tolist(), counts / MANY, strict=True))


@pytest.mark.parametrize(
    ("state", "levels"),
    [
        ({"level": -1}, range(9)),
        ({"level": 4}, [3, 4, 5]),
        ({"level": 0}, [0, 1]),
        ({"level": 8}, [7, 8]),
        ({"level": 15}, [8]),
        ({"level": 0, "old_loans": 1.2}, [3]),
        ({"level": 3, "old_loans": 1.2}, [3, 4]),
        ({"level": 5, "old_loans": 9.5}, [0]),
        ({"level": 5, "old_loans": 120, "equity": 100}, [0]),
    ],
    ids=[
        *("newcomer", "inside", "bottom", "top", "above", "below", "at the debt's edge"),
        *("debt above every level", "no loan pays"),
    ],
)
def test_with_no_scores_the_candidates_are_equally_likely(economy, state, levels):
    assert chosen(economy, **state) == approx(dict.fromkeys(levels, 1 / len(levels)), abs=1e-3)


def test_choice_weighs_scores_by_their_risk(economy):
    """X is −√(0.1/0.1), 0 and √(1.6/0.4); the best level of all is out of reach."""
    shares = chosen(economy, 4, scores={3: -0.1, 5: 1.6, 7: 99}, risks={5: 0.3})
    weights = np.exp([-1, 0, 2])
    expected = 0.95 * weights / weights.sum() + 0.05 / 3
    assert shares == approx(dict(zip([3, 4, 5], expected, strict=True)), abs=1e-3)


def test_a_bank_moves_up_to_cover_its_old_loans(economy):
    model = economy(banks={"equity": [1, 1], "old_loans": [20, 100], "strategy": [0, 9]})
    assert model.banks.do("choose_leverage").values("strategy").tolist() == [3, 0]


def test_learning(economy):
    firms = economy({"strategy": [2]}).firms
    for profit in (1, 3):
        firms[0].profit = profit
        firms.do("forget").do("learn").do("learn_risk")
    assert firms[0].scores[2] == approx(0.6 * 0.95 * 0.4 + 0.4 * 3)
    assert firms[0].risks[2] == approx(1)
    firms[0].strategy = 3
    firms.do("forget").do("learn").do("learn_risk")
    assert firms[0].scores[2:4] == approx([0.95 * 1.428, 1.2])
    assert firms[0].risks[2:4] == approx([0.95, 0])


def test_entrants_are_within_a_tenth_of_the_survivors_mean(economy):
    model = economy({"equity": [10, 30, *[-1] * 500], "failed": [0, 0, *[1] * 500]})
    model.replace_failed()
    entrants = model.firms.values("equity")[2:]
    assert 18 <= entrants.min() < 18.1 and 21.9 < entrants.max() <= 22


def test_with_no_survivor_entrants_take_the_previous_mean(economy):
    model = economy(banks={"equity": [-1, -1], "opening_equity": [2, 6], "failed": True})
    model.replace_failed()
    assert model.banks.values("equity") == approx([4, 4], abs=0.4)
