"""A user's own network in a session: it is kept, named and in a stated unit."""

from io import BytesIO

import networkx as nx
import pandas as pd
import pytest
from openpyxl import load_workbook

from creditnet.model import EarlyWarningModel, FailLargest, InputError, PolicyModel, Scenario
from creditnet.support.table_reader import Upload
from creditnet.viz.controls.many_seeds import comparison_job
from creditnet.viz.controls.own_network import sample_tables
from creditnet.viz.frames.display import Display
from creditnet.viz.server import limits
from creditnet.viz.sharing.downloads import Downloads
from creditnet.viz.sharing.links import link_to
from creditnet.viz.sharing.opening import open_file, open_link, open_network
from creditnet.viz.state.session import SETTLED_BY_TABLES, Session
from creditnet.viz.sweeps.page_sweep import PageSweep, record

LONG = "Very " * 60 + "long Ltd"
TABLES = {
    "loans": f"bank,firm,amount\n<b>North</b>,=1+1,4000\n<b>North</b>,$x$,2000\nSouth,{LONG},900\n",
    "firms": f"id,equity\n=1+1,3000\n$x$,1000\n{LONG},2000\n",
    "banks": "id,equity\n<b>North</b>,5000\nSouth,1000\n",
}


def uploads(**changed):
    return {name: Upload(f"{name}.csv", text.encode()) for name, text in (TABLES | changed).items()}


def many_firms(count):
    rows = "".join(f"{at * 7919 % 99991},{1 + at / 7}\n" for at in range(count))
    return uploads(firms=TABLES["firms"] + rows)


def published():
    session = Session(Scenario("early-warning", 3, 5, {"n_firms": 20, "n_banks": 4}))
    session.start()
    return session


@pytest.fixture
def session():
    session = published()
    open_network(session, **uploads())
    return session


@pytest.mark.filterwarnings("ignore:.*did not use the columns")
def test_the_run_is_that_of_from_network_with_the_other_sliders_kept():
    session = published()
    session.set({"payout": 0.3})
    session.set({"bank_start_equity": 7})
    open_network(session, **sample_tables())
    assert session.period == 0
    for _ in range(12):
        session.step()
    direct = EarlyWarningModel.from_network(**sample_tables(), seed=3, payout=0.3).run(12)
    assert session.edited.model.series().equals(direct.series())


@pytest.mark.parametrize(
    "act",
    [
        Session.reset,
        lambda session: session.set_seed(9),
        lambda session: session.set({"firm_start_equity": 2}),
        lambda session: (session.set({"firm_start_equity": 2}), session.restore_defaults()),
        lambda session: (session.fork(), session.set({"firm_start_equity": 2}), session.keep(1)),
        lambda session: (session.step(), session.seek(0)),
        lambda session: session.choose_economy("policy"),
    ],
)
def test_restarts_keep_the_network_and_open_at_period_0(session, act):
    act(session)
    model = session.edited.model
    assert session.period == 0
    assert {bank.name: bank.equity * model.money_unit for bank in model.banks} == pytest.approx(
        {"<b>North</b>": 5000, "South": 1000}
    )


@pytest.mark.parametrize("route", ["link", "scenario", "saved_run", "page"])
def test_what_is_shared_opens_on_the_network(session, route):
    session.step()
    other = published()
    if route == "link":
        open_link(other, link_to([session.edited.scenario()]))
    elif route == "page":
        other = Session(session.edited.model.to_scenario())
    else:
        open_file(other, *getattr(Downloads(Display(session)), route)().popitem())
    assert other.edited.model.series().equals(session.edited.model.series())
    other.reset()
    assert (other.period, other.starting_network) == (0, session.starting_network)


def test_many_seeds_and_experiments_start_from_the_network(session):
    sweep = PageSweep.of(session.edited.start, "payout", "0.1 0.2", 2, 5)
    assert {each.starting_network for each in sweep.scenarios} == {session.starting_network}
    run = sweep.scenarios[0]
    mean_output = run.run().series()["output"].mean()  # with no burn-in
    assert record(run).statistics["mean_output"] == pytest.approx(mean_output)
    session.fork()
    session.shock(FailLargest())
    pairing = comparison_job(session).run.__self__
    assert (pairing.since, pairing.baseline.periods) == (1, 100)
    for side in (pairing.baseline, pairing.alternative):
        assert side.build(1).starting_network == session.starting_network


def test_a_network_too_large_for_a_link_says_so():
    session = published()
    open_network(session, **many_firms(4000))
    with pytest.raises(InputError, match="With your network, this run is too large for a link"):
        link_to([session.edited.scenario()])


def test_leaving_the_network_is_said_and_gives_the_published_sizes(session):
    session.start_from(None)
    assert (session.period, len(session.edited.model.firms)) == (300, 500)
    assert Display(session).frame()["notes"] == ["This run does not use your network."]
    open_network(session, **uploads())
    session.choose_economy("supply-chain")
    assert "cannot start from one" in Display(session).frame()["notes"][0]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (uploads(loans="bank,firm,amount\nWest,$x$,1\n"), "loans.csv.*West"),
        (uploads(banks=" " * 5_000_001), "banks.csv.*5 MB"),
        (many_firms(20_000), "20,003 firms, and the page takes at most"),
        (uploads(), "3 loans, and the page takes at most 2"),
    ],
)
def test_a_refusal_builds_nothing_and_leaves_the_run(tables, words, monkeypatch):
    session = published()
    before = session.edited
    monkeypatch.setattr(limits, "MAX_STARTING_LOANS", 2)
    monkeypatch.delattr(Scenario, "build")
    with pytest.raises(InputError, match=words):
        open_network(session, **tables)
    assert (session.edited, session.starting_network) == (before, None)


@pytest.mark.parametrize("economy", [EarlyWarningModel, PolicyModel])
def test_the_sliders_set_aside_are_those_that_the_model_refuses(session, economy):
    refused = set()
    for name, spec in economy.parameter_class.declared().items():
        try:
            value = spec.slider.high if spec.slider else spec.default
            economy.parameters_with(session.starting_network, {name: value})
        except InputError as error:
            refused |= {name} if "tables" in str(error) else set()
    assert refused == set(SETTLED_BY_TABLES)


def test_the_frame_names_agents_and_states_the_unit(session):
    display = Display(session)
    display.select([firm.name for firm in session.edited.model.firms].index("=1+1"))
    display.choose_spread("DebtRank")
    frame = display.frame()
    assert frame["inspector"]["title"] == "Firm “=1+1”"
    assert dict(frame["inspector"]["facts"])["Equity in your money"] == pytest.approx(3000)
    assert frame["spread"]["title"] == "If firm “=1+1” failed now"
    assert "bank “<b>North</b>”" in frame["spread"]["summary"]
    assert "firm “Very Very Very Very Very Very…y long Ltd”" in frame["setup"]["labels"].values()
    assert "one unit is 2,000 of your money." in frame["notes"][0]
    session.fork()
    session.set({"firm_start_equity": 2})
    assert "2,000 of your money in the original, and 1,000 in" in display.frame()["notes"][0]


def test_an_entrant_of_period_0_is_not_taken_for_one_of_the_users(session):
    session.shock(FailLargest())
    display = Display(session)
    display.select(3)
    assert [display.frame()["inspector"][key] for key in ("title", "note")] == [
        "Bank 6",
        "Entered in period 0",
    ]


def test_a_shock_names_its_victim_also_after_the_past_has_changed(session):
    session.shock(FailLargest("firm"))
    session.shock(FailLargest("bank"))
    assert session.edited.described()[1] == "the largest bank fails: bank “<b>North</b>”"
    session.reset()
    session.shock(FailLargest())
    session.step()
    session.shock(FailLargest())
    assert "North" not in session.edited.described()[1]
    session.remove_intervention(session.edited.interventions[0])
    assert session.edited.described() == ("the largest bank fails: bank “<b>North</b>”",)
    session.seek(0)
    session.set({"payout": 0.5})
    assert session.edited.described()[1] == "the largest bank fails"


def test_downloads_hold_whole_names_as_text_and_the_unit(session):
    display = Display(session)
    display.frame()
    files = Downloads(display)

    def first(made):
        return BytesIO(next(iter(made.values())))

    table = pd.read_csv(first(files.agents(".csv"))).set_index("name")
    assert (table["equity"] * table["money_unit"])[["'=1+1", LONG]].tolist() == [3000, 2000]
    cells = [cell for row in load_workbook(first(files.agents(".xlsx")))["agents"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    graph = nx.read_graphml(first(files.graphml()))
    assert {"<b>North</b>", LONG} < {label for _, label in graph.nodes(data="label")}
    assert graph.graph["money_unit"] == 2000
