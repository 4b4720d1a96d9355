"""A model's own summary and plot."""

from html.parser import HTMLParser

import pytest

from creditnet.model import EconomyStopped, FailLargest, Intervention, economies
from tests.core.support import assert_same, small


class Summary(HTMLParser):
    def __init__(self, model):
        super().__init__()
        self.tags, self.words, self.lines = set(), [], []
        self.feed(model._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "polyline":
            points = dict(attributes)["points"].split()
            self.lines.append([float(point.split(",")[1]) for point in points])

    def handle_data(self, data):
        self.words.append(data)

    def numbers(self, name):
        at = self.words.index(name)
        return [float(each.replace(",", "")) for each in self.words[at + 1 : at + 3]]


def test_the_summary_says_what_was_run_and_what_came_of_it():
    model = small(payout=0.5).run(110)
    model.shock(FailLargest("bank"))
    model.plan(Intervention(200, {"payout": 0.3}))
    summary, output = Summary(model.run(10)), model.series()["output"][100:]
    assert summary.numbers("output") == pytest.approx([output.iloc[-1], output.mean()], rel=1e-3)
    assert summary.lines[0].index(min(summary.lines[0])) == output.argmax()  # y runs downwards
    assert {
        "Agents: firm 40, bank 6",
        f"Links: loan {model.graph.number_of_edges()}",
        "Before period 111: the largest bank fails",
        "Planned for period 200: payout = 0.3",
        "Periods 101 to 120",
    } < set(summary.words)
    assert any("payout = 0.5" in each for each in summary.words)


@pytest.mark.parametrize("name", list(economies()))
def test_every_economy_shows_its_charts_from_the_start(name):
    model = economies()[name](seed=1)
    assert "No period has run yet" in model._repr_html_()
    charts = model.view.charts
    assert len(Summary(model.run(1)).lines) == len({n for chart in charts for n in chart.series})
    assert [axes.get_title("left") for axes in model.run(2).plot().axes] == [
        chart.title for chart in charts
    ]


def test_looking_leaves_the_run_alone():
    model = small().run(5)
    Summary(model), model.plot()
    assert_same(model.run(5), small().run(10))


def test_a_long_history_gives_a_short_summary():
    model = small().run(1000)
    model.plan(*(Intervention(2000 + at, {"payout": 0.3 + at / 1000}) for at in range(100)))
    summary = Summary(model)
    assert "and 95 more interventions" in summary.words
    assert {len(line) for line in summary.lines} == {200}


def test_an_explosion_is_told_and_a_users_text_stays_text():
    model = small(margin=1e100)
    model.title = "<script>1 & 2</script>"
    with pytest.warns(EconomyStopped):
        model.run(50)
    summary = Summary(model)
    assert {model.title, model.stop_reason} < set(summary.words)
    assert "script" not in summary.tags
    assert all(0 <= height <= 22 for line in summary.lines for height in line)
