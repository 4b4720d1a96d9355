"""A run's last periods as an animated GIF: the network, beside a few charts."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd

from ...model import Economy
from ...model.core.parameter_paths import ParameterPaths, is_on_a_line, path_title
from ...model.view import Chart
from ...support import figure_style as style
from ...support.blank_figure import new_figure
from ..frames.charts import crisis_spans
from ..frames.layouts import layouts_of
from ..frames.network import network
from .network_figure import add_key, draw_network, title_of, usual_scales

PERIODS = 100
LEAD = 60
"""Periods on the charts before the first frame."""
FRAME_MS, LAST_FRAME_MS = 160, 2000
WIDTH, HEIGHT, DPI = 9.6, 5.4, 100
COLOURS = 48
CHARTS, ROWS = 2, 4
"""The economy's own charts, and how many fit with those of moved parameters before it grows."""


class Clip:
    """Call `note` after each period. The last `PERIODS` that were noted become frames."""

    def __init__(self, model: Economy) -> None:
        self.model = model
        self.layout = next(iter(layouts_of(type(model)).values()))
        self.networks: dict[int, dict[str, Any]] = {}

    def note(self) -> None:
        period = self.model.period
        if period not in self.networks:  # a period in which the economy explodes is not counted
            self.networks[period] = network(self.model, self.layout)
            self.networks.pop(period - PERIODS, None)

    def gif_bytes(self, scenario: str) -> bytes:
        """The file, with the scenario as its comment."""
        from PIL import Image

        self.note()
        with style.styled():
            frames = list(self._frames())
        # With one palette, a frame need only hold the pixels that changed.
        sample = np.concatenate([frames[0], frames[len(frames) // 2], frames[-1]])
        palette = Image.fromarray(sample).quantize(COLOURS, Image.Quantize.FASTOCTREE)
        first, *rest = (
            Image.fromarray(each).quantize(palette=palette, dither=Image.Dither.NONE)
            for each in frames
        )
        file = BytesIO()
        first.save(
            file,
            "GIF",
            save_all=True,
            append_images=rest,
            duration=[FRAME_MS] * len(rest) + [LAST_FRAME_MS] if rest else LAST_FRAME_MS,
            loop=0,
            comment=scenario.encode(),
        )
        return file.getvalue()

    def _frames(self) -> Iterator[Any]:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        model, scales = self.model, usual_scales(self.model)
        paths = ParameterPaths(model)
        moved = paths.moved()
        rows = CHARTS + len(moved)
        height = HEIGHT * max(rows / ROWS, 1)
        figure = new_figure(WIDTH, height)
        figure.set_layout_engine("none")  # or the axes would jitter from frame to frame
        figure.set_dpi(DPI)
        canvas = FigureCanvasAgg(figure)
        box = (0.01, 0.13, 0.48, 0.79)
        graph, key = figure.add_axes(box), figure.add_axes(box, frameon=False, xticks=[], yticks=[])
        add_key(key, model, scales, columns=3)
        plain = [Chart(series.label, (name,)) for name, series in model.recorded.items()]
        first = max(min(self.networks) - LEAD, 1)
        gap = 0.13 * HEIGHT / height  # room for one chart's periods and the next one's title
        pitch = (0.79 + gap) / rows
        boxes = [(0.645, 0.09 + row * pitch, 0.335, pitch - gap) for row in range(rows)]
        covers = []
        for chart in (model.view.charts or plain)[:CHARTS]:
            self._draw_chart(axes := figure.add_axes(boxes.pop()), chart, first)
            covers.append(self._mark_and_cover(axes, first))
        for name in moved:
            axes, values = figure.add_axes(boxes.pop()), paths.path(name, first, model.period)
            axes.plot(np.arange(first, model.period + 1), values, drawstyle="steps-mid")
            axes.set_title(style.literal(path_title(model, name)))
            covers.append(self._mark_and_cover(axes, first))
        for period, arrays in self.networks.items():
            graph.clear()
            draw_network(graph, model, arrays, scales, zoom=0.7)
            figure.suptitle(title_of(model, period), x=0.012, ha="left")
            for cover in covers:
                cover.set_x(period + 0.5)
            canvas.draw()
            yield np.array(canvas.buffer_rgba())[..., :3]

    def _draw_chart(self, axes: Any, chart: Chart, first: int) -> None:
        model = self.model
        table = pd.DataFrame({name: model.datacollector.model_vars[name] for name in chart.series})
        table = table.astype(float).rolling(chart.smoothing, 1).mean().clip(-1e300, 1e300)
        for at, name in enumerate(chart.series):
            values = np.asarray(table[name])[first - 1 :]
            label = style.literal(model.recorded[name].label)
            axes.plot(
                np.arange(first, model.period + 1),
                values,
                ls=style.DASHES[at % len(style.DASHES)],
                label=label,
                **style.lone_points(values),
            )
        for start, end in crisis_spans(model, first) if chart.crises else []:
            axes.axvspan(start - 0.5, end + 0.5, color=style.CRISIS, linewidth=0, zorder=0.1)
        if len(chart.series) > 1:
            axes.legend(loc="upper left")
        shaded = chart.crises and (model.view.slumps or model.view.crisis_series)
        axes.set_title(style.literal(chart.title) + (", crises shaded" if shaded else ""))

    def _mark_and_cover(self, axes: Any, first: int) -> Any:
        """Returns the white sheet that hides the periods still to come."""
        from matplotlib.patches import Rectangle

        model = self.model
        for each in model.applied:
            if each.period >= first and not is_on_a_line(each):
                axes.axvline(each.period - 0.5, color=style.INK, ls=":", linewidth=1, zorder=0.2)
        axes.set_xlim(first - 0.5, max(model.period, first) + 0.5)
        axes.locator_params(axis="x", integer=True, nbins=5)
        cover = Rectangle((0, 0), PERIODS + 1, 1, color="white", linewidth=0, zorder=2.2)
        cover.set_transform(axes.get_xaxis_transform())
        return axes.add_artist(cover)
