import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from creditnet.analysis import avalanches, spread_ratio

CHAIN = [(0, 1), (1, 2), (2, 3)]
HISTORY = [[1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 0, 0], [0, 0, 1, 0]]


@pytest.mark.parametrize(
    ("gap", "rows"),
    [
        (0, [[0, 0, 1], [1, 1, 1], [1, 1, 1], [3, 3, 1]]),
        (1, [[0, 1, 2], [1, 1, 1], [3, 3, 1]]),
        (2, [[0, 3, 4]]),
        (99, [[0, 3, 4]]),
    ],
)
def test_a_case_worked_by_hand(gap, rows):
    found = avalanches(HISTORY, CHAIN, gap)
    assert list(found) == ["first", "last", "size"]
    assert found.to_numpy().tolist() == rows


@pytest.mark.parametrize("seed", range(5))
def test_against_a_graph_of_every_pair_of_failures(seed):
    rng = np.random.default_rng(seed)
    failures, network = rng.random((15, 12)) < 0.25, nx.gnm_random_graph(12, 14, seed)
    graph = nx.empty_graph(map(tuple, np.argwhere(failures)))
    for one, other in combinations(list(graph), 2):
        if abs(one[0] - other[0]) <= 1 and network.has_edge(one[1], other[1]):
            graph.add_edge(one, other)
    sizes = avalanches(failures, list(network.edges))["size"]
    assert sorted(sizes) == sorted(map(len, nx.connected_components(graph)))


def test_no_failures_or_no_links():
    assert avalanches(np.zeros((3, 4)), CHAIN).empty
    assert avalanches(np.zeros((0, 4)), CHAIN).empty
    assert avalanches(HISTORY, [])["size"].tolist() == [1] * 4


def test_spread_ratio_by_hand():
    everyone = np.ones((4, 4))
    # Nodes 1-3 in periods 1-3: one of the two exposed fails, and two of the other seven.
    assert spread_ratio(HISTORY, everyone, CHAIN, lag=1) == pytest.approx((1 / 2) / (2 / 7))
    everyone[2, 2] = 0
    assert spread_ratio(HISTORY, everyone, CHAIN, lag=1) == pytest.approx(7 / 2)
    assert spread_ratio(HISTORY, everyone, CHAIN) == 0
    assert math.isnan(spread_ratio(HISTORY, everyone, CHAIN, lag=9))


@pytest.mark.parametrize(
    ("failures", "links", "message"),
    [
        ([1, 0], CHAIN, "a row per period"),
        ([[2, 0]], [(0, 1)], "only True and False"),
        (HISTORY, [(0, 4)], "from 0 to 3"),
        (HISTORY, [(0, -1)], "from 0 to 3"),
        (HISTORY, [(0, 1.5)], "from 0 to 3"),
        (HISTORY, [(0, 1, 2)], "pairs"),
    ],
)
def test_bad_input_is_named(failures, links, message):
    with pytest.raises(ValueError, match=message):
        avalanches(failures, links)
