"""The same network and charts in Mesa's own SolaraViz, as the dashboard's speed baseline.

It runs creditnet's model and reuses its fixed layout, so only the drawing differs.
"""

from typing import Any

import networkx as nx
import solara
from matplotlib.figure import Figure
from mesa.visualization import SolaraViz, make_plot_component
from mesa.visualization.utils import update_counter
from solara.server import settings

from creditnet.model import EarlyWarningModel
from creditnet.viz.frames.layouts import rings

settings.telemetry.mixpanel_enable = False


@solara.component
def Network(model: EarlyWarningModel) -> Any:
    update_counter.get()
    graph, places = model.graph, rings(model)
    nodes = [data for _, data in graph.nodes(data=True)]
    figure = Figure()
    nx.draw(
        graph,
        {data["agent"].unique_id: places[data["kind"]][data["agent"].row] for data in nodes},
        figure.subplots(),
        node_size=[20 * data["equity"] for data in nodes],
        node_color=[min(data["leverage"], 8) for data in nodes],
        width=0.5,
    )
    return solara.FigureMatplotlib(figure, format="png")


@solara.component
def Page() -> Any:
    model = solara.use_memo(lambda: EarlyWarningModel(seed=1).run(200), [])
    charts = [make_plot_component(list(chart.series)) for chart in model.view.charts]
    return SolaraViz(model, components=[Network, *charts], play_interval=100)
