"""The rank shortcut against samples that are really drawn, and the links that follow from it."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2_contingency

from creditnet.model import AcceleratorModel
from creditnet.model.accelerator.search import cheapest_seen, sample_size

GRID = (np.arange(20_000) + 0.5) / 20_000


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.lists(st.integers(1, 5), min_size=1, max_size=9), st.data())
def test_the_shortcut_has_the_distribution_of_every_possible_sample(rates, data):
    rates = np.array(rates, float)
    seen = data.draw(st.integers(1, len(rates)))
    exact = np.zeros(len(rates))
    for sample in map(np.array, combinations(range(len(rates)), seen)):
        cheapest = sample[rates[sample] == rates[sample].min()]
        exact[cheapest] += 1 / len(cheapest)
    found = np.bincount(cheapest_seen(rates, seen, GRID), minlength=len(rates))
    assert found / len(GRID) == pytest.approx(exact / exact.sum(), abs=1 / len(GRID))


@pytest.mark.parametrize(("lenders", "seen"), [(250, 25), (100, 10)])
def test_the_shortcut_agrees_with_explicit_sampling_at_the_papers_sizes(lenders, seen):
    rng = np.random.default_rng(1)
    rates = rng.integers(60, size=lenders).astype(float)  # with ties
    samples = rng.random((20_000, lenders)).argsort(axis=1)[:, :seen]  # in random order
    explicit = samples[np.arange(len(samples)), rates[samples].argmin(axis=1)]
    short = cheapest_seen(rates, seen, rng.random(len(samples)))
    counts = np.array([np.bincount(each, minlength=lenders) for each in (explicit, short)])
    assert chi2_contingency(counts[:, counts.sum(axis=0) >= 20]).pvalue > 0.001


@pytest.mark.parametrize("seen", [1, 3, 7])
def test_the_extreme_draws_pick_the_best_lender_and_the_worst_that_can_win(seen):
    draws = np.array([0, np.nextafter(1, 0)])
    assert cheapest_seen(np.arange(7.0), seen, draws).tolist() == [0, 7 - seen]


def test_a_borrower_sees_at_least_one_lender():
    assert [sample_size(250, share) for share in (1e-9, 0.1, 1)] == [1, 25, 250]


def suppliers_by_period(**parameters):
    """In an economy so calm that nobody fails in these periods."""
    model = AcceleratorModel(seed=3, min_price=0.95, **parameters)
    links = [model.trade_credit.loans["creditor"].copy()]
    for _ in range(2):
        equity = model.upstream.values("equity").copy()
        model.step()
        links.append(model.trade_credit.loans["creditor"].copy())
    assert model.series().filter(like="failures").to_numpy().sum() == 0
    return *links, equity


def test_eager_borrowers_who_see_everyone_go_to_the_richest_from_period_two():
    start, first, second, equity = suppliers_by_period(visible_share=1, switching=1e12)
    assert (first == start).all()
    assert (equity[second] == equity.max()).all()


def test_nobody_switches_without_eagerness():
    start, _, second, _ = suppliers_by_period(switching=0)
    assert (second == start).all()


def test_random_matching_ignores_rates():
    start, first, second, equity = suppliers_by_period(matching="random", visible_share=1)
    assert (first == start).all()
    assert (second == first).mean() < 0.03
    assert (equity[second] > np.median(equity)).mean() == pytest.approx(
        (equity > np.median(equity)).mean(), abs=0.08
    )
