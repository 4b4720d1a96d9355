import numpy as np
import pytest
from pytest import approx

from creditnet.analysis import BankFirmNetwork, contagion, expected_shortfall, value_at_risk

LOANS = ([0, 1, 1, 2], [0, 0, 1, 1], [40, 20, 20, 30])
INTERBANK = ([0, 1], [1, 2], [5, 4])
DEPOSITS = ([0, 1], [2, 0], [80, 70])
SHOCKS = {
    (0.1, 0): (0.099876, 0.066080, 0.020974),
    (0, 0.1): (0.045565, 0.099336, 0.129569),
    (0.1, 0.05): (0.122658, 0.115748, 0.085758),
    (0.02, 0.02): (0.029088, 0.033083, 0.030109),
}
FAILURES = (
    (1.073850, 0.161000, 0.210000),
    (0.258692, 1.041649, 0.054325),
    (0.253035, 0.372141, 1.053137),
)


def example(banks=(10, 8, 5), firms=(20, 20), **settings):
    settings = {"tolerance": 1e-12, **settings}
    return BankFirmNetwork(banks, firms, LOANS, INTERBANK, DEPOSITS, **settings)


def test_the_tail_of_250_losses_is_the_13_worst():
    losses = np.random.default_rng(1).permutation(250) + 1
    assert (value_at_risk(losses), expected_shortfall(losses)) == (238, 244)
    assert expected_shortfall([losses, 2 * losses]).tolist() == [244, 488]


def test_rounding_adds_no_loss_to_the_tail():
    assert 0.07 * 100 > 7
    assert value_at_risk(np.arange(100), 0.07) == 93
    assert value_at_risk([3, 1], 1e-12) == 3


@pytest.mark.parametrize(("first", "expected"), SHOCKS.items())
def test_a_shock_to_the_firms(first, expected):
    assert example().distress(firm_losses=first).uncapped == approx(expected, abs=1e-6)


@pytest.mark.parametrize("bank", range(3))
def test_a_bank_fails(bank):
    distress = example().distress(np.eye(3)[bank])
    assert distress.converged
    assert distress.uncapped == approx(FAILURES[bank], abs=1e-6)
    assert distress.banks[-1] == approx(np.minimum(FAILURES[bank], 1), abs=1e-6)


def test_vulnerability_and_impact():
    vulnerability = example().vulnerability(np.transpose(list(SHOCKS)), tail=0.5)
    assert vulnerability.scores == approx([0.111267, 0.107542, 0.107663], abs=1e-6)
    assert example().impact().scores == approx([0.101652, 0.124285, 0.239455], abs=1e-6)


def test_distress_moves_one_link_a_round():
    distress = example(gradual_deposits=False).distress([0, 0, 1])
    # Bank 3's depositor loses 80 × 0.05 of 20. Its banks, and bank 3's lender, follow.
    assert distress.firms == approx(np.array([[0, 0], [0.2, 0], [0.2, 0]]))
    assert distress.banks == approx(np.array([[0, 0, 1], [0.16, 0.35, 1], [0.2475, 0.35, 1]]))


def test_an_agent_without_equity_is_left_out():
    network = example(banks=(10, -1, 5), firms=(20, 0))
    assert network.impact().scores == approx([0, 0, 0.16 * 10 / 15])
    assert network.vulnerability([0.1, 1]).scores == approx([0.08, 0, 0])
    assert example(banks=(0, 0, 0)).impact().scores.tolist() == [0, 0, 0]


def test_running_out_of_rounds_is_flagged():
    network = example(max_rounds=1)
    distress = network.distress([1, 0, 0])
    assert len(distress.banks) == 2
    assert not distress.converged
    assert not network.impact().converged
    assert not network.vulnerability([0.1, 0.1]).converged


def dense(claims, equity, recovery, first, gradual):
    """The equations as printed, for one draw."""
    loans, interbank, deposits = (x * (1 - rate) for x, rate in zip(claims, recovery, strict=True))
    h = np.zeros(len(equity[0]))
    for _ in range(500):
        f = np.minimum(1, first[1] + deposits @ (h if gradual else h == 1) / equity[1])
        uncapped = first[0] + (loans @ f + interbank @ h) / equity[0]
        h = np.minimum(1, uncapped)
    return uncapped


@pytest.mark.parametrize("gradual", [True, False])
def test_random_networks_agree_with_the_dense_equations(gradual):
    rng, draws = np.random.default_rng(2), 5
    equity = rng.uniform(1, 9, 6), rng.uniform(1, 3, 12)
    claims = [
        rng.uniform(0, 9, shape) * (rng.random(shape) < 0.3) for shape in ((6, 12), (6, 6), (12, 6))
    ]
    recovery = [rng.uniform(0.5, 1, (x.shape[1], draws)) for x in claims]
    shocks = rng.uniform(0, 0.1, (12, draws))
    links = [(*x.nonzero(), x[x > 0]) for x in claims]
    network = BankFirmNetwork(*equity, *links, gradual_deposits=gradual, tolerance=1e-13)
    vulnerability, impact = network.vulnerability(shocks, recovery), network.impact(recovery)
    for draw in range(draws):
        rates = [each[:, draw] for each in recovery]
        expected = dense(claims, equity, rates, (0, shocks[:, draw]), gradual)
        assert vulnerability.losses[:, draw] == approx(expected)
        for bank, first in enumerate(np.eye(6)):
            h = np.minimum(dense(claims, equity, rates, (first, 0), gradual), 1) - first
            assert impact.losses[bank, draw] == approx(h @ equity[0] / equity[0].sum())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BankFirmNetwork([1], [1], ([0], [1], [2])), "debtor in loans is 1"),
        (lambda: BankFirmNetwork([1], [1], ([0.5], [0], [2])), "creditor in loans is 0.5"),
        (lambda: BankFirmNetwork([1], [1], ([0], [0], [-2])), "negative amount"),
        (lambda: BankFirmNetwork([1], [1], ([0], [0], [])), "as many"),
        (lambda: BankFirmNetwork([1], [1], [[0, 0, 2]]), "three parts"),
        (lambda: example(banks=(1, np.nan, 1)), "bank_equity holds missing"),
        (lambda: example().distress([1, 0]), "bank_losses must be one number, 3 numbers"),
        (lambda: example().distress(2), "from 0 to 1"),
        (lambda: example().impact(0.5), "three parts"),
        (lambda: example().impact((0.5, 1.5, 1)), "recovery on interbank must lie"),
        (lambda: example().vulnerability(np.zeros((2, 0))), "firm_losses must be"),
        (lambda: expected_shortfall([]), "at least 1"),
        (lambda: value_at_risk([1], 1), "tail must lie"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_impact_matrix_spreads_losses_as_the_network_does():
    rng = np.random.default_rng(1)
    loans, interbank, deposits = (
        (rng.integers(4, size=9), rng.integers(4, size=9) + 4 * among_banks, rng.random(9))
        for among_banks in (False, True, False)
    )
    network = BankFirmNetwork(
        rng.uniform(1, 2, 8), rng.uniform(1, 2, 4), loans, interbank, deposits, tolerance=1e-14
    )
    first, recovery = rng.random(12) / 4, (rng.random(4), 0.5, rng.random(8))
    expected = network.distress(first[:8], first[8:], recovery)
    found = contagion(network.impact_matrix(recovery), np.ones(12), first)
    assert found.losses == pytest.approx([*expected.banks[-1], *expected.firms[-1]])
