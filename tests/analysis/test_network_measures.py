"""The measures of a credit network, against closed forms, brute force and networkx."""

import tracemalloc
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from creditnet import analysis
from creditnet.analysis import network_measures
from creditnet.model import AcceleratorModel, EarlyWarningModel, InterbankModel, SeriesTable

MEASURES = (
    analysis.herfindahl,
    analysis.assortativity,
    analysis.nestedness,
    analysis.borrower_overlap,
)


def graph_of(matrix, kind=nx.Graph, amount="amount"):
    """The firms come first, so that networkx lists each undirected edge from its firm."""
    matrix, graph = np.array(matrix), kind()
    graph.add_nodes_from((f"f{at}" for at in range(matrix.shape[1])), bipartite=0)
    graph.add_nodes_from((f"b{at}" for at in range(matrix.shape[0])), kind="bank")
    loans = ((f"b{bank}", f"f{firm}", matrix[bank, firm]) for bank, firm in np.argwhere(matrix))
    graph.add_weighted_edges_from(loans, amount)
    return graph


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    return rng.random((9, 30)) * (rng.random((9, 30)) < rng.random((9, 1)) * rng.random(30))


def measured(graph, **options):
    return [measure(graph, **options) for measure in MEASURES]


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        (np.zeros((3, 4)), [0, 0, 0, 0]),
        (np.ones((3, 4)), [1 / 3, 0, 0, 1]),
        (np.eye(4), [1 / 4, 0, 0, 0]),
        ([[5]], [1, 0, 0, 0]),
        ([[1, 2, 3], [0, 0, 0]], [1, 0, 0, 0]),
        (np.tri(3), [14 / 36, -0.5, 1, (1 / 2 + 1 / 3 + 2 / 3) / 3]),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 4]], [3 / 8, 1, 0, 1 / 3]),
    ],
    ids=["no loans", "complete", "pairs", "one loan", "star", "triangle", "blocks"],
)
def test_closed_forms(matrix, expected):
    assert measured(graph_of(matrix)) == pytest.approx(expected)


def test_a_graph_without_nodes_measures_zero():
    assert measured(nx.Graph()) == [0, 0, 0, 0]
    assert analysis.degree_distribution(nx.Graph(), "firms").empty


@pytest.mark.parametrize("seed", range(5))
def test_brute_force_and_networkx_agree(seed, monkeypatch):
    monkeypatch.setattr(network_measures, "_PAIRS_AT_ONCE", 20)
    graph = graph_of(matrix := random_matrix(seed))
    banks, firms = ([n for n in graph if n[0] == side and graph[n]] for side in "bf")
    pairs = list(combinations(banks, 2))
    nested = [
        len(set(graph[a]) & set(graph[b])) / min(len(graph[a]), len(graph[b]))
        if len(graph[a]) != len(graph[b])
        else 0
        for side in (banks, firms)
        for a, b in combinations(side, 2)
    ]
    assert measured(graph) == pytest.approx(
        [
            ((matrix.sum(axis=1) / matrix.sum()) ** 2).sum(),
            nx.degree_pearson_correlation_coefficient(graph_of(matrix, nx.DiGraph), "out", "in"),
            np.mean(nested),
            np.mean([each for *_, each in nx.jaccard_coefficient(graph, pairs)]),
        ]
    )
    of_firms = ((matrix.sum(axis=0) / matrix.sum()) ** 2).sum()
    assert analysis.herfindahl(graph, "firms") == pytest.approx(of_firms)


def test_degrees_and_their_distribution():
    graph = graph_of([[1, 2, 0, 0], [0, 3, 4, 0], [0, 0, 0, 0]])
    assert analysis.degrees(graph).to_dict() == {"b0": 2, "b1": 2, "b2": 0}
    assert analysis.degree_distribution(graph, "firms").to_dict() == {0: 0.25, 1: 0.5, 2: 0.25}


def test_every_form_of_one_network_measures_alike():
    matrix = random_matrix(1)
    plain, split = graph_of(matrix), graph_of(matrix / 2, nx.MultiGraph)
    split.add_edges_from(list(split.edges(data=True)))
    cluttered = plain.copy()
    cluttered.add_edges_from([("b0", "b1"), ("f0", "f1")], amount=9)
    (one, two), *_ = ([f"b{b}", f"f{f}"] for b, f in np.argwhere(matrix == 0))
    deposit, nothing = plain.copy(), plain.copy()
    deposit.add_edge(one, two, amount=9, creditor=two)
    nothing.add_edge(one, two, amount=0)
    directed = graph_of(matrix, nx.DiGraph, "weight")
    forms = split, cluttered, deposit, nothing, directed, directed.reverse(), plain.to_directed()
    for graph in forms:
        assert measured(nx.freeze(graph)) == pytest.approx(measured(plain))
    unmarked = nx.Graph(plain.edges(data=True))
    banks = {node for node in unmarked if node[0] == "b"}
    assert measured(unmarked, banks=banks) == pytest.approx(measured(plain))


def test_edges_without_amounts_count_alike():
    assert analysis.herfindahl(graph_of([[1, 9, 0], [0, 0, 7]], amount="other")) == pytest.approx(
        5 / 9
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: analysis.nestedness(nx.path_graph(3)), "node 0 is neither bank nor firm"),
        (lambda: analysis.nestedness(nx.path_graph(3), banks=[7]), "7, which is not a node"),
        (lambda: analysis.nestedness(nx.path_graph(3), banks=[]), "has no bank"),
        (lambda: analysis.herfindahl([1, 2]), "must be a networkx graph"),
        (lambda: analysis.herfindahl(graph_of([[1, -2]])), "negative amount"),
        (lambda: analysis.herfindahl(graph_of([[1, None]], amount="weight"), "bank"), "side must"),
        (lambda: analysis.herfindahl(graph_of([[1, np.nan]])), "missing or infinite"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_arrows_that_run_either_way_are_refused():
    graph = graph_of([[1, 0]], nx.DiGraph)
    graph.add_edge("f1", "b0", amount=1)
    with pytest.raises(ValueError, match="others back"):
        analysis.degrees(graph)


@pytest.mark.slow
def test_each_is_recorded_from_the_first_period():
    class Measured(EarlyWarningModel):
        recorded = SeriesTable(EarlyWarningModel.recorded)

    for measure in MEASURES:

        def series(model, measure=measure):
            return measure(model.graph)

        series.__name__ = measure.__name__
        Measured.recorded.add(measure.__name__, "")(series)
    model = Measured(seed=1, n_firms=60, n_banks=8)
    assert measured(model.graph) == [0, 0, 0, 0]
    found = model.run(40).series()[[measure.__name__ for measure in MEASURES]]
    assert len(found) == 40
    assert (found.std() > 0).all()


@pytest.mark.slow
def test_only_firms_count_as_firms_in_other_economies():
    interbank, accelerator = InterbankModel(seed=1).run(3), AcceleratorModel(seed=1).run(3)
    assert len(analysis.degrees(interbank.graph, "firms")) == len(interbank.firms)
    graph = accelerator.graph
    loans = sum(kind == "bank loan" for *_, kind in graph.edges(data="kind"))
    of_firms = analysis.degrees(graph, "firms")
    assert (len(of_firms), of_firms.sum()) == (len(graph) - len(accelerator.banks), loans)


@pytest.mark.slow
def test_firms_that_all_share_a_bank_need_no_matrix_of_firms():
    firms = 30_000
    graph = graph_of([np.ones(firms), np.arange(firms) % 2])
    tracemalloc.start()
    nested = measured(graph)[2]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert nested == pytest.approx((1 + firms**2 / 4) / (1 + firms * (firms - 1) / 2))
    assert peak < 50e6
