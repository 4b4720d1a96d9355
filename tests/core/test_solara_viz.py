"""Every economy in Mesa's own SolaraViz, with Mesa's plot component."""

from pathlib import Path

import ipyvuetify
import ipywidgets
import pytest
import solara
from mesa.visualization import Slider, SolaraViz, make_plot_component

from creditnet.model import EarlyWarningModel, economies
from tests.core.support import assert_same


class Viz:
    """Rendered without a browser."""

    def __init__(self, model, params, series):
        self.model, self.drawn = solara.reactive(model), []
        plot = make_plot_component(series, post_process=self.note)
        page = SolaraViz(self.model, components=[plot], model_params=params)
        _, self.page = solara.render(solara.AppLayout(children=[page]), handle_error=False)

    def note(self, axes):
        self.drawn = list(axes.lines[0].get_ydata())

    def click(self, label):
        self.page.find(ipyvuetify.Btn, children=[label]).widget.click()
        assert not self.page.find(ipyvuetify.Alert).widgets


@pytest.mark.parametrize("name", list(economies()))
def test_it_steps_draws_and_resets(name):
    economy = economies()[name]
    series = economy.view.charts[0].series[0]
    viz = Viz(economy(seed=3), {"seed": 3}, series)
    viz.click("Step")
    viz.click("Reset")
    assert viz.model.value.period == 0
    viz.click("Step")
    viz.click("Step")
    assert viz.drawn == economy(seed=3).run(2).series()[series].tolist()
    assert viz.page.find(ipywidgets.Image).widget.value
    viz.page.close()


def test_its_sliders_and_a_typed_seed_reach_the_model():
    params = {
        "seed": {"type": "InputText", "value": "7"},
        "n_firms": Slider("Firms", 40, 10, 100, 10),
        "payout": Slider("Payout", 0.4, 0.1, 0.9, 0.1),
    }
    viz = Viz(EarlyWarningModel(seed=7, n_firms=40), params, "output")
    viz.page.find(ipyvuetify.Slider, label="Payout").widget.v_model = 0.6
    viz.click("Reset")
    viz.click("Step")
    assert_same(viz.model.value, EarlyWarningModel(seed=7, n_firms=40, payout=0.6).run(1))
    viz.page.close()


@pytest.mark.slow
def test_the_manuals_example_draws_the_network_by_leverage(monkeypatch):
    from mesa.visualization import mpl_space_drawing

    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    colours, scatter = [], mpl_space_drawing._scatter

    def note(axes, arguments, **more):
        colours.append(set(arguments["c"]))
        scatter(axes, arguments, **more)

    monkeypatch.setattr(mpl_space_drawing, "_scatter", note)
    names = {}
    exec(page.partition("# mesa_app.py")[2].partition("```")[0], names)
    _, shown = solara.render(solara.AppLayout(children=[names["page"]]), handle_error=False)
    counts = [len(colours[-1])]
    for label in ("Reset", "Step"):
        shown.find(ipyvuetify.Btn, children=[label]).widget.click()
        assert not shown.find(ipyvuetify.Alert).widgets
        counts.append(len(colours[-1]))
    assert counts[0] == counts[2] > 10 and counts[1] == 1
    shown.close()
