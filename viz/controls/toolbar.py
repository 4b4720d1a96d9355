"""The economy, the transport buttons, speed and seed."""

from typing import Any

import solara

from ...model import economies
from ..session import SPEEDS
from .desk import Desk
from .elements import Button, field, html


@solara.component
def EconomyPicker(desk: Desk) -> Any:
    known = economies()
    current = next((name for name, cls in known.items() if cls is desk.economy), "")
    titles = [cls.title for cls in known.values()]
    options = [
        (name, cls.title if cls.title and titles.index(cls.title) == at else name)
        for at, (name, cls) in enumerate(known.items())  # a subclass inherits its parent's title
    ]
    choose = desk.does("economy", desk.session.choose_economy)
    return field("Economy", current, choose, options, caption="", error=desk.error("economy"))


def play_button(desk: Desk) -> Any:
    word = "Pause" if desk.playing else "Play"
    return Button(
        word,
        desk.does("", desk.session.set_playing, not desk.playing),
        word.lower(),
        "cn-primary",
        hint="Space",
        shortcut="Space",
        disabled=desk.ended,
    )


def transport(desk: Desk) -> list[Any]:
    session = desk.session
    speeds = [(speed, f"{speed} / s") for speed in sorted({*SPEEDS, desk.speed})]
    return [
        Button(
            "Step",
            desk.does("", session.step),
            "skip-next",
            hint="→",
            shortcut="ArrowRight",
            disabled=desk.ended,
        ),
        Button(
            "Reset", desk.does("", session.reset), "restart", hint="Start again (R)", shortcut="R"
        ),
        html(".cn-gap"),
        field(
            "Speed", desk.speed, desk.does("", session.set_speed), speeds, hint="Periods a second"
        ),
        field(
            "Seed",
            desk.seed,
            desk.does("seed", session.set_seed),
            hint="Restarts the run",
            error=desk.error("seed"),
        ),
    ]
