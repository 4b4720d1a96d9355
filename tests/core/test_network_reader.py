"""Reading a user's banks, firms and loans from tables or a graph."""

import tracemalloc
from io import StringIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from creditnet.agents import InputError
from creditnet.experiments import sample_path
from creditnet.model import EarlyWarningModel, PolicyModel
from creditnet.model.core.network_reader import read_network
from creditnet.model.core.starting_network import StartingNetwork
from creditnet.support.table_reader import Upload

LOANS = "bank,firm,amount\nAsh,f2,30\nAsh,f10,10\nElm,f10,5\n"
FIRMS = "id,equity\nf2,20\nf10,8\n"
BANKS = "id,equity\nAsh,10\nElm,4\n"
EXPECTED = StartingNetwork(
    ("f2", "f10"), [20, 8], ("Ash", "Elm"), [10, 4], [0, 0, 1], [0, 1, 1], [30, 10, 5]
)


def read(loans=LOANS, firms=FIRMS, banks=BANKS, **options):
    texts = {"loans.csv": loans, "firms.csv": firms, "banks.csv": banks}
    return read_network(*(Upload(name, text.encode()) for name, text in texts.items()), **options)


def notices(**tables):
    read(**tables, note=(found := []).append)
    return "\n".join(found)


def graph(kind=nx.Graph, amount="amount"):
    made = kind()
    made.add_nodes_from([("Elm", {"equity": 4}), ("Ash", {"equity": 10})], kind="bank")
    made.add_nodes_from([("f10", {"equity": 8}), ("f2", {"equity": 20})], bipartite=0)
    made.add_weighted_edges_from([("Ash", "f2", 30), ("Ash", "f10", 10), ("Elm", "f10", 5)], amount)
    return made


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"loans": "Weight;Debtor;Creditor\n5,0;f10;Elm\n10;f10;Ash\n30;f2;Ash"},
        {"loans": LOANS.replace("bank,firm", "lender,borrower")},
        {"firms": "Net worth,Company\n8,f10\n20,f2", "banks": "bank_id,capital\nElm,4\nAsh,10"},
        {
            "loans": LOANS.replace("amount", "amount (EUR m)"),
            "firms": FIRMS.replace("equity", "equity [€ millions]"),
            "banks": BANKS.replace("equity", "equity (MEUR)"),
        },
    ],
    ids=range(5),
)
def test_every_spelling_gives_one_network(tables):
    assert read(**tables) == EXPECTED


def test_frames_may_have_their_ids_in_the_index():
    loans, firms, banks = (pd.read_csv(StringIO(each)) for each in (LOANS, FIRMS, BANKS))
    unnamed = banks.set_index("id").rename_axis(None)
    assert (
        read_network(loans.set_index(["bank", "firm"]), firms.set_index("id"), unnamed) == EXPECTED
    )


def test_two_numberings_may_overlap():
    found = read("bank,firm,amount\n1,2,7\n2,1,3", "id,equity\n1,5\n2,6", "id,equity\n2,9\n1,8")
    assert found == StartingNetwork(("1", "2"), [5, 6], ("1", "2"), [8, 9], [0, 1], [1, 0], [7, 3])


def test_frames_numbered_by_their_plain_index():
    loans = pd.DataFrame({"bank": [0, 0], "firm": [0, 1], "amount": [3, 4]})
    found = read_network(loans, pd.DataFrame({"equity": [5, 6]}), pd.DataFrame({"equity": [9]}))
    assert found == StartingNetwork(("0", "1"), [5, 6], ("0",), [9], [0, 0], [0, 1], [3, 4])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"loans": LOANS + "Ash,F 10,1"}, "loans.csv, row 5: firm 'F 10' is missing .* is 'f10'"),
        ({"loans": LOANS + "Elk,f2,1"}, "row 5: bank 'Elk' is missing from banks.csv; .* 'Elm'"),
        ({"loans": LOANS + "f2,f10,1"}, "row 5: 'f2' in column 'bank' is a firm, not a bank"),
        ({"loans": LOANS + "Ash,Elm,1"}, "row 5: 'Elm' in column 'firm' is a bank, not a firm"),
        ({"banks": BANKS + "f10,3"}, r"banks.csv, row 4: 'f10' .* firms \(firms.csv, row 3\)"),
        ({"banks": BANKS + "7,3", "firms": FIRMS + "7,1"}, "row 4: '7' is among the banks, but"),
        ({"banks": "id,kind,equity\nAsh,bank,1\nElm,Firm,4"}, "row 3: 'Elm' is a firm, but"),
        ({"banks": FIRMS}, "banks.csv: it holds the same rows as the table of firms"),
        ({"firms": FIRMS + "f2,1"}, "firms.csv, row 4: firm 'f2' is repeated from row 2"),
        ({"firms": FIRMS + "f3,0"}, "row 4: the equity of firm 'f3' is 0, not above zero"),
        ({"banks": BANKS + "Yew,-2"}, "row 4: the equity of bank 'Yew' is -2"),
        ({"loans": LOANS + "Elm,f2,-1"}, "row 5: '-1' in column 'amount' is negative"),
        ({"loans": LOANS + "Elm,f2,"}, "row 5: column 'amount' is empty"),
        ({"loans": LOANS.replace("bank,firm", "firm,bank")}, "row 2: .* look swapped"),
        ({"firms": BANKS, "banks": FIRMS}, "the tables of firms and banks, look swapped"),
        ({"banks": BANKS.replace("equity", "CET1 (%)")}, "holds ratios"),
        ({"banks": BANKS.replace("4", "4%")}, "row 3: '4%' .* is a percentage"),
        ({"banks": BANKS.replace("4", "$4"), "firms": FIRMS.replace("8", "€8")}, "one unit"),
        ({"loans": "bank,firm,amount,ccy\nAsh,f2,1,EUR\nElm,f2,1,USD"}, "row 3: 'USD' .* differs"),
        (
            {"loans": "year,bank,firm,amount\n2023,Ash,f2,1\n2024,Ash,f2,2"},
            "row 3: .* another date",
        ),
    ],
)
def test_bad_tables_are_refused_with_file_row_and_cause(tables, message):
    with pytest.raises(InputError, match=message):
        read(**tables)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        *(("EUR m", other) for other in ("EUR bn", "USD m", "EUR", "TEUR", "$m", "ZMW m", "'000")),
        ("in thousands", "EURm"),
    ],
)
def test_units_that_differ_are_refused(first, second):
    loans = LOANS.replace("amount", f"amount ({first})")
    with pytest.raises(InputError, match=r"banks\.csv: .* of loans\.csv is in .* one unit"):
        read(loans, banks=BANKS.replace("equity", f"equity ({second})"))


def test_what_was_assumed_is_said():
    assert "summed 1 repeated exposure, first in row 5" in notices(loans=LOANS + "Ash,f2,1")
    assert "kept 1 firm with no loan: 'f3'" in notices(firms=FIRMS + "f3,1")
    assert "taken to be in that unit" in notices(firms=FIRMS.replace("equity", "equity (bn)"))
    assert "2 dates" in notices(loans="year,bank,firm,amount\n2023,Ash,f2,1\n2024,Elm,f2,2")
    with pytest.warns(UserWarning, match="1,500 with a decimal point"):
        assert read(LOANS.replace("30", '"1,500"')).amounts[0] == 1500
    assert read(LOANS.replace("30", '"1,500"'), decimal="comma").amounts[0] == 1.5


def test_tables_come_in_threes_and_a_graph_alone():
    with pytest.raises(InputError, match="needs a table of banks too"):
        read_network(sample_path("loans"), sample_path("firms"))
    with pytest.raises(InputError, match="no tables beside it"):
        read_network(graph(), sample_path("firms"))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("amount", ["amount", "weight"])
def test_a_graph_gives_the_same_network(kind, amount):
    assert read_network(graph(kind, amount)) == EXPECTED


def test_parallel_edges_are_summed_and_arrows_may_point_at_the_banks():
    made = graph(nx.MultiDiGraph)
    made.add_edge("Ash", "f2", amount=2, weight=99)
    assert read_network(made.reverse(), note=(said := []).append).amounts.tolist() == [32, 10, 5]
    assert "what the firms owe" in "".join(said)


def test_names_are_ids_only_if_all_nodes_have_one():
    made = nx.convert_node_labels_to_integers(graph(), label_attribute="name")
    assert read_network(made) == EXPECTED
    made.nodes[0]["name"] = None
    assert read_network(made).banks == ("0", "1")


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda g: g.add_node("x", equity=1), "node 'x': give each node a kind"),
        (lambda g: g.add_node("x", kind="firm"), "node 'x': its equity is empty"),
        (lambda g: g.add_node("f2", equity=-1), "node 'f2': the equity .* not above zero"),
        (lambda g: g.add_nodes_from([1, "1"], kind="firm", equity=1), "repeated from node 1"),
        (lambda g: g.add_edge("Ash", "Elm", amount=1), "joins two banks"),
        (lambda g: g.add_edge("Elm", "f2"), r"edge \('Elm', 'f2'\): it has no amount"),
        (lambda g: g.add_edge("Elm", "f2", amount=-1), r"\('Elm', 'f2'\): '-1' .* is negative"),
        (lambda g: g.add_edge("Elm", "f2", amount=np.nan), "its amount is empty"),
        (lambda g: g.add_edge("Elm", "f2", amount=1, creditor="f2"), "creditor is the firm"),
        (lambda g: g.add_edge("f2", "Ash", amount=30), "others back"),
        (lambda g: g.remove_nodes_from(["Ash", "Elm"]), "it has no bank"),
    ],
)
def test_a_bad_graph_is_refused_with_its_node_or_edge(edit, message):
    edit(made := graph(nx.DiGraph))
    with pytest.raises(InputError, match=message):
        read_network(made)


@pytest.mark.parametrize("economy", [EarlyWarningModel, PolicyModel])
@pytest.mark.parametrize("periods", [0, 30])
def test_an_economys_graph_is_read_back_exactly(economy, periods):
    model = economy(seed=1, n_firms=40, n_banks=5)
    made = (model.run(periods) if periods else model).graph
    found = read_network(made, note=lambda _: None)
    equity = dict(
        zip(found.firms + found.banks, [*found.firm_equity, *found.bank_equity], strict=True)
    )
    assert equity == {str(node): value for node, value in made.nodes(data="equity")}
    loans = zip(found.lenders, found.borrowers, found.amounts, strict=True)
    assert {(found.banks[b], found.firms[f]): amount for b, f, amount in loans} == {
        (str(e["creditor"]), str(e["debtor"])): e["amount"] for *_, e in made.edges(data=True)
    }


def test_the_sample_has_plausible_leverage():
    found = read_network(*map(sample_path, ("loans", "firms", "banks")), note=lambda _: None)
    assert 0 < (np.bincount(found.borrowers, found.amounts) / found.firm_equity).max() < 5
    assert 1 < (np.bincount(found.lenders, found.amounts) / found.bank_equity).max() < 8


@pytest.mark.slow
def test_a_large_network_needs_no_dense_matrix():
    rng = np.random.default_rng(1)
    firms = pd.DataFrame({"id": [f"f{at}" for at in range(100_000)], "equity": 1.0})
    banks = pd.DataFrame({"id": [f"b{at}" for at in range(5_000)], "equity": 9.0})
    ends = {"bank": rng.choice(banks["id"], 300_000), "firm": np.tile(firms["id"], 3)}
    loans = pd.DataFrame({**ends, "amount": rng.random(300_000)})
    tracemalloc.start()
    found = read_network(loans, firms, banks, note=lambda _: None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.amounts.sum() == pytest.approx(loans["amount"].sum())
    assert peak < 200e6
