"""How one tab chooses to look at its session, and the frame that results."""

from typing import Any

from ...model import FailLargest
from ...model.core.parameter_paths import path_title
from ...model.view import Chart
from ...support.errors import InputError, shown, unknown, whole_number
from ..state.session import Session
from . import charts, status
from .colouring import Colouring, ranking
from .distributions import distributions
from .inspector import Selection, inspect
from .layouts import layouts_of
from .network import credit_kinds, first_nodes, network, style_of
from .panels import OwnPanels
from .run_notes import money_unit, run_notes
from .spread_report import chosen_method, spread_report

WINDOWS = (50, 100, 200, 500, 1000, 2000)


class Display:
    """The layout, charts, alarm level and selected agent. None of it changes the run."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._adopt_economy()

    def _adopt_economy(self) -> None:
        economy = self.economy = self.session.economy
        view = economy.view
        self.layouts = [layouts_of(economy) for _ in status.BRANCH_NAMES]
        self.layout = next(iter(self.layouts[0]))
        self.panels = OwnPanels(view)
        self.colouring = Colouring(view)
        self.window = view.window
        self.tails = view.tails
        self.added: list[str] = []
        self.alarm_level = view.alarm.level if view.alarm else 0.0
        self.selection: Selection | None = None
        self.spread_method: str | None = None
        self._restarts = self.session.restarts

    # Choices, which arrive from the browser

    def choose_layout(self, name: object) -> None:
        if not isinstance(name, str) or name not in self.layouts[0]:
            raise unknown("layout", name, self.layouts[0])
        self.layout = name

    def choose_window(self, periods: object) -> None:
        self.window = whole_number("window", periods, WINDOWS[0], WINDOWS[-1])

    def choose_tails(self, tails: object) -> None:
        self.tails = bool(tails)

    def toggle_series(self, name: object) -> None:
        name = self.economy.recorded.named(name).name
        self.added = [each for each in self.added if each != name] + [name] * (
            name not in self.added
        )

    def move_alarm(self, level: object) -> None:
        if not isinstance(level, int | float) or not 0 <= level <= 1:
            raise InputError(f"The alarm level must be from 0 to 1, not {shown(level)}.")
        self.alarm_level = round(level, 2)

    def select(self, node: object) -> None:
        """Select a node by its number, or nothing."""
        self.selection = None
        model = self.session.edited.model
        for kind, first in first_nodes(model).items():
            if isinstance(node, int) and 0 <= (row := node - first) < len(model.sectors[kind]):
                self.selection = Selection(
                    kind, row, int(model.sectors[kind].values("serial")[row])
                )

    def choose_spread(self, method: object) -> None:
        """Show what the selected agent's failure would do, by this method; or stop, with None."""
        self.spread_method = chosen_method(method)

    def fail_selected(self, _: object = None) -> None:
        if self._still_selected() and self.selection:
            sector = self.session.edited.model.sectors[self.selection.kind]
            row = self.selection.row
            victim = sector.values("serial")[row]
            if sector.values("failed")[row]:
                raise InputError(f"That {sector.kind} has failed already.")
            self.session.shock(FailLargest.at(sector, row))
            if sector.values("serial")[row] == victim and not sector.values("failed")[row]:
                # It fails only as the next period settles: show that, with nothing faded out.
                self.selection = None
                self.session.advance()

    # The result

    def frame(self) -> dict[str, Any]:
        """Everything on screen. Its cost does not depend on how long the run has been."""
        session = self.session
        if session.economy is not self.economy:
            self._adopt_economy()
        model, selection = session.edited.model, self._still_selected()
        selected = first_nodes(model)[selection.kind] + selection.row if selection else None
        first = max(session.period - self.window + 1, 1)
        names = [name for chart in self.charts() for name in chart.series]
        measured, problem = self._measured()
        moved = self._moved()
        return {
            "setup": self._setup(),
            "period": session.period,
            "furthest": session.furthest,
            "first": first,
            "playing": session.playing,
            "speed": session.speed,
            "captions": status.captions(session),
            "warning": problem or status.warning(session),
            "alarm": status.alarm(model, self.alarm_level),
            "alarmLevel": self.alarm_level,
            "remark": None if model.starting_network else model.view.remark(model),
            "notes": run_notes(session),
            "selected": selected,
            "inspector": inspect(session.edited.now, selection) if selection else None,
            "spread": spread_report(model, selection, self.spread_method),
            "distributions": []
            if selection or session.forked
            else distributions(model, self.tails),
            "difference": status.difference(session) if session.forked else None,
            "branches": [
                {
                    "network": network(branch.model, layouts[self.layout], selected, values),
                    "moneyUnit": money_unit(branch.model),
                    "ranking": ranking(branch.model, values),
                    "panels": self.panels.frame(branch),
                    "overview": charts.overview(branch, names[0]),
                    **charts.window(branch, names, first, moved),
                }
                for branch, layouts, values in zip(
                    session.branches, self.layouts, measured, strict=False
                )
            ],
        }

    def _measured(self) -> tuple[list[dict[str, Any]], str | None]:
        """The chosen measure in each branch, or why it cannot be had."""
        branches = self.session.branches
        try:
            return [self.colouring.values(branch.model) for branch in branches], None
        except ValueError as error:
            return [{} for _ in branches], str(error)

    def _still_selected(self) -> Selection | None:
        selection, sectors = self.selection, self.session.edited.model.sectors
        restarted, self._restarts = self._restarts != self.session.restarts, self.session.restarts
        if selection and (restarted or selection.row >= len(sectors[selection.kind])):
            self.selection = None
        if not self.selection:
            self.spread_method = None
        return self.selection

    def charts(self) -> list[Chart]:
        recorded = self.economy.recorded
        own = self.economy.view.charts or [Chart(s.label, (n,)) for n, s in recorded.items()][:4]
        return [*own, *(Chart(recorded[name].label, (name,)) for name in self.added)]

    def _moved(self) -> list[str]:
        """The parameters that the model moves in either branch. Each gets a chart unasked."""
        moved = {name for branch in self.session.branches for name in branch.paths.moved()}
        return [name for name in self.session.params.declared() if name in moved]

    def _setup(self) -> dict[str, Any]:
        """What seldom changes, and makes the browser rebuild its panels when it does."""
        economy, model, all_charts = self.economy, self.session.edited.model, self.charts()
        moved = {charts.line_name(name): name for name in self._moved()}
        usual, specs = len(all_charts) - len(self.added), model.params.declared()
        lines = [Chart(path_title(model, name), (line,)) for line, name in moved.items()]
        all_charts = [*all_charts[:usual], *lines, *all_charts[usual:]]
        described = {**economy.recorded, **{line: specs[name] for line, name in moved.items()}}
        listed = {ledger.kind for ledger in model.ledgers if ledger.lists_links}
        return {
            "branches": status.BRANCH_NAMES[: len(self.session.branches)],
            "kinds": [
                {
                    "name": kind,
                    "shape": style.shape,
                    "colour": style.colour,
                    "range": style.colour_range,
                    "size": style.size,
                    **self.colouring.scale(kind),
                }
                for kind in first_nodes(model)
                for style in [style_of(economy, kind)]
            ],
            "labels": self.session.edited.labels,
            "measures": self.colouring.setup(),
            "ledgers": [kind for kind in credit_kinds(model) if kind in listed],
            "zones": economy.view.zones,
            "shaded": status.shading(economy),
            "cascades": economy.view.cascades,
            "marks": [{"label": mark.label, "style": mark.style} for mark in economy.view.marks],
            "layouts": list(self.layouts[0]),
            "layout": self.layout,
            "panels": self.panels.setup(),
            "windows": WINDOWS,
            "window": self.window,
            "tails": self.tails,
            "active": economy.view.active,
            "charts": [
                {**vars(chart), "added": at >= len(all_charts) - len(self.added)}
                for at, chart in enumerate(all_charts)
            ],
            "series": {
                name: {"label": series.label, "meaning": series.meaning}
                for name, series in described.items()
            },
        }
