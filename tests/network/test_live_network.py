"""`model.network`, `debts` and `claims` show the books as they stand, and cannot change them."""

import pickle

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms import bipartite
from pytest import approx

from creditnet.agents import Firm, rule
from creditnet.model import EarlyWarningModel, FailLargest, InputError, load
from creditnet.model.ledger import LINK, Ledger
from tests.core.support import assert_same


def assert_current(model, network):
    copy = model.graph
    assert dict(network.nodes(data="equity")) == dict(copy.nodes(data="equity"))
    assert {node: dict(others) for node, others in network.adjacency()} == copy.adj


def test_one_graph_follows_the_run(make):
    model = make()
    network, edges = model.network, model.network.edges
    for _ in range(6):
        assert_current(model.run(3), network)
    model.shock(FailLargest(next(iter(model.sectors))))
    assert_current(model, network)
    assert model.network is network
    assert len(edges) == model.graph.number_of_edges() > 0
    assert all(edge["weight"] == edge["amount"] > 0 for *_, edge in edges(data=True))
    for node, facts in model.graph.nodes(data=True):
        assert dict(network.nodes[node]) == facts | {"leverage": approx(facts["leverage"])}


def test_debts_and_claims_are_the_networks_edges(make):
    model = make().run(12)
    edges = {(e["creditor"], e["debtor"]): e["amount"] for *_, e in model.graph.edges(data=True)}
    agents = list(model.agents)
    debts = {(c.unique_id, a.unique_id): x for a in agents for c, x in a.debts.items()}
    claims = {(a.unique_id, d.unique_id): x for a in agents for d, x in a.claims.items()}
    assert debts == claims == edges != {}
    debtor = next(agent for agent in agents if agent.debts)
    debtor.debts.clear()
    assert list(debtor.debts) == list(debtor.lenders) != []


def test_copies_have_their_own(make, tmp_path):
    model = make().run(5)
    before = set(model.network.edges)
    model.save(tmp_path / "run.npz")
    for twin in (model.fork(), load(tmp_path / "run.npz"), pickle.loads(pickle.dumps(model))):
        network = twin.network
        assert_current(twin.run(15), network)
        assert all(agent.model is twin for _, agent in network.nodes(data="agent"))
    assert set(model.network.edges) == before


@pytest.mark.parametrize("mark", [rule, lambda method: method])
def test_it_is_current_inside_a_rule(mark):
    seen = []

    class Watcher(Firm):
        @mark
        def plan_borrowing(self):
            super().plan_borrowing()
            seen.append((sum(self.debts.values()), self.debt - self.orphan_debt))

        @mark
        def produce(self):
            owed = self.model.network.degree(self.unique_id, weight="weight")
            seen.append((owed, self.debt - self.orphan_debt))
            super().produce()

    sizes = {"seed": 1, "n_firms": 30, "n_banks": 4}
    model = EarlyWarningModel(**sizes, firm_class=Watcher).run(20)
    read, booked = np.array(seen).T
    assert len(seen) == 2 * 30 * 20 and booked.max() > 0
    assert read == approx(booked, abs=1e-9)
    assert_same(model, EarlyWarningModel(**sizes).run(20))


def test_a_users_ledger_may_be_edited_through_an_old_reference():
    model = EarlyWarningModel(seed=1, n_firms=3, n_banks=2)
    ledger = model.add_ledger(Ledger("favour", model.firms, model.firms))
    rows = ledger.loans = np.array([(0, 1, 1.0), (0, 1, 2.0), (1, 0, 4.0)], LINK)
    first, second, _ = model.firms
    assert (first.claims, first.debts) == ({second: 3.0}, {second: 4.0})
    assert model.network[1][2] == model.network[2][1] == model.graph[1][2]
    assert (model.network[1][2]["amount"], model.network[1][2]["creditor"]) == (7.0, 2)
    rows["amount"] = 0
    assert model.network.number_of_edges() == 0


@pytest.mark.parametrize(
    "measure",
    [
        lambda g, _: nx.pagerank(g),
        lambda g, _: nx.betweenness_centrality(g, weight="weight"),
        lambda g, _: nx.core_number(g),
        lambda g, _: nx.to_scipy_sparse_array(g).sum(1).tolist(),
        lambda g, _: nx.degree_assortativity_coefficient(g),
        lambda g, _: nx.minimum_spanning_tree(g).size("weight"),
        lambda g, _: nx.to_pandas_edgelist(g)["amount"].sum(),
        lambda g, _: g.to_directed().size("weight"),
        lambda g, _: nx.convert_node_labels_to_integers(g).size("weight"),
        lambda g, _: g.subgraph(max(nx.connected_components(g), key=len)).size("weight"),
        lambda g, _: sum(map(len, nx.community.louvain_communities(g, seed=1))),
        lambda g, banks: bipartite.density(g, banks),
        lambda g, banks: bipartite.clustering(g, banks),
        lambda g, banks: bipartite.weighted_projected_graph(g, banks).size("weight"),
        lambda g, banks: bipartite.biadjacency_matrix(g, banks).sum(),
        lambda g, banks: len(bipartite.maximum_matching(g, banks)),
    ],
)
def test_networkx_gives_what_it_gives_on_a_copy(measure):
    model = EarlyWarningModel(seed=1, n_firms=20, n_banks=5).run(10)
    banks = [node for node, side in model.network.nodes(data="bipartite") if side]
    copy = nx.Graph()
    copy.add_nodes_from(model.graph)
    copy.add_edges_from(model.graph.edges(data=True))
    assert measure(model.network, banks) == approx(measure(copy, banks))


@pytest.mark.parametrize(
    "edit",
    [
        lambda g, u, v: g.add_edge(u, v),
        lambda g, u, v: g.remove_node(u),
        lambda g, u, v: g.update(nodes=[0]),
        lambda g, u, v: g.clear_edges(),
        lambda g, u, v: g[u][v].update(amount=1),
        lambda g, u, v: nx.set_edge_attributes(g, 1.0, "weight"),
        lambda g, u, v: nx.set_node_attributes(g, 1.0, "equity"),
        lambda g, u, v: nx.relabel_nodes(g, {u: "a"}, copy=False),
    ],
)
def test_an_edit_is_refused_but_works_on_a_copy(edit):
    model = EarlyWarningModel(seed=1, n_firms=20, n_banks=5).run(3)
    ends = next(iter(model.network.edges))
    with pytest.raises(InputError, match=r"bank\.lend\(firm, amount\)"):
        edit(model.network, *ends)
    edit(model.network.copy(), *ends)
    edit(model.graph, *ends)
    assert_current(model, model.network)


def test_older_subclasses_keep_the_new_names_for_themselves(tmp_path):
    class Named(Firm):
        def __init__(self, *place):
            super().__init__(*place)
            self.name, self.debts = "mine", [1]

    class Diary(EarlyWarningModel):
        def populate(self):
            super().populate()
            assert not hasattr(self, "history")
            self.history, self.network, self.grid = [], "star", 3

    model = Diary(seed=1, n_firms=5, n_banks=2, firm_class=Named).run(3).fork()
    assert (model.history, model.network, model.grid) == ([], "star", 3)
    assert (model.firms[0].name, model.firms[0].debts) == ("mine", [1])
    assert sum(len(firm.lenders) for firm in model.firms) == model.graph.number_of_edges() > 0


def test_mesa_draws_each_agent_at_its_node(make):
    from matplotlib.figure import Figure
    from mesa.visualization.components import AgentPortrayalStyle
    from mesa.visualization.mpl_space_drawing import draw_space

    model = make()
    grid, axes = model.grid, Figure().subplots()
    model.run(12)

    def layout(graph, **_):
        return {node: (facts["agent"][0].unique_id, node) for node, facts in graph.nodes.items()}

    draw_space(grid, lambda agent: AgentPortrayalStyle(), ax=axes, layout_alg=layout)
    dots, lines = axes.collections
    assert dots.get_offsets()[:, 0].tolist() == list(model.graph)
    drawn = {frozenset(line[:, 0].tolist()) for line in lines.get_segments()}
    assert drawn == set(map(frozenset, model.graph.edges))


def test_a_nodes_neighbours_are_live_too():
    model = EarlyWarningModel(seed=1, n_firms=40, n_banks=5).run(1)
    views = {bank.unique_id: model.network[bank.unique_id] for bank in model.banks}
    model.run(2).shock(FailLargest())
    expected = [dict(model.graph.adj.get(node, {})) for node in views]
    assert [dict(view) for view in views.values()] == expected
    assert {} in expected and any(expected)
