"""Moving through a lesson, whatever the reader does meanwhile; and the About pages."""

import pytest

from creditnet.agents import InputError
from creditnet.model import CutEquity, EarlyWarningModel, economies
from creditnet.viz.lessons.about import HEADINGS, about
from creditnet.viz.lessons.guide import Guide
from creditnet.viz.lessons.reader import read_lesson
from creditnet.viz.state.session import Session

LESSON = """
title = "Trial"
scenario = { economy = "early-warning", seed = 3, periods = 10, parameters = { n_firms = 60 } }
steps = [
  { title = "A", text = "a", select = 5, spread = "DebtRank", look = ["agent", "links"] },
  { title = "B", text = "b", set = { payout = 0.3 }, run_to = 20, alarm = 0.0, window = 50 },
  { title = "C", text = "c", fork = true, set = { n_banks = 9 }, run_to = 25 },
  { title = "D", text = "d", fork = true, shock = { name = "fail-largest" }, run_to = 30 },
]
"""


def begun(text=LESSON):
    guide = Guide(read_lesson(text.encode()), Session())
    return guide, guide.go(0)


def tables(guide):
    return [branch.model.series().to_dict() for branch in guide.session.branches]


def test_a_step_plays_to_its_period_and_no_further():
    guide, _ = begun()
    frame, session = guide.go(1).frame(), guide.session
    assert (frame["period"], frame["playing"], guide.running) == (10, True, True)
    assert (frame["alarmLevel"], frame["setup"]["window"]) == (0, 50)
    while session.playing:
        session.advance(7)
    assert (session.period, guide.running, guide.strayed) == (20, False, False)
    session.set_playing(True)
    session.advance(1)
    assert (session.period, session.playing) == (21, True)


@pytest.mark.parametrize(
    ("meddle", "strays"),
    [
        (lambda session: None, False),
        (lambda session: session.seek(3), False),
        (lambda session: [session.step() for _ in range(15)], False),
        (lambda session: session.set({"shock_sd": 2}), True),
        (lambda session: session.shock(CutEquity("bank", 0.5)), True),
        (lambda session: session.set_seed(4), True),
        (lambda session: session.choose_economy("supply-chain"), True),
    ],
)
def test_a_step_is_the_same_whatever_was_done_before_it(meddle, strays):
    expected = EarlyWarningModel(seed=3, n_firms=60).run(10)
    expected.set(payout=0.3)
    direct, _ = begun()
    direct.go(3)
    assert tables(direct)[0] == expected.run(20).series().to_dict() != tables(direct)[1]

    guide, display = begun()
    for at in (1, 2, 3):
        meddle(guide.session)
        assert guide.strayed is strays and display.frame()["setup"]["charts"]
        display = guide.go(at)
        guide.skip()
    assert tables(guide) == tables(direct)
    assert len(guide.session.edited.model.banks) == 50  # the second fork starts from the original


def test_what_is_pointed_at_is_on_the_stage():
    _, display = begun()
    frame = display.frame()
    charts = frame["setup"]["charts"]
    assert [chart["series"] for chart in charts] == [("output",), ("k",), ("links",)]
    assert charts[1]["alarm"] and display.pointed == ["agent", "chart-3"]
    assert frame["spread"]["title"] == "If firm 5 failed now"
    display.toggle_series("bad_debt")
    assert [chart["added"] for chart in display.frame()["setup"]["charts"]] == [False] * 3 + [True]


def test_a_step_that_cannot_be_done_says_so_and_can_be_left():
    guide, _ = begun(LESSON.replace("alarm = 0.0", "select = 99999"))
    with pytest.raises(InputError, match="Step 2: There is no agent 99999 to select in period 20"):
        guide.go(1)
    assert guide.at == 0
    assert guide.go(0).frame()["period"] == 10


def test_every_stock_economy_has_a_full_about_page():
    stock = [cls for cls in economies().values() if cls.__module__.startswith("creditnet.")]
    assert len(stock) == 5
    for economy in stock:
        page = about(economy)
        assert list(page.sections) == list(HEADINGS)
        assert all(len(items) >= 3 for items in page.sections.values())
        assert page.citation.split(",")[0] in economy.citation


def test_a_user_s_economy_has_its_docstring_for_one():
    class Mine(EarlyWarningModel):
        """Banks never learn."""

    class Bare(EarlyWarningModel):
        pass

    assert (about(Mine).what, about(Mine).sections) == ("Banks never learn.", {})
    assert about(Bare).citation == EarlyWarningModel.citation
