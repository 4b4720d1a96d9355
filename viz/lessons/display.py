"""The stage as a step wants it: few charts, so that none that it points at is out of sight."""

from dataclasses import replace

from ...model.view import Chart
from ...support.errors import InputError
from ..frames.display import Display
from ..frames.network import first_nodes
from ..state.session import Session
from .lesson import PARTS, Step

USUAL_CHARTS = 2


class StepDisplay(Display):
    """`pointed` names the parts to outline, with charts by their place, as lessons.css has them."""

    def __init__(self, session: Session, step: Step) -> None:
        super().__init__(session)
        framing = step.framing
        usual = [chart.series[0] for chart in super().charts()[:USUAL_CHARTS]]
        looked = [name for name in step.look if name not in PARTS]
        names = list(dict.fromkeys([*(framing.charts or usual), *looked]))
        self._own = self.economy, [self._chart(name, framing.smoothing) for name in names]
        self.pointed = [
            name if name in PARTS else f"chart-{names.index(name) + 1}" for name in step.look
        ]
        self.window = framing.window or self.window
        self.layout = framing.layout or self.layout
        if framing.alarm is not None:
            self.move_alarm(framing.alarm)
        self.colouring.choose(step.colour)

    def select_agent(self, unique_id: int) -> None:
        """Raises `InputError` if it is not on the network now."""
        model = self.session.edited.model
        for kind, first in first_nodes(model).items():
            serials = model.sectors[kind].values("serial").tolist()
            if unique_id in serials:
                return self.select(first + serials.index(unique_id))
        raise InputError(f"There is no agent {unique_id} to select in period {model.period}.")

    def _chart(self, name: str, smoothing: int | None) -> Chart:
        """The economy's own chart of this series alone, which may have shading or an alarm."""
        plain = Chart(self.economy.recorded[name].label, (name,))
        chart = next((each for each in self.economy.view.charts if each.series == (name,)), plain)
        return replace(chart, half=False, smoothing=smoothing or chart.smoothing)

    def charts(self) -> list[Chart]:
        economy, own = self._own
        usual = super().charts()
        if economy is not self.economy:
            return usual
        return [*own, *usual[len(usual) - len(self.added) :]]
