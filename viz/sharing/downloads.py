"""The files that the page gives of the period shown. Each records its scenario and version."""

from dataclasses import dataclass

from ...model import Economy
from ...model.core.plots import plot_run
from ...model.core.saving import saved_bytes
from ...model.export import HEADING, table_bytes
from ...support.errors import unknown
from ...support.figure_files import figure_bytes
from ...support.spreadsheets import csv_bytes, workbook_bytes
from ..frames.display import Display
from ..frames.network import network
from .network_figure import network_figure, usual_scales
from .panel_figures import distributions_figure, picture_figure
from .tables import agents_table, graphml_bytes

NETWORK, ALL_CHARTS, DISTRIBUTIONS = "Credit network", "All charts", "Distributions"
PRINT_DPI = 300

Files = dict[str, bytes]


def figure_names(display: Display) -> list[str]:
    charts = [each.title for each in display.charts()]
    names = [NETWORK, ALL_CHARTS, *charts, *display.panels.pictures, DISTRIBUTIONS]
    return list(dict.fromkeys(names))


@dataclass(frozen=True)
class Downloads:
    """Of one branch, as `display` shows it. Methods return contents by file name."""

    display: Display
    branch: int = -1

    @property
    def model(self) -> Economy:
        return self.display.session.branches[self.branch].model

    def series(self, suffix: str) -> Files:
        return self._named("series", suffix, table_bytes(self.model, suffix))

    def agents(self, suffix: str) -> Files:
        table, lines = agents_table(self.model), self._toml().splitlines()
        if suffix == ".csv":
            return self._named("agents", suffix, csv_bytes(table))
        return self._named("agents", suffix, workbook_bytes("agents", table, "scenario", lines))

    def graphml(self) -> Files:
        layout = self.display.layouts[self.branch][self.display.layout]
        return self._named("network", ".graphml", graphml_bytes(self.model, layout, self._toml()))

    def figure(self, name: str, suffix: str) -> Files:
        display, model = self.display, self.model
        if name == NETWORK:
            layout, scales = display.layouts[self.branch][display.layout], usual_scales(model)
            for kind in scales:
                if own := display.colouring.scale(kind):
                    scales[kind] = own["colour"], own["range"]
            arrays = network(model, layout, measured=display.colouring.values(model))
            figure = network_figure(model, arrays, scales)
        elif charts := [each for each in display.charts() if name in (each.title, ALL_CHARTS)]:
            figure = plot_run(model, charts=charts)
        elif name == DISTRIBUTIONS:
            figure = distributions_figure(model, display.tails)
        elif name in display.panels.pictures:
            at = display.panels.panels.index(display.panels.pictures[name])
            frames = display.panels.frame(display.session.branches[self.branch])
            figure = picture_figure(model, display.panels.setup()[at], frames[at])
        else:
            raise unknown("figure", name, figure_names(display))
        return self._named(name, suffix, figure_bytes(figure, suffix, self._toml(), PRINT_DPI))

    def scenario(self) -> Files:
        return self._named("scenario", ".toml", self._toml().encode())

    def saved_run(self) -> Files:
        session, model = self.display.session, self.model
        if history := session.saved_history:
            model = history.given_to(model, session.branches[self.branch].history_until)
        return self._named("run", ".npz", saved_bytes(model))

    def _toml(self) -> str:
        return self.display.session.branches[self.branch].scenario().to_toml()

    def _named(self, what: str, suffix: str, content: bytes) -> Files:
        session = self.display.session
        side = ("original", "what if")[self.branch] if session.forked else ""
        words = f"{session.edited.start.economy} {side} {self.model.period} {what}".lower()
        stem = "-".join("".join(each if each.isalnum() else " " for each in words).split())
        files = {stem + suffix: content}
        if suffix == ".csv":  # which has no room for it, as on the command line
            files[f"{stem}.scenario.toml"] = (HEADING + self._toml()).encode()
        return files
