"""The economy, the transport buttons, speed and seed."""

from typing import Any

import ipyvue
import solara

from ...model import economies
from ..stage_widget import Stage
from ..state.session import SPEEDS
from .control_state import ControlState
from .elements import Button, field, html


@solara.component
def EconomyPicker(state: ControlState) -> Any:
    known = economies()
    current = next((name for name, cls in known.items() if cls is state.economy), "")
    titles = [cls.title for cls in known.values()]
    options = [
        (name, cls.title if cls.title and titles.index(cls.title) == at else name)
        for at, (name, cls) in enumerate(known.items())  # a subclass inherits its parent's title
    ]
    choose = state.does("economy", state.session.choose_economy)
    return field("Economy", current, choose, options, caption="", error=state.error("economy"))


class PlayButton(ipyvue.Html):
    """A plain widget. Solara walks the whole page at any change, and a class pauses together."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(tag="button", class_="cn-primary")
        self.icon = ipyvue.Html(tag="i", attributes={"aria-hidden": "true"})
        self.session = session = stage.session
        self.on_event(
            "click", lambda *_: stage.act(lambda: session.set_playing(not session.playing))
        )
        self.refresh()

    def refresh(self) -> None:
        word = "Pause" if self.session.playing else "Play"
        self.icon.class_ = f"mdi mdi-{word.lower()}"
        with self.hold_sync():
            self.children = [self.icon, word]
            ended = bool(self.session.ended)
            self.attributes = {"title": "Space", "aria-keyshortcuts": "Space", "disabled": ended}


def transport(state: ControlState) -> list[Any]:
    session = state.session
    speeds = [(speed, f"{speed} / s") for speed in sorted({*SPEEDS, state.speed})]
    return [
        Button(
            "Step",
            state.does("", session.step),
            "skip-next",
            hint="→",
            shortcut="ArrowRight",
            disabled=state.ended,
        ),
        Button(
            "Reset", state.does("", session.reset), "restart", hint="Start again (R)", shortcut="R"
        ),
        html(".cn-gap"),
        field(
            "Speed", state.speed, state.does("", session.set_speed), speeds, hint="Periods a second"
        ),
        field(
            "Seed",
            state.seed,
            state.does("seed", session.set_seed),
            hint="Restarts the run",
            error=state.error("seed"),
        ),
    ]
