"""Downloads from the page, and uploads to it."""

import xml.etree.ElementTree as ET
from dataclasses import replace
from importlib.metadata import version
from io import BytesIO

import networkx as nx
import pandas as pd
import pytest
from PIL import Image

from creditnet.model import FailLargest, InputError, Scenario, economies, load
from creditnet.model.core.saving import saved_bytes
from creditnet.model.export import table_bytes
from creditnet.viz.frames.display import Display
from creditnet.viz.sharing.downloads import NETWORK, Downloads, figure_names
from creditnet.viz.sharing.opening import open_file
from creditnet.viz.state import session as sessions
from creditnet.viz.state.session import Session
from creditnet.viz.sweeps.figures import figure_file
from creditnet.viz.sweeps.findings import findings
from creditnet.viz.sweeps.page_sweep import PageSweep, record

SMALL = Scenario("early-warning", 3, 60, {"n_firms": 60, "n_banks": 10})
GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


def downloads(scenario=SMALL):
    session = Session(scenario)
    session.start()
    return Downloads(Display(session))


def only(files):
    return BytesIO(next(iter(files.values())))


def described(svg):
    return ET.fromstring(svg).find(".//{http://purl.org/dc/elements/1.1/}description").text


def test_every_download_records_the_scenario_and_version(tmp_path):
    files = downloads()
    session = files.display.session
    session.set({"payout": 0.5})
    session.step()

    def sheet(workbook):
        lines = pd.read_excel(only(workbook), "scenario", header=None)[0]
        return "\n".join(lines.dropna())

    (tmp_path / "run.npz").write_bytes(only(files.saved_run()).read())
    texts = [
        files.series(".csv")["early-warning-61-series.scenario.toml"].decode(),
        files.agents(".csv")["early-warning-61-agents.scenario.toml"].decode(),
        sheet(files.series(".xlsx")),
        sheet(files.agents(".xlsx")),
        nx.read_graphml(only(files.graphml())).graph["scenario"],
        Image.open(only(files.figure("Output", ".png"))).text["Description"],
        described(only(files.figure(NETWORK, ".svg")).read()),
        only(files.scenario()).read().decode(),
        load(tmp_path / "run.npz").to_scenario().to_toml(),
    ]
    table = only(files.series(".csv")).read()
    for text in texts:
        assert f'creditnet = "{version("creditnet")}"' in text
        assert table_bytes(Scenario.from_toml(text).run(), ".csv") == table


def test_the_agents_table_tells_an_entrant_from_its_predecessor():
    files = downloads()
    before = pd.read_csv(only(files.agents(".csv"))).set_index(["kind", "place"])
    files.display.session.step()
    after = pd.read_csv(only(files.agents(".csv"))).set_index(["kind", "place"])
    entered = after.unique_id != before.unique_id
    failures = files.model.series().iloc[-1]
    assert entered.sum() == failures.firm_failures + failures.bank_failures > 0
    assert (after.born[entered] == 61).all()
    assert (after.replaces[entered] == before.unique_id[entered]).all()
    assert after.replaces[~entered].isna().all()
    assert after.equity["bank"].tolist() == pytest.approx(files.model.banks.get("equity"))


@pytest.mark.parametrize("name", economies())
def test_graphml_holds_every_agent_and_loan(name):
    files = downloads(Scenario(name, 1, 8))
    graph = nx.read_graphml(only(files.graphml()), node_type=int, force_multigraph=True)
    model = files.model
    assert set(graph) == {agent.unique_id for agent in model.agents}
    links = [ledger.links for ledger in model.ledgers]
    assert graph.number_of_edges() == sum(map(len, links)) > 0
    assert graph.size("amount") == pytest.approx(sum(each["amount"].sum() for each in links))
    assert all(
        graph.has_edge(edge["creditor"], edge["debtor"]) for *_, edge in model.graph.edges.data()
    )
    # Gephi wants an id of its own on each edge, and one type for each attribute.
    root = ET.parse(only(files.graphml()))
    assert len({edge.get("id") for edge in root.iter(f"{GRAPHML}edge")}) == len(graph.edges)
    keys = [(key.get("for"), key.get("attr.name")) for key in root.iter(f"{GRAPHML}key")]
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("scenario", [replace(SMALL, periods=0), Scenario("supply-chain", 1, 3)])
def test_every_figure_on_offer_is_drawn(scenario):
    files = downloads(scenario)
    for name in figure_names(files.display):
        svg = only(files.figure(name, ".svg")).read().decode()
        assert f"<!-- {files.model.title}, seed {scenario.seed}" in svg
        assert name in svg or name in (NETWORK, "All charts", "Distributions")


def test_a_fork_gives_either_branch():
    display = downloads().display
    display.session.fork()
    display.session.shock(FailLargest())
    display.session.step()
    original, what_if = (Downloads(display, at).scenario() for at in (0, 1))
    assert b"fail-largest" not in original["early-warning-original-61-scenario.toml"]
    assert b"fail-largest" in what_if["early-warning-what-if-61-scenario.toml"]


def test_an_experiments_charts_record_its_runs():
    sweep = PageSweep.of(SMALL, "payout", "0.4, 0.45", 3, 300)
    found = findings(sweep, [record(each) for each in sweep.scenarios])
    for chart, showing in (("fan", "output"), ("runs", found["statistics"][0][0]), ("roc", 0)):
        name, svg = figure_file(
            sweep, found, {"chart": chart, "showing": showing, "suffix": ".svg"}
        )
        assert name == f"early-warning-payout-{chart}.svg"
        assert Scenario.from_toml(described(svg)) == sweep.scenarios[0]
        assert all(str(each) in described(svg) for each in (0.45, *found["seeds"]))


@pytest.mark.parametrize("name", economies())
def test_an_uploaded_run_rewinds_and_goes_on(name):
    model = Scenario(name, 1, 8).run()
    session = Session(SMALL)
    open_file(session, "run.npz", saved_bytes(model))
    session.seek(3)
    assert session.edited.model.series().equals(model.series()[:3])
    for _ in range(7):
        session.step()
    assert session.edited.model.series().equals(model.run(2).series())


@pytest.mark.parametrize("why", ["differs from a replay", "too long to replay"])
def test_a_run_that_cannot_be_replayed_rewinds_as_far_as_where_it_was_saved(why, monkeypatch):
    model = SMALL.run()
    if why == "too long to replay":
        monkeypatch.setattr(sessions, "MAX_REPLAY", 50)
    else:
        model.banks[0].equity *= 3
    model.shock(FailLargest())
    model.set(payout=0.45)
    session = Session(SMALL)
    open_file(session, "edited.npz", saved_bytes(model))
    session.set({"shock_sd": 0.9})
    model.set(shock_sd=0.9)
    model.run(80)
    for _ in range(80):
        session.step()
    for period in (130, 62, 60, 70):
        session.seek(period)
        assert session.edited.model.series().equals(model.series()[:period])
    with pytest.raises(InputError, match=f"{why}, so it rewinds to period 60 at most"):
        session.seek(59)
    with pytest.raises(InputError, match="before the run was saved"):
        session.remove_intervention(model.applied[0])


def test_a_scenario_opens_at_its_last_period():
    session = Session(SMALL)
    open_file(session, "notepad.txt", replace(SMALL, periods=9).to_toml().encode("utf-16"))
    assert session.edited.model.series().equals(SMALL.run().series()[:9])


BAD_FILES = {
    "not valid TOML": lambda: b"period,output\n1,2\n",
    "damaged": lambda: saved_bytes(SMALL.run())[:-200],
    "at most 500,000 bytes": lambda: b"#" * 500_001,
    "periods from the start": lambda: replace(SMALL, periods=6000).to_toml().encode(),
    "n_banks is at most": lambda: saved_bytes(replace(SMALL, parameters={"n_banks": 5000}).build()),
}


@pytest.mark.parametrize("reason", BAD_FILES)
def test_a_bad_file_changes_nothing(reason):
    session = downloads().display.session
    branch = session.edited
    with pytest.raises(InputError, match=f"'mine'.*{reason}"):
        open_file(session, "mine", BAD_FILES[reason]())
    assert (session.branches, session.period) == ([branch], 60)


@pytest.mark.filterwarnings("ignore:The economy exploded")
def test_an_exploded_economy_can_be_taken_away_and_brought_back():
    files = downloads(replace(SMALL, parameters={**SMALL.parameters, "margin": 1e30}))
    assert files.model.stop_reason
    assert len(pd.read_excel(only(files.agents(".xlsx")))) == 70
    assert b">nan<" not in only(files.graphml()).read()
    for name in (NETWORK, "Output", "Distributions"):
        assert "1e+30" in described(only(files.figure(name, ".svg")).read())
    session = Session(SMALL)
    open_file(session, "run.npz", only(files.saved_run()).read())
    assert session.ended == files.model.stop_reason
    session.seek(1)
    assert not session.ended
