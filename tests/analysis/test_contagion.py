"""DebtRank, the cascade, clearing and maximum entropy, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from creditnet.analysis import clearing, contagion, failure_scores, maximum_entropy

METHODS = ("debtrank", "debtrank-single-hit", "cascade")
LOANS, EQUITY = [[0, 5, 4], [4, 0, 12], [0, 0, 0]], [10, 20, 10]


def random_loans(rng, banks, density=0.2):
    loans = rng.lognormal(size=(banks, banks)) * (rng.random((banks, banks)) < density)
    np.fill_diagonal(loans, 0)
    return loans


def by_definition(loans, equity, first, method, recovery):
    impact = (1 - recovery) * loans / np.where(equity > 0, equity, np.inf)[:, None]
    first = np.where(equity > 0, first, 1)
    before, now = np.zeros(len(first)), first
    while np.abs(now - before).max() > 1e-14:
        if method == "debtrank-single-hit":
            after = now + np.minimum(impact, 1) @ np.where(before == 0, now, 0)
        else:
            after = first + impact @ (now if method == "debtrank" else now == 1)
        before, now = now, np.minimum(after, 1)
    return now, first


@pytest.mark.parametrize(
    ("method", "losses"), [*zip(METHODS, [(7 / 9, 34 / 45), (0.7, 0.68), (0.4, 0.6)], strict=True)]
)
def test_three_banks(method, losses):
    found = contagion(LOANS, EQUITY, [0, 0, 1], method)
    assert_allclose(found.losses, [*losses, 1], atol=1e-11)
    assert found.score == pytest.approx(losses[0] / 4 + losses[1] / 2)
    assert failure_scores(LOANS, EQUITY, method).scores[2] == pytest.approx(found.score)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_random_networks_follow_the_definition(method, seed):
    rng = np.random.default_rng(seed)
    loans, weights, recovery = random_loans(rng, 25), rng.random(25), 0.1 * seed
    equity = rng.lognormal(2, 0.8, 25) * np.where(np.arange(25) < seed % 3, -1, 1)
    options = {"recovery": recovery, "weights": weights}
    shock = rng.random(25) * (rng.random(25) < 0.2)
    found = contagion(sparse.coo_array(loans), equity, shock, method, **options)
    assert_allclose(
        found.losses, by_definition(loans, equity, shock, method, recovery)[0], atol=1e-9
    )
    cases = (by_definition(loans, equity, row, method, recovery) for row in np.eye(25))
    expected = [weights @ (losses - first) / weights.sum() for losses, first in cases]
    assert_allclose(failure_scores(loans, equity, method, **options).scores, expected, atol=1e-9)


def test_only_the_single_hit_caps_a_loan_at_equity():
    losses = [contagion([[0, 30], [0, 0]], [10, 10], [0, 0.2], m).losses[0] for m in METHODS]
    assert losses == pytest.approx([0.6, 0.2, 0])


def test_claims_that_add_up_to_equity_fail_a_bank_in_any_order():
    loans = np.zeros((5, 5))
    loans[3, :3], loans[4, 3] = (0.7, 0.2, 0.1), 0.5  # their sum rounds to just below 1
    assert contagion(loans, np.ones(5), [1, 1, 1, 0, 0], "cascade").losses[3:].tolist() == [1, 0.5]


def test_running_out_of_rounds_is_reported():
    loans = [[0, 0.999, 1e-4], [0.999, 0, 0], [0, 0, 0]]
    assert not contagion(loans, [1, 1, 1], [0, 0, 1], max_rounds=50).converged
    assert failure_scores(loans, [1] * 3, max_rounds=50).converged.tolist() == [True, True, False]
    assert failure_scores(loans, [1] * 3).converged.all()


def test_a_chain_too_long_for_a_dense_matrix():
    banks = 300_000
    chain, first = sparse.eye_array(banks, k=-1), np.eye(1, banks)[0]
    for method in METHODS:
        assert (contagion(chain, np.ones(banks), first, method).losses == 1).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"exposures": [[0, -1], [0, 0]]}, "negative"),
        ({"exposures": [[0, np.nan], [0, 0]]}, "missing"),
        ({"exposures": [[1, 1], [0, 0]]}, "zero diagonal"),
        ({"exposures": [[0, 1]]}, "square"),
        ({"equity": [1]}, "each of 2 banks"),
        ({"equity": [0, -1]}, "above 0 somewhere"),
        ({"first_losses": [2, 0]}, "from 0 to 1"),
        ({"method": "rank"}, "one of"),
        ({"recovery": 1.5}, "from 0 to 1"),
    ],
)
def test_bad_arguments(change, message):
    given = {"exposures": [[0, 1], [0, 0]], "equity": [1, 1], "first_losses": [0, 1]}
    with pytest.raises(ValueError, match=message):
        contagion(**given | change)


def test_eisenberg_noe():
    found = clearing(0.5 * (1 - np.eye(3)), [0.5, 0.625, 0.75], [1.5, 0.5, 0.5])
    assert_allclose(found.payments, [1.473214286, 1.419642857, 1.5], atol=1e-9)
    assert found.defaulted.tolist() == [True, True, False]


def falling_payments(loans, assets, debts, alpha, beta):
    owed = paid = loans.sum(axis=0) + debts
    for _ in range(3000):
        received = loans @ (paid / np.where(owed > 0, owed, 1))
        paid = np.where(assets + received >= owed, owed, alpha * assets + beta * received)
    return paid


@pytest.mark.parametrize(("alpha", "beta"), [(1, 1), (0.5, 0.9), (0.9, 0.3), (0, 1)])
@pytest.mark.parametrize("banks", [30, 2500])  # solved directly, and by iteration
def test_clearing_is_the_limit_from_above(alpha, beta, banks):
    rng = np.random.default_rng(banks)
    loans = sparse.csr_array(random_loans(rng, banks, 5 / banks))
    assets, debts = rng.lognormal(size=banks), rng.lognormal(0.5, size=banks)
    found = clearing(loans, assets, debts, external_recovery=alpha, interbank_recovery=beta)
    assert 0.45 * banks < found.defaulted.sum() < banks
    assert_allclose(found.payments, falling_payments(loans, assets, debts, alpha, beta), atol=1e-8)


def test_clearing_takes_the_greatest_solution():
    ring = 0.1 * np.roll(np.eye(4), 1, axis=0) * 3
    found = clearing(ring, np.zeros(4), np.zeros(4), interbank_recovery=0.5)
    assert_allclose(found.payments, 0.3)
    assert not found.defaulted.any()


def test_a_long_ring_that_leaks_little_clears_exactly():
    banks = 3000
    ring = sparse.eye_array(banks, k=1) + sparse.eye_array(banks, k=1 - banks)
    assets = np.eye(1, banks)[0] * 5e-5
    found = clearing(ring, assets, np.full(banks, 1e-4))
    assert found.defaulted.all()
    assert found.payments[0] == pytest.approx(5e-5 / (1 - 1.0001**-banks), rel=1e-8)


def test_maximum_entropy():
    rows = [(0, 1.361103, 1.638897), (0.638897, 0, 1.361103), (0.361103, 0.638897, 0)]
    assert_allclose(maximum_entropy([3, 2, 1], [1, 2, 3]), rows, atol=1e-6)
    loans = random_loans(np.random.default_rng(0), 40, 0.05) * 1e9
    rebuilt = maximum_entropy(loans.sum(axis=1), loans.sum(axis=0))
    for axis in (0, 1):
        assert_allclose(rebuilt.sum(axis), loans.sum(axis), atol=1e-10 * loans.sum())


def test_a_bank_that_is_party_to_every_loan_gives_a_star():
    assert maximum_entropy([3, 1, 2], [3, 2, 1]).tolist() == [[0, 2, 1], [1, 0, 0], [2, 0, 0]]


@pytest.mark.parametrize(
    ("borrowed", "message"), [([1, 2, 4], "adds up to 6, but borrowed to 7"), ([4, 1, 1], "bank 0")]
)
def test_totals_that_no_matrix_has(borrowed, message):
    with pytest.raises(ValueError, match=message):
        maximum_entropy([3, 2, 1], borrowed)
